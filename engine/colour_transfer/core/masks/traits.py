"""What kind of place each spot of a picture is, in terms that hold across pictures of other colours."""

import numpy as np

from ..colour.convert import to_space
from .guide import Guide, blurred

TRAITS = (
    "height",
    "off centre",
    "texture",
    "from top",
    "from sides",
    "from bottom",
    "light",
    "red",
    "yellow",
)

_SPOTS, _DETAIL = 56, 224  # along the longer side


def traits(guide: Guide) -> tuple[np.ndarray, np.ndarray]:
    """TRAITS x rows x columns, each with a spread of about 1; and how much each spot counts."""
    shape = guide.grid(_SPOTS)
    visible = blurred(guide.weights, 0.5 / _DETAIL, guide.grid(_DETAIL))
    colours = blurred(guide.colours * guide.weights, 0.5 / _DETAIL, visible.shape) / visible
    detail = np.moveaxis(to_space(255 * np.moveaxis(colours, 0, -1), "lab"), -1, 0).astype(np.float32)
    weights = blurred(visible, 0.4 / _SPOTS, shape)
    lab = blurred(detail * visible, 0.4 / _SPOTS, shape) / weights
    shares = weights / weights.sum()

    def standardised(planes: np.ndarray, least: float) -> np.ndarray:
        centred = planes - (planes * shares).sum(axis=(-2, -1), keepdims=True)
        return centred / np.sqrt((centred**2 * shares).sum() + least**2)

    spread = np.sqrt(((lab - (lab * shares).sum(axis=(1, 2), keepdims=True)) ** 2 * shares).sum()) + 3
    edges = np.sqrt(sum((slope**2).sum(axis=0) for slope in np.gradient(detail, axis=(1, 2)))) / spread
    texture = np.log(blurred(edges * visible, 0.6 / _SPOTS, shape) / weights + 0.02)
    down, across = np.meshgrid(*(np.linspace(-1, 1, side) for side in shape), indexing="ij")
    distances = _distances_from_borders(lab / spread, np.exp(texture))
    return np.array(
        [
            standardised(down, 0.1),
            standardised(np.abs(across), 0.1),
            standardised(texture, 0.3),
            *(standardised(np.sqrt(distance), 0.1) for distance in distances),
            *standardised(lab, 3),
        ],
        np.float32,
    ), shares.astype(np.float32)


def _distances_from_borders(lab: np.ndarray, texture: np.ndarray) -> list[np.ndarray]:
    """The least change of colour met on the way from the top, from either side, and from the bottom."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    spots = np.arange(texture.size, dtype=np.int32).reshape(texture.shape)
    first = np.concatenate([spots[:-1].ravel(), spots[:, :-1].ravel()])
    second = np.concatenate([spots[1:].ravel(), spots[:, 1:].ravel()])
    colours = lab.reshape(3, -1)
    costs = np.linalg.norm(colours[:, first] - colours[:, second], axis=0)
    costs = np.maximum(costs - 0.06, 0) + 0.002
    graph = csr_array((costs, (first, second)), (spots.size, spots.size))
    borders = spots[0], spots[:, [0, -1]].ravel(), spots[-1]
    return [dijkstra(graph, False, border, min_only=True).reshape(spots.shape) for border in borders]
