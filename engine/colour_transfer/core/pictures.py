"""What counts as a picture, and how its channels are scaled."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..common.errors import ColourTransferError

LUMA = np.array([0.299, 0.587, 0.114])


def check_picture(pixels: Any, role: str) -> np.ndarray:
    """The pixels as an H x W x (3 or 4) array of uint8, uint16 or float, without copying."""
    if not hasattr(pixels, "__array__") and not hasattr(pixels, "__array_interface__"):
        raise ColourTransferError(f"The {role} must be an array of pixels, not a {type(pixels).__name__}.")
    array = np.asarray(pixels)
    if array.ndim != 3 or array.shape[2] not in (3, 4):
        raise ColourTransferError(f"The {role} must be height x width x 3 or 4 channels, not {array.shape}.")
    if not has_pixel_type(array):
        raise ColourTransferError(f"The {role} must be uint8, uint16 or float, not {array.dtype}.")
    if array.size == 0:
        raise ColourTransferError(f"The {role} has no pixels: its size is {size_text(array)}.")
    return array


def has_pixel_type(array: np.ndarray) -> bool:
    return array.dtype.kind == "f" or (array.dtype.kind == "u" and array.itemsize <= 2)


def full_scale(dtype: DTypeLike) -> int:
    """The stored value that stands for 1."""
    kind = np.dtype(dtype)
    return 256**kind.itemsize - 1 if kind.kind == "u" else 1


def unit_floats(array: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """The values as float32 on a scale where white is 1."""
    return np.divide(array, np.float32(full_scale(array.dtype)), out=out, dtype=np.float32)


def size_text(array: np.ndarray) -> str:
    return f"{array.shape[1]} x {array.shape[0]}"
