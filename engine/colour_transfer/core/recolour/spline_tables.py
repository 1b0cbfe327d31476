"""Bakes a spline in RGB into the table that `kernels.quadratic` reads, for any depth, profile and mask."""

from functools import lru_cache

import numpy as np

from ..kernels.formula import displace_planes
from ..kernels.quadratic import CELLS, CONTROL_SPACING
from ..parallel import parallel_map
from ..warp import AFFINE_TERMS, Basis, Warp

WIDE_CELLS = 8  # below level 0: as far outside sRGB as photographs in wider gamuts commonly go
_HEAVIEST_WEIGHT = 3.0  # up to which a table is within 0.05 % of the range
_SLABS_PER_JOB = 5


def suits_a_table(warp: Warp) -> bool:
    return warp.basis == Basis("rgb", "tps") and np.abs(warp.theta[AFFINE_TERMS:]).max() <= _HEAVIEST_WEIGHT


@lru_cache(maxsize=20)  # 4.4 or 8.5 MB each; a full stack of palettes must fit
def spline_table(warp: Warp, below: int) -> np.ndarray:
    levels = np.arange(-2 * below, 2 * CELLS + 1, dtype=np.float32) * np.float32(255 / (2 * CELLS))
    squared = (levels - CONTROL_SPACING * np.maximum(np.rint(levels / CONTROL_SPACING), 0)) ** 2
    side, theta = len(levels), warp.theta.astype(np.float32)
    table = np.zeros((side**3 + len(theta) - AFFINE_TERMS, 4), np.float32)
    table[side**3 :, :3] = theta[AFFINE_TERMS:]
    nodes = table[: side**3].reshape(side, side, side, 4)

    def fill(first: int) -> None:
        slabs = slice(first, first + _SLABS_PER_JOB)
        planes = np.array(np.meshgrid(levels[slabs], levels, levels, indexing="ij", copy=False))
        displace_planes(planes.reshape(3, -1), theta)
        for channel, plane in enumerate(planes):
            nodes[slabs, :, :, channel] = plane
        nodes[slabs, :, :, 3] = np.sqrt(squared[slabs, None, None] + squared[:, None] + squared)

    parallel_map(fill, range(0, side, _SLABS_PER_JOB))
    return table
