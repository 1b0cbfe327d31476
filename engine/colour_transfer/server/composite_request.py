"""The composite request, which shows a layer among the others."""

import numpy as np

from ..client.wire import Message
from ..common.blend_modes import BLEND_MODES
from ..common.errors import ColourTransferError
from ..common.limits import MAX_PIXELS
from ..core.composite import Layer, flatten
from ..core.masks.stacking import coverage
from .fields import read_fields
from .rasters import Raster, read_mask, read_raster


def composite(fields: Message) -> Message:
    given = read_fields(fields, "A composite request", width=int, height=int, layers=list)
    if min(given.width, given.height) < 1 or given.width * given.height > MAX_PIXELS:
        raise ColourTransferError(f"A composite must have from 1 to {MAX_PIXELS:,} pixels.")
    return {"pixels": Raster(_flattened(given.width, given.height, given.layers), "RGBA").to_message()}


def _flattened(width: int, height: int, layers: list) -> np.ndarray:
    return flatten(width, height, [_read_layer(width, height, layer) for layer in layers])


def _read_layer(width: int, height: int, value: object) -> Layer:
    given = read_fields(
        value,
        "A layer",
        pixels=dict | None,
        layers=list | None,
        at=list | None,
        mask=dict | None,
        opacity=int | float | None,
        mode=str | None,
        clipped=bool | None,
        linear=bool | None,
    )
    at, opacity, mode = (
        given.at or [0, 0],
        1 if given.opacity is None else given.opacity,
        given.mode or "normal",
    )
    if [type(part) for part in at] != [int, int] or min(at) < 0 or not 0 <= opacity <= 1:
        raise ColourTransferError(
            "A layer needs a column and a row as its place, and an opacity from 0 to 1."
        )
    if mode not in BLEND_MODES:
        raise ColourTransferError(f"A layer's mode must be one of {', '.join(BLEND_MODES)}.")
    mask = None if given.mask is None else read_mask(given.mask, "A layer's mask")
    if mask is not None and mask.dtype != np.uint8:
        mask = np.rint(255 * coverage(mask)).astype(np.uint8)
    x, y = at
    if given.pixels is None:
        pixels = _flattened(width, height, given.layers or [])[y:, x:]
        pixels = pixels if mask is None else pixels[: mask.shape[0], : mask.shape[1]]
    else:
        raster = read_raster(given.pixels, "A layer")
        if raster.channels != "RGBA" or raster.array.dtype != np.uint8:
            raise ColourTransferError("A layer's pixels must be 8-bit RGBA, as `display` gives them.")
        pixels = raster.array
    if x + pixels.shape[1] > width or y + pixels.shape[0] > height:
        raise ColourTransferError("A layer must lie inside the composite.")
    if mask is not None and mask.shape != pixels.shape[:2]:
        raise ColourTransferError("A layer's mask must be of the layer's size.")
    return Layer(pixels, (x, y), mask, opacity, mode, bool(given.clipped), bool(given.linear))
