"""Finds the parts of a target and a palette that match, such as sky and sky, with no model to download."""

from typing import NamedTuple, Self

import numpy as np

from ..parallel import parallel_map
from .field import Field
from .guide import Guide, blurred, resampled
from .neighbours import Neighbours
from .traits import Traits, traits

# A column for each of the traits. The rows of _TYPICAL are the backdrop, the subject and the foreground.
# fmt: off
_IMPORTANCE = np.array([1, .4, .7, 1, .6, .4, .4, .4, .4, .4, .4, .4], np.float32)
_TYPICAL = np.array([
    [-1,0,-1,-1,-.5,1,0,0,0,-.7,.3,-.7],[0,-.5,1,.5,1,.5,0,0,0,0,-.4,.5],[1,.2,0,.7,-.3,-1,0,0,0,.7,.1,0]
], np.float32)
# fmt: on
_HEAD_START = np.array([0, 0, 0], np.float32)
_ROUNDS = 4
_TO_TYPICAL, _TO_OWN = 0.27, 0.27  # how far a part's centre leans from what both pictures say

# Lengths are shares of the picture's longer side, and likenesses are in CIELAB.
_SIDE = 180
_VOTE_REACH, _VOTE_LIKENESS, _VOTE_ROUNDS = 0.1, 8.0, 3
_TRAIT_WEIGHT, _VOTE_WEIGHT = 0.5, 4.0
_SOFTEN_REACH, _SOFTEN_LIKENESS = 0.1, 10.0
_BUSY, _BUSY_FROM, _BUSY_TO, _BUSY_REACH = 0.08, 0.2, 0.6, 0.04
_MODEL_REACH, _MODEL_RIDGE, _MODEL_GAIN = 0.008, 0.04, 1.1

_LEAST_SIDE = 16
_LEAST_AREA = 0.02
_LEAST_DISTINCT = 0.02  # the share of a picture's variance in colour that lies between its parts


class Parts(NamedTuple):
    """The fields of the target's stacking masks, and each part's share of a small copy of the palette."""

    fields: list[Field]
    shares: np.ndarray
    notes: tuple[str, ...] = ()

    @classmethod
    def none(cls, why: str) -> Self:
        return cls([], np.ones((1, 1, 1), np.float32), (why,))

    def palette_shares(self, shape: tuple[int, ...]) -> np.ndarray:
        return resampled(self.shares, shape)


def find_parts(target: Guide, palette: Guide) -> Parts | None:
    """None if the pictures have no two parts in common."""
    guides = target, palette
    if min(*target.shape, *palette.shape) < _LEAST_SIDE:
        return None
    described = parallel_map(traits, guides)
    scores = _scores(described)
    shares = parallel_map(lambda side: _vote(guides[side], scores[side]), (0, 1))
    weights = [guide.thinned(guide.weights, _SIDE) for guide in guides]
    areas = [
        (share * weight).sum(axis=(1, 2)) / weight.sum()
        for share, weight in zip(shares, weights, strict=True)
    ]
    common = np.minimum(*areas) >= _LEAST_AREA
    if common.sum() < 2:
        return None
    if not common.all():
        shares = parallel_map(lambda side: _vote(guides[side], scores[side][common]), (0, 1))
    if min(map(_distinctness, guides, shares)) < _LEAST_DISTINCT:
        return None
    return Parts(_fields(target, shares[0], described[0].texture), shares[1])


def _scores(pictures: list[Traits]) -> list[np.ndarray]:
    """How well each spot suits each part, by one soft K-means over both pictures."""
    spots = [picture.planes.reshape(len(_IMPORTANCE), -1) for picture in pictures]
    centres = [_TYPICAL] * len(pictures)

    def score(centre: np.ndarray, points: np.ndarray) -> np.ndarray:
        scaled = centre * _IMPORTANCE**2
        return 2 * scaled @ points + (_HEAD_START - (scaled * centre).sum(axis=1))[:, None]

    for _ in range(_ROUNDS):
        members = [
            _softmax(s) * p.areas.ravel() for s, p in zip(map(score, centres, spots), pictures, strict=True)
        ]
        sums = np.array([member @ points.T for member, points in zip(members, spots, strict=True)])
        areas = np.array([member.sum(axis=1, keepdims=True) for member in members]) + 0.005
        shared = sums.sum(axis=0) / areas.sum(axis=0)
        shared += _TO_TYPICAL * (_TYPICAL - shared)
        centres = list(shared + _TO_OWN * (sums / areas - shared))
    return [s.reshape(-1, *p.areas.shape) for s, p in zip(map(score, centres, spots), pictures, strict=True)]


def _vote(guide: Guide, scores: np.ndarray) -> np.ndarray:
    """Each part's share of each pixel, once pixels of like colour nearby have pulled each other round."""
    voters = Neighbours(guide, _VOTE_REACH, _VOTE_LIKENESS, _SIDE)
    scores = resampled(scores, voters.shape)
    shares = _softmax(scores)
    for _ in range(_VOTE_ROUNDS):
        shares = _softmax(_TRAIT_WEIGHT * scores + _VOTE_WEIGHT * np.stack(list(map(voters.mean, shares))))
    return shares


def _distinctness(guide: Guide, shares: np.ndarray) -> float:
    labels, shades = guide.shades
    colours, weights = (
        shades[guide.thinned(labels, _SIDE).ravel()],
        guide.thinned(guide.weights, _SIDE).ravel(),
    )
    weights = weights / weights.sum()
    colours = colours - weights @ colours
    members = shares.reshape(len(shares), -1) * weights
    between = ((members @ colours) ** 2).sum(axis=1) @ (1 / members.sum(axis=1))
    return float(between / (weights @ (colours**2).sum(axis=1) + 1))


def _fields(guide: Guide, shares: np.ndarray, texture: np.ndarray) -> list[Field]:
    """Masks follow colour beside flat areas, where a glow would show. Among busy detail they are smooth,
    since there a mask that followed colour would turn the detail inside out."""
    neighbours = Neighbours(guide, _SOFTEN_REACH, _SOFTEN_LIKENESS, _SIDE)
    energy = resampled(texture, neighbours.shape) ** 2
    means = neighbours.mean_everywhere(np.array([*shares, energy / (energy + _BUSY**2)]))
    soft, busy = means[:-1], np.clip((means[-1] - _BUSY_FROM) / (_BUSY_TO - _BUSY_FROM), 0, 1)
    weights = (busy + 0.01) * guide.weights
    sums = blurred(np.array([*(soft * weights), weights]), _BUSY_REACH, neighbours.shape)
    soft += busy * (resampled(sums[:-1] / sums[-1], guide.shape) - soft)
    # Each mask is its part's share of what those above have left. Where that is nothing, any value serves.
    left = np.cumsum(soft[::-1], axis=0)[::-1]
    masks = soft[:-1] / (left[:-1] + 1e-3)
    models = guide.linear_models(masks, _MODEL_REACH, _MODEL_RIDGE, _MODEL_GAIN)
    return [Field.of_part(model) for model in models]


def _softmax(scores: np.ndarray) -> np.ndarray:
    odds = np.exp(np.maximum(scores - scores.max(axis=0), -30))
    return odds / odds.sum(axis=0)
