"""Averages over the pixels that are near in both place and colour: a bilateral filter, on a coarse grid."""

from typing import Any

import numpy as np

from .field import between_nodes
from .guide import Guide, blurred

_NODES_PER_REACH = 1.2
_SIDE = 360


class Neighbours:
    """`reach` is a share of the picture's longer side, and `likeness` a distance in CIELAB.

    It averages planes of its own `shape`, which is the guide's thinned to at most `side` pixels.
    """

    def __init__(self, guide: Guide, reach: float, likeness: float, side: int = _SIDE) -> None:
        self._guide, self._reach, self._grid = guide, reach, guide.grid(_NODES_PER_REACH / reach + 1)
        shades = guide.shades[1]
        distances = ((shades[:, None] - shades) ** 2).sum(axis=2) / (2 * likeness**2)
        self._alike = np.exp(-np.minimum(distances, 30)).astype(np.float32)
        self._step = guide.step(side)
        self._weights = guide.thinned(guide.weights, side)
        self.shape = self._weights.shape
        self._from_nodes = self._interpolation(self._step)
        self._node_totals = self._node_sums(self._weights)
        self._totals = self._from_nodes @ self._node_totals

    def mean(self, plane: np.ndarray) -> np.ndarray:
        return (self._from_nodes @ self._node_sums(plane * self._weights) / self._totals).reshape(self.shape)

    def mean_everywhere(self, planes: np.ndarray) -> np.ndarray:
        """`mean` of each of the planes, at every pixel of the guide."""
        from_nodes = self._from_nodes if self._step == 1 else self._interpolation(1)
        sums = [
            from_nodes @ self._node_sums(plane * self._weights) for plane in planes.reshape(-1, *self.shape)
        ]
        means = np.stack(sums) / (from_nodes @ self._node_totals)
        return means.reshape(*planes.shape[:-2], *self._guide.shape)

    def _node_sums(self, plane: np.ndarray) -> np.ndarray:
        nodes = self._alike @ (self._from_nodes.T @ plane.ravel()).reshape(len(self._alike), -1)
        return blurred(nodes.reshape(-1, *self._grid), self._reach).ravel()

    def _interpolation(self, step: int) -> Any:
        """A sparse matrix that gives each pixel its shade's value between the four nodes round it."""
        from scipy.sparse import csr_array

        labels = self._guide.shades[0][::step, ::step]
        height, width = self._grid
        (rows, down), (columns, across) = (
            between_nodes(np.arange(0, side, step) / side, count)
            for side, count in zip(self._guide.shape, self._grid, strict=True)
        )
        corner = ((labels * height + rows[:, None]) * width + columns).astype(np.int32)
        places, shares = np.empty((*labels.shape, 4), np.int32), np.empty((*labels.shape, 4), np.float32)
        for index, (lower, further) in enumerate(np.ndindex(2, 2)):
            places[..., index] = corner + (lower * width + further)
            shares[..., index] = np.outer(down if lower else 1 - down, across if further else 1 - across)
        starts = np.arange(0, places.size + 1, 4, dtype=np.int32)
        size = labels.size, len(self._alike) * height * width
        return csr_array((shares.ravel(), places.ravel(), starts), size)
