"""What kind of place each spot of a picture is, in terms that hold across pictures of other colours."""

from typing import NamedTuple

import numpy as np

from ..colour.convert import to_space
from .guide import Guide, blurred

_SPOTS, _DETAIL = 56, 180  # along the longer side
_LEAST_SPREAD = 3.0  # in CIELAB
_FREE_CHANGE, _STEP_COST = 0.06, 0.002  # from spot to spot, in spreads: a smooth sky costs next to nothing
_KINDRED = 0.4  # how near colours of one kind are, in spreads


class Traits(NamedTuple):
    """`planes` is traits x rows x columns, each with a spread of about 1. In order, they are:

    depth in the frame, distance from the centre line, texture; the change of colour met on the way from the
    top, from a side and from the bottom; L*, a* and b*; and the mean depth, distance from the middle and
    texture of all the spots of like colour.
    """

    planes: np.ndarray
    areas: np.ndarray  # each spot's share of the visible picture
    texture: np.ndarray  # finer: the change of colour from pixel to pixel in spreads, without lone edges


def traits(guide: Guide) -> Traits:
    from scipy.ndimage import grey_opening

    shape = guide.grid(_SPOTS)
    visible = blurred(guide.weights, 0.4 / _DETAIL, guide.grid(_DETAIL))
    colours = blurred(guide.colours * guide.weights, 0.4 / _DETAIL, visible.shape) / visible
    detail = np.moveaxis(to_space(255 * np.moveaxis(colours, 0, -1), "lab"), -1, 0).astype(np.float32)
    weights = blurred(visible, 0.4 / _SPOTS, shape)
    areas = weights / weights.sum()

    def at_spots(planes: np.ndarray) -> np.ndarray:
        return blurred(planes * visible, 0.4 / _SPOTS, shape) / weights

    def centred(planes: np.ndarray) -> np.ndarray:
        return planes - (planes * areas).sum(axis=(-2, -1), keepdims=True)

    def spread(planes: np.ndarray, least: float) -> float:
        return float(np.sqrt((centred(planes) ** 2 * areas).sum() + least**2))

    def standardised(plane: np.ndarray, least: float = 0.1) -> np.ndarray:
        return centred(plane) / spread(plane, least)

    lab = at_spots(detail)
    unit = spread(lab, _LEAST_SPREAD)
    lab = centred(lab) / unit
    edges = np.sqrt(sum((slope**2).sum(axis=0) for slope in np.gradient(detail, axis=(1, 2)))) / unit
    texture = grey_opening(blurred(edges, 0.7 / _DETAIL), 7)
    rough = standardised(np.log(at_spots(edges + texture) + 0.04), 0.3)
    down, across = np.meshgrid(*(np.linspace(-1, 1, side) for side in shape), indexing="ij")
    outwards = standardised(np.maximum(down**2, across**2))
    planes = [
        standardised(down),
        standardised(np.abs(across)),
        rough,
        *(standardised(np.sqrt(distance)) for distance in _distances_from_borders(lab)),
        *lab,
        *_among_like_colours(np.array([standardised(down), outwards, rough]), lab, areas),
    ]
    return Traits(np.array(planes, np.float32), areas, texture)


def _among_like_colours(planes: np.ndarray, lab: np.ndarray, areas: np.ndarray) -> np.ndarray:
    colours, others = lab.reshape(3, -1), lab[:, 1::2, 1::2].reshape(3, -1)
    distances = (colours**2).sum(axis=0)[:, None] + (others**2).sum(axis=0) - 2 * colours.T @ others
    alike = np.exp(-np.minimum(distances / (2 * _KINDRED**2), 20)) * areas[1::2, 1::2].ravel()
    sums = planes[:, 1::2, 1::2].reshape(len(planes), -1).astype(np.float32) @ alike.T
    return (sums / (alike.sum(axis=1) + 1e-5)).reshape(planes.shape)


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
    borders = spots[0], spots[:, [0, -1]].ravel(), spots[-1]
    return [dijkstra(graph, False, border, min_only=True).reshape(spots.shape) for border in borders]
