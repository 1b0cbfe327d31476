"""Flattens 8-bit sRGB layers for a preview, by the W3C's formulas for compositing and blending."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .colour.convert import convert
from .parallel import parallel_map
from .pictures import LUMA

_BAND_PIXELS = 1 << 15  # small enough to stay in the processor's cache
_TINY = np.float32(1e-6)
_LUMA = LUMA.astype(np.float32)
_STORED = np.linspace(0, 1, 256, dtype=np.float32)
_LINEAR = convert(np.tile(_STORED[None, :, None], 3), "srgb", "linear-srgb")[0, :, 0]
_FINE = 1 << 14
_ENCODED = np.rint(np.interp(np.arange(_FINE + 1) / _FINE, _LINEAR, np.arange(256))).astype(np.uint8)


class Layer(NamedTuple):
    """H x W x 4 pixels whose first lies at `at`, a column and a row, and H x W coverage from 0 to 255."""

    pixels: np.ndarray
    at: tuple[int, int] = (0, 0)
    mask: np.ndarray | None = None
    opacity: float = 1.0
    mode: str = "normal"
    clipped: bool = False
    linear: bool = False


def _hard_light(under: np.ndarray, over: np.ndarray) -> np.ndarray:
    return np.where(over < 0.5, 2 * under * over, 1 - 2 * (1 - under) * (1 - over))


def _soft_light(under: np.ndarray, over: np.ndarray) -> np.ndarray:
    return under + (2 * over - 1) * np.where(over < 0.5, under * (1 - under), np.sqrt(under) - under)


def _with_luma_of(colour: np.ndarray, other: np.ndarray) -> np.ndarray:
    return colour + np.tensordot(_LUMA, other - colour, 1)


MODES: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "normal": lambda under, over: over,
    "multiply": np.multiply,
    "screen": lambda under, over: under + over - under * over,
    "overlay": lambda under, over: _hard_light(over, under),
    "hard-light": _hard_light,
    "soft-light": _soft_light,
    "darken": np.minimum,
    "lighten": np.maximum,
    "addition": np.add,
    "subtract": np.subtract,
    "difference": lambda under, over: abs(under - over),
    "divide": lambda under, over: under / (over + _TINY),
    "dodge": lambda under, over: under / (1 - over + _TINY),
    "burn": lambda under, over: 1 - (1 - under) / (over + _TINY),
    "linear-burn": lambda under, over: under + over - 1,
    "colour": lambda under, over: _with_luma_of(over, under),
    "luminosity": _with_luma_of,
    "erase": lambda under, over: under,
}


def flatten(width: int, height: int, layers: Sequence[Layer]) -> np.ndarray:
    """From the bottom up, onto transparency. Every layer must lie inside."""
    canvas = np.zeros((height, width, 4), np.uint8)
    rows = max(_BAND_PIXELS // width, 1)

    def flatten_band(top: int) -> None:
        for layer in layers:
            (x, y), (tall, wide) = layer.at, layer.pixels.shape[:2]
            first, last = max(top, y), min(top + rows, y + tall)
            if first < last:
                own = slice(first - y, last - y)
                mask = None if layer.mask is None else layer.mask[own]
                _lay(canvas[first:last, x : x + wide], layer._replace(pixels=layer.pixels[own], mask=mask))

    parallel_map(flatten_band, range(0, height, rows))
    return canvas


def _lay(canvas: np.ndarray, layer: Layer) -> None:
    """Most pixels of most layers are opaque or clear, and need no arithmetic."""
    alpha = layer.pixels[..., 3] * np.float32(layer.opacity / 255)
    if layer.mask is not None:
        alpha *= layer.mask * np.float32(1 / 255)
    mixed = alpha > 0
    if layer.mode == "normal" and not layer.clipped:
        covers = alpha > 1 - _TINY
        np.copyto(canvas.view(np.uint32)[..., 0], layer.pixels.view(np.uint32)[..., 0], where=covers)
        mixed &= ~covers
    if mixed.any():
        under, over = (
            part.view(np.uint32)[..., 0][mixed].view(np.uint8).reshape(-1, 4).T
            for part in (canvas, layer.pixels)
        )
        canvas.view(np.uint32)[..., 0][mixed] = _mixed(under, over, alpha[mixed], layer).view(np.uint32)[:, 0]


def _mixed(canvas: np.ndarray, pixels: np.ndarray, alpha: np.ndarray, layer: Layer) -> np.ndarray:
    """From 4 x N to N x 4."""
    levels = _LINEAR if layer.linear else _STORED
    under, over, below = levels[canvas[:3]], levels[pixels[:3]], _STORED[canvas[3]]
    blended = np.clip(MODES[layer.mode](under, over), 0, 1)
    if layer.mode == "erase":
        colour, total = under, below * (1 - alpha)
    elif layer.clipped:
        colour, total = under + alpha * (blended - under), below
    else:
        total = alpha + below * (1 - alpha)
        colour = under + alpha / total * (over + below * (blended - over) - under)
    result = np.empty((len(alpha), 4), np.uint8)
    result[:, :3] = (
        _ENCODED[(colour * _FINE + 0.5).astype(np.intp)] if layer.linear else colour * 255 + 0.5
    ).T
    result[:, 3] = total * 255 + 0.5
    return result
