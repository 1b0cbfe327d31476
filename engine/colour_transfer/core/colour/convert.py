"""Conversions between profiles, the working space and CIELAB."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels import conversion as steps
from ..pictures import LUMA, check_picture, unit_floats
from .icc import ProfileLike, read_profile
from .profile import SRGB, Formula, Profile, linearise


class KernelProfile(NamedTuple):
    """A profile in the form that the kernels take."""

    is_srgb: bool
    curves: np.ndarray
    to_srgb: np.ndarray
    from_srgb: np.ndarray


@lru_cache(maxsize=16)
def kernel_profile(profile: Profile) -> KernelProfile:
    if all(isinstance(curve, Formula) for curve in profile.curves):
        curves = np.array(profile.curves)
    else:
        ramp = np.linspace(0, 1, 4096)
        # A curve must rise strictly to have an inverse, but stored ones have flat runs near black.
        samples = [np.maximum.accumulate(linearise(curve, ramp)) for curve in profile.curves]
        rising = np.array(samples) * (1 - 5e-4 * (1 - ramp)) + 1e-7 * ramp
        curves = np.hstack([np.zeros((3, steps.CURVE_PARAMETERS)), rising])
    arrays = (curves, profile.matrix, np.linalg.inv(profile.matrix))
    return KernelProfile(profile == SRGB, *(np.ascontiguousarray(a, np.float32) for a in arrays))


def _run(colours: np.ndarray, profile: Profile, *sequence: int, inverse: bool = False) -> np.ndarray:
    """Takes ... x 3 colours through conversion steps, giving float32."""
    planes = np.array(np.moveaxis(colours, -1, 0), np.float32, order="C")
    _, curves, to_srgb, from_srgb = kernel_profile(profile)
    steps.convert_planes(
        planes.reshape(3, -1), np.array(sequence, np.int64), curves, from_srgb if inverse else to_srgb
    )
    return np.moveaxis(planes, 0, -1)


def to_linear(colours: np.ndarray, profile: Profile) -> np.ndarray:
    """A profile's values, white being 1, as linear sRGB."""
    return _run(colours, profile, steps.DECODE, steps.MULTIPLY)


def linear_to_working(linear: np.ndarray) -> np.ndarray:
    return _run(linear, SRGB, steps.TO_WORKING)


def working_to_linear(working: np.ndarray) -> np.ndarray:
    return _run(working, SRGB, steps.FROM_WORKING)


def to_space(working: np.ndarray, space: str) -> np.ndarray:
    """Working-space levels as float64 coordinates of a fitting space."""
    return (_run(working, SRGB, steps.FROM_WORKING, steps.TO_LAB) if space == "lab" else working).astype(
        float, order="C"
    )


def from_space(colours: np.ndarray, space: str) -> np.ndarray:
    return (_run(colours, SRGB, steps.FROM_LAB, steps.TO_WORKING) if space == "lab" else colours).astype(
        float, order="C"
    )


def convert(pixels: np.ndarray, source: ProfileLike, target: ProfileLike) -> np.ndarray:
    """The same colours in another profile: H x W x 3 float32, unclamped."""
    colours = unit_floats(check_picture(pixels, "picture")[..., :3])
    old, new = read_profile(source), read_profile(target)
    if old != new:
        colours = _run(to_linear(colours, old), new, steps.MULTIPLY, steps.ENCODE, inverse=True)
    return np.ascontiguousarray(colours)


def convert_in_place(planes: np.ndarray, source: Profile, target: Profile) -> np.ndarray:
    """As `convert`, for 3 x N contiguous float32."""
    if source != target:
        old, new = kernel_profile(source), kernel_profile(target)
        steps.convert_planes(
            planes, np.array([steps.DECODE, steps.MULTIPLY], np.int64), old.curves, old.to_srgb
        )
        steps.convert_planes(
            planes, np.array([steps.MULTIPLY, steps.ENCODE], np.int64), new.curves, new.from_srgb
        )
    return planes


def _displayable(pixels: np.ndarray, profile: ProfileLike, bgr: bool) -> np.ndarray:
    """H x W x 4 float32 sRGB and alpha, within 0..1."""
    shown = np.ones((*pixels.shape[:2], 4), np.float32)
    shown[..., :3] = convert(pixels[..., 2::-1] if bgr else pixels, profile, SRGB)
    if pixels.shape[2] == 4:
        shown[..., 3] = unit_floats(pixels[..., 3])
    return np.fmin(np.fmax(shown, 0, out=shown), 1, out=shown)


def to_srgb8(pixels: np.ndarray, profile: ProfileLike = None, bgr: bool = False) -> np.ndarray:
    """H x W x 4 uint8 RGBA, for a screen."""
    pixels = check_picture(pixels, "picture")
    if pixels.dtype != np.uint8 or read_profile(profile) != SRGB:
        return (_displayable(pixels, profile, bgr) * 255 + 0.5).astype(np.uint8)
    shown = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    for place, channel in enumerate(((2, 1, 0, 3) if bgr else (0, 1, 2, 3))[: pixels.shape[2]]):
        shown[..., place] = pixels[..., channel]
    return shown


def grey_values(pixels: np.ndarray, profile: ProfileLike = None, bgr: bool = False) -> np.ndarray:
    """H x W float32: the grey that the eye sees, with transparency as black."""
    red, green, blue, alpha = np.moveaxis(_displayable(check_picture(pixels, "mask"), profile, bgr), -1, 0)
    # Taken as differences from green, so that a neutral pixel keeps its value exactly.
    return (green + float(LUMA[0]) * (red - green) + float(LUMA[2]) * (blue - green)) * alpha
