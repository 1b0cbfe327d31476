"""A picture averaged down to a few thousand spots, and the ways in which spots inform each other."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..colour.convert import to_space
from .guide import Guide, blurred

_SIDE, _FINEST = 56, 360
_LEAST_SPREAD = 3.0  # in CIELAB
_KINDRED = 0.4  # how near colours of one kind are, in spreads
_FLAT, _FLAT_REACH = 0.015, 0.25  # a change from spot to spot in spreads, and a share of the picture


class Spots:
    """`lab` is CIELAB in units of the picture's own spread. `areas` add up to 1."""

    def __init__(self, guide: Guide, side: int = _SIDE) -> None:
        guide = guide.every(guide.step(_FINEST))
        self.shape, self.guide, self._reach = guide.grid(side), guide, 0.4 / side
        self._weights = blurred(guide.weights, self._reach, self.shape)
        self.areas = self._weights / self._weights.sum()
        self.colours = self.mean(guide.colours)
        lab = np.moveaxis(to_space(255 * np.moveaxis(self.colours, 0, -1), "lab"), -1, 0).astype(np.float32)
        self.lab = self.standardised(lab, _LEAST_SPREAD)

    def mean(self, planes: np.ndarray) -> np.ndarray:
        return blurred(planes * self.guide.weights, self._reach, self.shape) / self._weights

    def standardised(self, planes: np.ndarray, least_spread: float = 0.1) -> np.ndarray:
        centred = planes - (planes * self.areas).sum(axis=(-2, -1), keepdims=True)
        return (centred / np.sqrt((centred**2 * self.areas).sum() + least_spread**2)).astype(np.float32)

    def among_kin(self, planes: np.ndarray) -> np.ndarray:
        """Each spot's mean over all those of like colour, wherever they are."""
        colours, others = self.lab.reshape(3, -1), self.lab[:, ::2, ::2].reshape(3, -1)
        distances = (colours**2).sum(axis=0)[:, None] + (others**2).sum(axis=0) - 2 * colours.T @ others
        alike = np.exp(-np.minimum(distances / (2 * _KINDRED**2), 20)) * self.areas[::2, ::2].ravel()
        sums = planes[:, ::2, ::2].reshape(len(planes), -1) @ alike.T
        return (sums / (alike.sum(axis=1) + 1e-5)).reshape(planes.shape)

    def across_flats(self, planes: np.ndarray) -> np.ndarray:
        """Evened out over each stretch of one flat colour, such as a studio's backdrop."""
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import splu

        links = self.links(lambda change: (_FLAT_REACH * max(self.shape)) ** 2 / (1 + (change / _FLAT) ** 4))
        links = links + links.T
        system = splu((diags_array(1 + links.sum(axis=0)) - links).tocsc())
        evened = system.solve(planes.reshape(len(planes), -1).T.astype(float))
        return evened.T.reshape(planes.shape).astype(np.float32)

    def links(self, weigh: Callable[[np.ndarray], np.ndarray]) -> Any:
        """A sparse matrix from each spot to the next across and down, weighed by their change of colour."""
        from scipy.sparse import csr_array

        numbers = np.arange(self.areas.size, dtype=np.int32).reshape(self.shape)
        first = np.concatenate([numbers[:-1].ravel(), numbers[:, :-1].ravel()])
        second = np.concatenate([numbers[1:].ravel(), numbers[:, 1:].ravel()])
        colours = self.lab.reshape(3, -1).astype(float)
        changes = np.linalg.norm(colours[:, first] - colours[:, second], axis=0)
        return csr_array((weigh(changes), (first, second)), (numbers.size, numbers.size))
