"""Gives a recoloured picture back the original's gradients (Pitié, Kokaram & Dahyot, 2007).

Their energy is psi |J - T|^2 + phi |grad J - grad I|^2, for the original I, the transfer T and the result
J. Here it is solved for the change J - I, coarse to fine, with a fixed number of sweeps. A pixel then
depends on nothing beyond REGRAIN_MARGIN, so strips join up exactly.
"""

import math
from collections.abc import Callable

import numpy as np

from ...common.geometry import REGRAIN_ALIGNMENT, REGRAIN_MARGIN
from ..colour.convert import convert_in_place
from ..colour.profile import SRGB, Profile
from ..kernels import diffusion
from ..parallel import THREADS, parallel_map
from ..planar import from_planes, to_planes

_MOST_ROWS, _LEAST_ROWS = 768, 2 * REGRAIN_MARGIN  # of a strip: for memory's sake, and for its margins'
_BAND_PIXELS = 1 << 15  # small enough to stay in the processor's cache
_SWEEPS = (6, 8, 12)  # at full, half and quarter size


def regrain_in_strips(
    pixels: np.ndarray,
    recolour_rows: Callable[[slice], np.ndarray],
    profile: Profile,
    bgr: bool,
    out: np.ndarray,
) -> None:
    """Fills `out`, strip by strip. A pixel that the transfer left alone stays as it is."""
    height, width, channels = pixels.shape
    count = THREADS * math.ceil(height / (THREADS * _MOST_ROWS))
    tall = max(math.ceil(height / count / REGRAIN_ALIGNMENT) * REGRAIN_ALIGNMENT, _LEAST_ROWS)

    def planes_of(picture: np.ndarray) -> np.ndarray:
        return to_planes(np.ascontiguousarray(picture).reshape(-1, channels), bgr)

    def regrain_strip(top: int) -> None:
        first, bottom = max(top - REGRAIN_MARGIN, 0), min(top + tall, height)
        rows = slice(first, bottom + REGRAIN_MARGIN)
        original, result = pixels[rows], recolour_rows(rows)
        before, change = (
            convert_in_place(planes_of(p), profile, SRGB).reshape(3, -1, width) for p in (original, result)
        )
        usable = (
            np.array(original[..., 3] > 0, np.float32, order="C")
            if channels == 4
            else np.ones(before.shape[1:], np.float32)
        )
        diffusion.to_change(before, change, usable)
        smoothed = _smoothed(before, change, usable)

        band_rows = max(_BAND_PIXELS // width, 1)
        for start in range(top - first, bottom - first, band_rows):
            band = slice(start, min(start + band_rows, bottom - first))
            colours = convert_in_place(np.ascontiguousarray(smoothed[:, band]).reshape(3, -1), SRGB, profile)
            moved = np.ascontiguousarray(change[:, band]).reshape(3, -1)
            diffusion.settle(colours, planes_of(result[band]), moved)
            only = abs(moved).sum(axis=0) > 0 if pixels.itemsize > 4 else None  # float64 would lose digits
            from_planes(colours, result[band].reshape(-1, channels), bgr, only)
        out[top:bottom] = result[top - first : bottom - first]

    parallel_map(regrain_strip, range(0, height, tall))


def _smoothed(original: np.ndarray, change: np.ndarray, usable: np.ndarray, level: int = 0) -> np.ndarray:
    """In the place of `original`: the result at level 0, and at the coarser ones the change alone."""
    start = change
    if level + 1 < len(_SWEEPS):
        (share,), coarse = _halved(usable[None]), [_halved(original), _halved(change)]
        if share.min() < 1:
            coarse = [planes / np.maximum(share, 1e-6) for planes in coarse]
        start = _smoothed(coarse[0], coarse[1], np.ceil(share), level + 1)
    diffusion.relax(start, change, original, usable, 1 / 2**level, _SWEEPS[level])
    return original


def _halved(planes: np.ndarray) -> np.ndarray:
    halves = np.empty((len(planes), *((side + 1) // 2 for side in planes.shape[1:])), np.float32)
    for plane, half in zip(planes, halves, strict=True):
        diffusion.halve(plane, half)
    return halves
