"""Masks, and the share of the result that they give each look in a stack."""

from collections.abc import Sequence
from numbers import Real

import numpy as np

from ...common.errors import ColourTransferError
from ..pictures import clamped, has_pixel_type, size_text, unit_floats

Mask = np.ndarray | float | None


def check_mask(mask: Mask, picture: np.ndarray, role: str = "mask") -> np.ndarray | float:
    """An H x W array of the picture's size, or one number for the whole picture. None is white."""
    if mask is None:
        return 1.0
    if isinstance(mask, Real):
        if not 0 <= mask <= 1:
            raise ColourTransferError(f"A constant {role} must be from 0 to 1, not {mask}.")
        return float(mask)
    array = np.asarray(np.ma.filled(mask, 0) if hasattr(mask, "filled") else mask)
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[:, :, 0]
    if array.ndim != 2:
        raise ColourTransferError(f"The {role} must be height x width, with one channel, not {array.shape}.")
    if array.dtype != bool and not has_pixel_type(array):
        raise ColourTransferError(f"The {role} must be bool, uint8, uint16 or float, not {array.dtype}.")
    if array.shape != picture.shape[:2]:
        raise ColourTransferError(
            f"The {role} is {size_text(array)}, but the picture is {size_text(picture)}."
        )
    return array


def check_mask_count(masks: Sequence[Mask], count: int) -> None:
    if isinstance(masks, np.ndarray) and masks.ndim == 2:
        raise ColourTransferError("The masks must be given as a list, even if there is only one.")
    if not count - 1 <= len(masks) <= count:
        raise ColourTransferError(
            f"There are {count} palettes and {len(masks)} masks: "
            "each palette needs one mask, except the last, which may go without."
        )


def coverage(mask: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """float32 in 0..1. Float masks are clamped, and NaN counts as black."""
    values = unit_floats(mask, out)
    return clamped(values) if mask.dtype.kind == "f" else values


def stack_weights(masks: Sequence[Mask], count: int) -> np.ndarray:
    """The shares m1, (1 - m1) m2, ... of `count` looks, each as float32 in the masks' shape."""
    check_mask_count(masks, count)
    shape = np.broadcast_shapes(*(np.shape(mask) for mask in masks if mask is not None))
    weights = np.empty((count, *shape), np.float32)
    for index in range(count):
        # Until its turn, a look's row holds what the looks above have left.
        mask, share = masks[index] if index < len(masks) else None, weights[index, ...]
        left = share.copy() if index and index < count - 1 else np.float32(1)
        if index == 0 and isinstance(mask, np.ndarray):
            coverage(mask, share)
        elif index == 0:
            share[...] = 1 if mask is None else mask
        elif isinstance(mask, np.ndarray):
            share *= coverage(mask)
        elif mask not in (None, 1):
            share *= mask
        if index < count - 1:
            np.subtract(left, share, out=weights[index + 1, ...])
    return weights
