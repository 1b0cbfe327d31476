"""Moves a rough mask's edges onto the picture's own, and leaves its gradients as they are."""

from typing import NamedTuple

import numpy as np

from .field import Field
from .guide import Guide, blurred, resampled
from .neighbours import Neighbours

# Lengths are shares of the picture's longer side, and likenesses are in CIELAB.
_DOUBT = 0.02  # how far a hasty hand strays
_SMALL_DOUBT, _SMALL_AREA = 0.005, 0.01  # and when it paints something small
_VOTE_REACH, _VOTE_LIKENESS, _VOTE_WEIGHT, _ROUNDS = 0.05, 6.0, 3.0, 6
_SOFTEN_REACH, _SOFTEN_LIKENESS = 0.016, 7.0
_MODEL_REACH, _MODEL_RIDGE, _MODEL_GAIN = 0.004, 0.02, 1.2

_LEVEL_REACH, _BRUSH_REACH = 0.1, 0.03
# A change of level over 1/11 of the picture is a gradient; over 1/16 it is an edge.
_GRADIENT_SLOPE, _EDGE_SLOPE = 11.0, 16.0
_LEAST_STEP = 0.08
_BAND, _BAND_FADE = 0.09, 0.008  # how far from the rough edge anything may change
_LEAST_KEPT = 0.2


class _Edges(NamedTuple):
    """On the field's grid: the rough mask's levels either side of its edges, and where those are near."""

    low: np.ndarray
    high: np.ndarray
    near: np.ndarray


def snapping_field(guide: Guide, rough: np.ndarray) -> Field:
    """`rough` is float32 in 0..1, in the guide's shape."""
    coarse = blurred(rough, 0.002, guide.field_grid)
    low, high, near = _find_edges(coarse)
    if not near.any():
        return Field.snapping(np.zeros((4, 2, 2)), *np.zeros((3, 2, 2)))
    painted = np.clip((coarse - low) / np.maximum(high - low, _LEAST_STEP / 2), 0, 1)
    shapes = _shapes(painted > 0.5)
    small = _spread((np.bincount(shapes.ravel()) < _SMALL_AREA * shapes.size)[shapes], _DOUBT)
    prior = small * blurred(painted, _SMALL_DOUBT) + (1 - small) * blurred(painted, _DOUBT)

    voters = Neighbours(guide, _VOTE_REACH, _VOTE_LIKENESS)
    inside, odds = resampled(painted, voters.shape), _log_odds(resampled(prior, voters.shape), 0.002)
    for _ in range(_ROUNDS):
        inside = 1 / (1 + np.exp(-odds - _VOTE_WEIGHT * _log_odds(voters.mean(inside), 0.01)))
    soft = Neighbours(guide, _SOFTEN_REACH, _SOFTEN_LIKENESS).mean_everywhere(inside)
    model = guide.linear_models(soft[None], _MODEL_REACH, _MODEL_RIDGE, _MODEL_GAIN)[0]

    # A shape with no edges to go to would be voted away. It stays as it was painted.
    agrees = 1 - np.abs(blurred(soft, 0.002, coarse.shape) - (painted > 0.5))
    kept = np.bincount(shapes.ravel(), agrees.ravel()) / np.maximum(np.bincount(shapes.ravel()), 1)
    lost = _spread((kept < _LEAST_KEPT)[shapes], _DOUBT)
    return Field.snapping(model, low, high, near * (1 - lost))


def _find_edges(rough: np.ndarray) -> _Edges:
    lowest, highest = -_largest(-rough, _LEVEL_REACH), _largest(rough, _LEVEL_REACH)
    slope = np.hypot(*np.gradient(rough)) * max(rough.shape) / np.maximum(highest - lowest, _LEAST_STEP)
    steep = np.clip((slope - _GRADIENT_SLOPE) / (_EDGE_SLOPE - _GRADIENT_SLOPE), 0, 1)
    upper = (rough > (lowest + highest) / 2).astype(np.float32)

    def level(values: np.ndarray, side: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """The mean of the values on that side nearby, or failing that further off."""
        for reach in (_LEVEL_REACH, _BRUSH_REACH):
            mean = (blurred(values * side, reach) + 1e-3 * mean) / (blurred(side, reach) + 1e-3)
        return mean

    # Where all is one level there is no side, so a faint gradient cannot pass for one.
    stepped = highest - lowest > _LEAST_STEP
    low = level(-_largest(-rough, _BRUSH_REACH), (1 - upper) * stepped, rough.min())
    high = level(_largest(rough, _BRUSH_REACH), upper * stepped, rough.max())
    return _Edges(low, high, _spread(steep * stepped, _BAND - 2 * _BAND_FADE))


def _shapes(inside: np.ndarray) -> np.ndarray:
    """A number for each connected patch of paint, and for each hole."""
    from scipy.ndimage import label

    patches, count = label(inside)
    return np.where(inside, patches, label(~inside)[0] + count)


def _largest(plane: np.ndarray, reach: float) -> np.ndarray:
    from scipy.ndimage import maximum_filter

    return maximum_filter(plane, 2 * round(reach * max(plane.shape)) + 1, mode="nearest")


def _spread(marks: np.ndarray, reach: float) -> np.ndarray:
    return blurred(_largest(marks.astype(np.float32), reach), _BAND_FADE)


def _log_odds(chance: np.ndarray, least: float) -> np.ndarray:
    chance = np.clip(chance, least, 1 - least)
    return np.log(chance / (1 - chance))
