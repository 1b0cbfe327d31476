"""Between interleaved integer or float32 pixels and planes on which white is 1."""

import numpy as np
from numba import boolean, int64, uint8

from .compiler import array, kernel, pasted, stage
from .conversion import PLANES
from .vector_maths import f32


@pasted
def _split(
    samples: np.ndarray, channels: int, red: np.ndarray, green: np.ndarray, blue: np.ndarray, full: f32
) -> None:
    for i in range(len(red)):
        at = channels * i
        red[i], green[i], blue[i] = (
            f32(samples[at]) / full,
            f32(samples[at + 1]) / full,
            f32(samples[at + 2]) / full,
        )


@stage
def _split_any(samples: np.ndarray, channels: int, bgr: bool, planes: np.ndarray, full: f32) -> None:
    first, green, last = planes[2 * bgr], planes[1], planes[2 - 2 * bgr]
    if channels == 3:  # with a constant stride, the loop vectorises
        _split(samples, 3, first, green, last, full)
    else:
        _split(samples, 4, first, green, last, full)


@kernel(array(uint8), int64, int64, boolean, PLANES)
def split(data: np.ndarray, size: int, channels: int, bgr: bool, planes: np.ndarray) -> None:
    """`data` is the bytes of uint8, uint16 or float32 pixels, whose samples have that `size`."""
    if size == 1:
        _split_any(data, channels, bgr, planes, f32(255))
    elif size == 2:
        _split_any(data.view(np.uint16), channels, bgr, planes, f32(65535))
    else:
        _split_any(data.view(np.float32), channels, bgr, planes, f32(1))


@pasted
def _join(samples: np.ndarray, channels: int, planes: np.ndarray, bgr: bool, full: f32) -> None:
    first, green, last = planes[2 * bgr], planes[1], planes[2 - 2 * bgr]
    half = f32(0 if full == 1 else 0.5)  # for rounding to integers
    for i in range(len(green)):
        at = channels * i
        samples[at] = first[i] * full + half
        samples[at + 1] = green[i] * full + half
        samples[at + 2] = last[i] * full + half


@stage
def _join_any(samples: np.ndarray, channels: int, bgr: bool, planes: np.ndarray, full: f32) -> None:
    if channels == 3:
        _join(samples, 3, planes, bgr, full)
    else:
        _join(samples, 4, planes, bgr, full)


@kernel(array(uint8, writable=True), int64, int64, boolean, PLANES)
def join(data: np.ndarray, size: int, channels: int, bgr: bool, planes: np.ndarray) -> None:
    """The inverse of `split`. Alpha stays as it is, and integers must be within their range."""
    if size == 1:
        _join_any(data, channels, bgr, planes, f32(255))
    elif size == 2:
        _join_any(data.view(np.uint16), channels, bgr, planes, f32(65535))
    else:
        _join_any(data.view(np.float32), channels, bgr, planes, f32(1))
