"""Gives a recoloured picture back the original's gradients (Pitié, Kokaram & Dahyot, 2007).

Their energy is psi |J - T|^2 + phi |grad J - grad I|^2, for the original I, the transfer T and the result
J. Here it is solved for the change J - I, coarse to fine, with a fixed number of sweeps. A pixel then
depends on nothing beyond REGRAIN_MARGIN, so strips join up exactly.
"""

from collections.abc import Callable

import numpy as np

from ...common.geometry import REGRAIN_MARGIN
from ..colour.convert import convert
from ..colour.profile import SRGB, Profile
from ..kernels.diffusion import relax
from ..parallel import parallel_map
from ..pictures import full_scale, unit_floats

_STRIP_ROWS = 512
_SWEEPS = (6, 8, 12)  # at full, half and quarter size


def regrain_in_strips(
    pixels: np.ndarray,
    recolour_rows: Callable[[slice], np.ndarray],
    profile: Profile,
    bgr: bool,
    out: np.ndarray,
) -> None:
    """Fills `out`, strip by strip. A pixel that the transfer left alone stays as it is."""
    order = slice(2, None, -1) if bgr else slice(0, 3)

    def regrain_strip(top: int) -> None:
        first = max(top - REGRAIN_MARGIN, 0)
        rows, inner = (
            slice(first, top + _STRIP_ROWS + REGRAIN_MARGIN),
            slice(top - first, top - first + _STRIP_ROWS),
        )
        original, recoloured = pixels[rows], recolour_rows(rows)
        before, after = (
            np.moveaxis(convert(p[..., order], profile, SRGB), -1, 0).copy() for p in (original, recoloured)
        )
        usable = (np.abs(before) < 1e4).all(axis=0)
        if original.shape[2] == 4:
            usable &= original[..., 3] > 0
        before, after = np.where(usable, before, 0), np.where(usable, after, 0)
        smoothed = before + _smooth_change(before, after - before, usable.astype(np.float32))

        result, transfer = recoloured[inner], unit_floats(recoloured[inner, :, order])
        colours = convert(np.moveaxis(smoothed[:, inner], 0, -1), SRGB, profile)
        colours = np.clip(colours, np.minimum(transfer, 0), np.maximum(transfer, 1))
        changed = usable[inner] & (after[:, inner] != before[:, inner]).any(axis=0)
        stored = colours * full_scale(pixels.dtype) + (0.5 if pixels.dtype.kind == "u" else 0)
        np.copyto(result[..., order], stored, casting="unsafe", where=changed[..., None])
        out[top : top + _STRIP_ROWS] = result

    parallel_map(regrain_strip, range(0, len(pixels), _STRIP_ROWS))


def _smooth_change(
    original: np.ndarray, change: np.ndarray, usable: np.ndarray, level: int = 0
) -> np.ndarray:
    """3 x H x W planes, white being 1."""
    height, width = usable.shape
    start = change
    if level + 1 < len(_SWEEPS):
        share = _halve(usable)
        coarse = (_halve(planes) / np.maximum(share, 1e-6) for planes in (original, change))
        solved = _smooth_change(next(coarse), next(coarse), np.ceil(share), level + 1)
        start = solved.repeat(2, axis=1).repeat(2, axis=2)[:, :height, :width]

    padded = _pad(original)
    across, down = padded[:, 1:-1, 2:] - padded[:, 1:-1, :-2], padded[:, 2:, 1:-1] - padded[:, :-2, 1:-1]
    gradient = np.sqrt((across**2 + down**2).sum(axis=0)) * (1 / 2**level)
    # Flat areas may drift from the transfer's colour to keep the original's smoothness; edges may not.
    fidelity = _pad(np.clip(gradient * (255 / 20), 0.02, 1))
    coupling = _pad(usable * (30 / 4**level) / (1 + (gradient * (255 / 12)) ** 2))
    values = _pad(start)
    for plane, wanted in zip(values, _pad(change), strict=True):
        relax(plane, wanted, fidelity, coupling, _SWEEPS[level])
    return values[:, 1:-1, 1:-1]


def _pad(planes: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(
        np.pad(planes, [(0, 0)] * (planes.ndim - 2) + [(1, 1)] * 2, "edge"), np.float32
    )


def _halve(planes: np.ndarray) -> np.ndarray:
    odd = [(0, 0)] * (planes.ndim - 2) + [(0, side % 2) for side in planes.shape[-2:]]
    planes = np.pad(planes, odd, "edge")
    rows = planes[..., ::2, :] + planes[..., 1::2, :]
    return (rows[..., ::2] + rows[..., 1::2]) / 4
