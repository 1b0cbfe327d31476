"""What kind of place each spot of a picture is, in terms that hold across pictures of other colours."""

from typing import NamedTuple

import numpy as np

from ..colour.convert import to_space
from .guide import Guide, blurred

_SPOTS, _DETAIL, _FINE = 56, 180, 360  # along the longer side
_LEAST_SPREAD = 3.0  # in CIELAB
_FREE_CHANGE, _STEP_COST = 0.06, 0.002  # from spot to spot, in spreads: a smooth sky costs next to nothing
_KINDRED = 0.4  # how near colours of one kind are, in spreads
_GRAIN_REACH, _DARKEST = 0.003, 0.1
_LEAST_GRAIN, _LEAST_GRAIN_ABOVE = 0.004, 0.01
_LONE_EDGE = 7  # in pixels of _DETAIL


class Traits(NamedTuple):
    """Small planes, each with a mean of about 0 and a spread of about 1 over the picture."""

    depth: np.ndarray  # from the top of the frame to its bottom
    off_centre: np.ndarray
    grain: np.ndarray  # fine detail, which clouds lack
    grain_above: np.ndarray  # the most that is met on the way down
    from_sides: np.ndarray  # the least change of colour on any way from there
    from_bottom: np.ndarray
    kin_grain_above: np.ndarray  # these two are means over all the spots of like colour
    kin_outwards: np.ndarray


class _Spots:
    """The picture averaged down to a few thousand spots, with CIELAB in units of its own spread."""

    def __init__(self, guide: Guide, side: int) -> None:
        self.shape, self._guide, self._reach = guide.grid(side), guide, 0.4 / side
        self._weights = blurred(guide.weights, self._reach, self.shape)
        self.areas = self._weights / self._weights.sum()
        self.colours = self.mean(guide.colours)
        lab = np.moveaxis(to_space(255 * np.moveaxis(self.colours, 0, -1), "lab"), -1, 0).astype(np.float32)
        self.lab = self.standardised(lab, _LEAST_SPREAD)

    def mean(self, planes: np.ndarray) -> np.ndarray:
        return blurred(planes * self._guide.weights, self._reach, self.shape) / self._weights

    def standardised(self, planes: np.ndarray, least_spread: float = 0.1) -> np.ndarray:
        centred = planes - (planes * self.areas).sum(axis=(-2, -1), keepdims=True)
        return (centred / np.sqrt((centred**2 * self.areas).sum() + least_spread**2)).astype(np.float32)

    def among_kin(self, planes: np.ndarray) -> np.ndarray:
        colours, others = self.lab.reshape(3, -1), self.lab[:, ::2, ::2].reshape(3, -1)
        distances = (colours**2).sum(axis=0)[:, None] + (others**2).sum(axis=0) - 2 * colours.T @ others
        alike = np.exp(-np.minimum(distances / (2 * _KINDRED**2), 20)) * self.areas[::2, ::2].ravel()
        sums = planes[:, ::2, ::2].reshape(len(planes), -1) @ alike.T
        return (sums / (alike.sum(axis=1) + 1e-5)).reshape(planes.shape)


def traits(guide: Guide) -> Traits:
    guide = guide.every(guide.step(_FINE))
    spots = _Spots(guide, _SPOTS)
    value = guide.colours.max(axis=0)
    ripple = value - blurred(value * guide.weights, _GRAIN_REACH) / blurred(guide.weights, _GRAIN_REACH)
    grain = spots.mean(np.abs(ripple)) / (spots.colours.max(axis=0) + _DARKEST)
    above = spots.standardised(np.log(np.maximum.accumulate(grain) + _LEAST_GRAIN_ABOVE), 0.3)
    down, across = np.meshgrid(*(np.linspace(-1, 1, side) for side in spots.shape), indexing="ij")
    outwards = spots.standardised(np.maximum(down**2, across**2))
    return Traits(
        spots.standardised(down),
        spots.standardised(np.abs(across)),
        spots.standardised(np.log(blurred(grain, 0.45 / _SPOTS) + _LEAST_GRAIN), 0.3),
        above,
        *(spots.standardised(np.sqrt(distance)) for distance in _distances_from_borders(spots.lab)),
        *spots.among_kin(np.array([above, outwards])),
    )


def texture(guide: Guide) -> np.ndarray:
    """A small plane: the change of colour from place to place, in spreads, leaving out lone edges."""
    from scipy.ndimage import grey_opening

    slopes = np.gradient(_Spots(guide.every(guide.step(_FINE)), _DETAIL).lab, axis=(1, 2))
    return grey_opening(blurred(np.sqrt(np.square(slopes).sum(axis=(0, 1))), 0.7 / _DETAIL), _LONE_EDGE)


def _distances_from_borders(lab: np.ndarray) -> list[np.ndarray]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    spots = np.arange(lab[0].size, dtype=np.int32).reshape(lab[0].shape)
    first = np.concatenate([spots[:-1].ravel(), spots[:, :-1].ravel()])
    second = np.concatenate([spots[1:].ravel(), spots[:, 1:].ravel()])
    colours = lab.reshape(3, -1)
    changes = np.linalg.norm(colours[:, first] - colours[:, second], axis=0)
    costs = np.maximum(changes - _FREE_CHANGE, 0).astype(float) + _STEP_COST
    graph = csr_array((costs, (first, second)), (spots.size, spots.size))
    borders = spots[:, [0, -1]].ravel(), spots[-1]
    return [dijkstra(graph, False, border, min_only=True).reshape(spots.shape) for border in borders]
