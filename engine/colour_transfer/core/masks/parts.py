"""Finds the parts of a target and a palette that match, such as sky and sky, with no model to download."""

from typing import NamedTuple, Self

import numpy as np

from .field import Field
from .guide import Guide, resampled
from .neighbours import Neighbours
from .traits import traits

_IMPORTANCE = np.array([1.0, 0.4, 0.7, 1.0, 0.6, 0.4, 0.4, 0.4, 0.4], np.float32)
_STARTS = np.array(
    [
        [-1, 0, -1, -1, -0.5, 1, 0, 0, 0],
        [0, -0.5, 1, 0.5, 1, 0.5, 0, 0, 0],
        [1, 0.2, 0, 0.7, -0.3, -1, 0, 0, 0],
    ],
    np.float32,
)
_LEAST_AREA = 0.03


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
    if min(*target.shape, *palette.shape) < 16:
        return None
    described = [traits(guide) for guide in (target, palette)]
    points = [planes.reshape(len(planes), -1).T * _IMPORTANCE for planes, _ in described]
    centres = _STARTS * _IMPORTANCE
    for _ in range(6):
        scores = [-((spots[:, None] - centres) ** 2).sum(axis=2).T for spots in points]
        members = [_softmax(score) * area.ravel() for score, (_, area) in zip(scores, described, strict=True)]
        centres = sum(m @ p for m, p in zip(members, points, strict=True)) / (
            sum(m.sum(axis=1, keepdims=True) for m in members) + 1e-9
        )
    if min(m.sum(axis=1).min() for m in members) < _LEAST_AREA:
        return None
    ours, theirs = (
        _settle(guide, score.reshape(-1, *area.shape))
        for guide, score, (_, area) in zip((target, palette), scores, described, strict=True)
    )
    soft = Neighbours(target, 0.1, 10, 180).mean_everywhere(ours)
    masks = soft[:-1] / (np.cumsum(soft[::-1], axis=0)[:0:-1] + 1e-3)
    return Parts([Field.of_part(model) for model in target.linear_models(masks, 0.008, 0.04, 1.1)], theirs)


def _settle(guide: Guide, scores: np.ndarray) -> np.ndarray:
    voters = Neighbours(guide, 0.1, 8, 180)
    scores = resampled(scores, voters.shape)
    shares = _softmax(scores)
    for _ in range(3):
        shares = _softmax(0.5 * scores + 4 * np.stack([voters.mean(share) for share in shares]))
    return shares


def _softmax(scores: np.ndarray) -> np.ndarray:
    odds = np.exp(scores - scores.max(axis=0))
    return odds / odds.sum(axis=0)
