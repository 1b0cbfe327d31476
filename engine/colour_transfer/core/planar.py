"""Between N x channels contiguous pixels of any type and 3 x N float32 planes, on which white is 1."""

import numpy as np

from .kernels.planes import join, split
from .pictures import full_scale, unit_floats

_COMPILED = tuple(map(np.dtype, (np.uint8, np.uint16, np.float32)))


def to_planes(pixels: np.ndarray, bgr: bool) -> np.ndarray:
    planes = np.empty((3, len(pixels)), np.float32)
    if pixels.dtype in _COMPILED:
        split(pixels.reshape(-1).view(np.uint8), pixels.itemsize, pixels.shape[1], bgr, planes)
    else:
        unit_floats(_colours(pixels, bgr), planes)
    return planes


def from_planes(planes: np.ndarray, pixels: np.ndarray, bgr: bool, only: np.ndarray | None = None) -> None:
    """Writes the colours of all the pixels, or of `only` these."""
    if pixels.dtype in _COMPILED and only is None:
        join(pixels.reshape(-1).view(np.uint8), pixels.itemsize, pixels.shape[1], bgr, planes)
    else:
        stored = planes * full_scale(pixels.dtype) + 0.5 if pixels.dtype.kind == "u" else planes
        np.copyto(_colours(pixels, bgr), stored, casting="unsafe", where=True if only is None else only)


def _colours(pixels: np.ndarray, bgr: bool) -> np.ndarray:
    return (pixels[:, 2::-1] if bgr else pixels[:, :3]).T
