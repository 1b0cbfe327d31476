"""What counts as a picture, and how its channels are scaled."""

import sys
import traceback
import warnings
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..common.errors import ColourTransferError

LUMA = np.array([0.299, 0.587, 0.114])
_PROBED_SIDE = 128
_LOWEST_TOP_LEVEL = 16  # of a picture in levels, however dark
_BRIGHTEST_HDR_MEDIAN = 5  # encoded as sRGB, 40 times the light of white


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


def clamped(values: np.ndarray) -> np.ndarray:
    """To 0..1, in place. What is no number becomes 0."""
    return np.fmin(np.fmax(values, 0, out=values), 1, out=values)


def size_text(array: np.ndarray) -> str:
    return f"{array.shape[1]} x {array.shape[0]}"


def unmasked_region(pixels: Any, region: Any = None) -> Any:
    """The region, less the pixels that a numpy masked array hides in any channel."""
    hidden = _hidden(pixels)
    if hidden is None:
        return region
    if region is None:
        return ~hidden
    if np.ndim(region) == 0:
        return ~hidden if region else region
    shown = np.ma.filled(region, 0)
    if shown.shape[:2] != hidden.shape:
        return region  # for the check of regions to refuse
    return np.where(hidden.reshape(hidden.shape + (1,) * (shown.ndim - 2)), shown.dtype.type(0), shown)


def masked_like(result: np.ndarray, target: Any) -> np.ndarray:
    """For a masked array as the target: the result with that mask, and the hidden pixels as they were."""
    if not _is_masked_array(target):
        return result
    if (hidden := _hidden(target)) is not None:
        result[hidden] = target.data[hidden]
    return np.ma.MaskedArray(result, np.ma.getmask(target).copy(), fill_value=target.fill_value)


def warn_of_float_levels(pixels: Any, role: str, linear: bool = False) -> None:
    """Warns of floats that seem to run to 255. An HDR picture passes 1 only in its highlights.

    `linear` light can be in any unit, so there only whole numbers are suspect.
    """
    if not isinstance(pixels, np.ndarray) or pixels.dtype.kind != "f" or pixels.ndim != 3 or not pixels.size:
        return
    down, across = (side // _PROBED_SIDE + 1 for side in pixels.shape[:2])
    values = np.ma.compressed(pixels[::down, ::across, :3]).astype(float)
    values = values[np.isfinite(values) & (values > 0)]
    if not values.size:
        return
    whole = values.max() >= _LOWEST_TOP_LEVEL and bool((values == np.rint(values)).all())
    if whole or (not linear and np.median(values) > _BRIGHTEST_HDR_MEDIAN):
        warnings.warn(
            f"The {role} has float pixels up to {values.max():g}, but white is 1: "
            "if they run from 0 to 255, divide them by 255 or make them uint8.",
            stacklevel=_first_caller_outside(),
        )


def _is_masked_array(pixels: Any) -> bool:
    return type(pixels) is not np.ndarray and isinstance(pixels, np.ma.MaskedArray)  # np.ma is slow to load


def _hidden(pixels: Any) -> np.ndarray | None:
    if _is_masked_array(pixels) and pixels.ndim == 3 and np.ma.is_masked(pixels):
        return np.asarray(np.ma.getmaskarray(pixels).any(axis=2))
    return None


def _first_caller_outside() -> int:
    """The stack level of the user's own line."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return 1 + len(list(takewhile(lambda name: name.startswith("colour_transfer."), modules)))
