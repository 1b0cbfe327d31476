"""The requests that turn pixels into pixels: recolour and coverage."""

import numpy as np

from ..client.wire import Message
from ..common.errors import ColourTransferError
from ..common.options import MAX_PALETTES, REGRAIN, STRENGTH
from ..core.colour.convert import to_srgb8
from ..core.pictures import full_scale, unit_floats
from ..core.recolour.blend import blend
from .fields import check_count, read_fields
from .palette_fields import read_look
from .rasters import DTYPES, Raster, read_mask, read_masks, read_raster


def recolour(fields: Message) -> Message:
    given = read_fields(
        fields,
        "A recolour request",
        pixels=dict,
        looks=list,
        masks=list | None,
        strength=object,
        regrain=object,
        display=bool | None,
    )
    strength, regrain = STRENGTH.check(given.strength), REGRAIN.check(given.regrain)
    check_count(given.looks, MAX_PALETTES + 1, "looks")  # an identity on top keeps a blend inside a selection
    looks = [read_look(look) for look in given.looks]
    raster = read_raster(given.pixels, "The picture")
    masks = read_masks(given.masks or [], len(looks), raster)
    if raster.channels == "Y":
        if not given.display:
            raise ColourTransferError("Y pixels cannot hold colour; send them as RGB.")
        raster = raster.as_rgb()

    pixels, profile, bgr = raster.array, raster.profile, raster.is_bgr
    out = pixels if pixels.flags.writeable else None
    pixels = blend(pixels, looks, masks, strength, profile=profile, regrain=regrain, bgr=bgr, out=out)
    result = (
        Raster(to_srgb8(pixels, profile, bgr), "RGBA") if given.display else Raster(pixels, raster.channels)
    )
    return {"pixels": result.to_message()}


def coverage(fields: Message) -> Message:
    given = read_fields(fields, "A coverage request", mask=dict, depth=str | None)
    dtype = DTYPES.get(given.depth or "u8")
    if dtype is None:
        raise ColourTransferError(f"The depth must be one of {', '.join(DTYPES)}.")
    values = read_mask(given.mask, "The mask")
    if values.dtype != dtype:
        converted = np.empty(values.shape, dtype)
        converted[...] = unit_floats(values) * full_scale(converted.dtype) + (0.5 if dtype.kind == "u" else 0)
        values = converted
    return {"pixels": Raster(values[..., None], "Y").to_message()}
