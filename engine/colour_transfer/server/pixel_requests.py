"""The requests that turn pixels into pixels: recolour and coverage, and snap, which serves them."""

import numpy as np

from ..client.wire import Attachment, Message
from ..common.errors import ColourTransferError
from ..common.geometry import guide_step
from ..common.options import MAX_PALETTES, REGRAIN, STRENGTH
from ..core.colour.convert import to_srgb8
from ..core.fit.sampling import Sample
from ..core.pictures import full_scale, unit_floats
from ..core.recipe import snap_field
from ..core.recolour.blend import blend
from .fields import check_count, read_fields
from .palette_fields import read_look
from .rasters import DTYPES, Raster, read_mask, read_masks, read_raster, read_window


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
        window=dict | None,
    )
    strength, regrain = STRENGTH.check(given.strength), REGRAIN.check(given.regrain)
    check_count(given.looks, MAX_PALETTES + 1, "looks")  # an identity on top keeps a blend inside a selection
    looks = [read_look(look) for look in given.looks]
    raster = read_raster(given.pixels, "The picture")
    masks = read_masks(given.masks or [], len(looks), raster, window=read_window(given.window, raster))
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
    given = read_fields(
        fields, "A coverage request", mask=dict, depth=str | None, picture=dict | None, window=dict | None
    )
    dtype = DTYPES.get(given.depth or "u8")
    if dtype is None:
        raise ColourTransferError(f"The depth must be one of {', '.join(DTYPES)}.")
    picture = None if given.picture is None else read_raster(given.picture, "The picture")
    window = read_window(given.window, picture) if picture else None
    values = read_mask(given.mask, "The mask", picture, window=window)
    if values.dtype != dtype:
        converted = np.empty(values.shape, dtype)
        converted[...] = unit_floats(values) * full_scale(converted.dtype) + (0.5 if dtype.kind == "u" else 0)
        values = converted
    return {"pixels": Raster(values[..., None], "Y").to_message()}


def snap(fields: Message) -> Message:
    given = read_fields(fields, "A snap request", target=dict, mask=dict)
    raster = read_raster(given.target, "The target")
    step = guide_step(*raster.array.shape[:2])
    rough = read_mask({**given.mask, "invert": False, "field": None}, "The mask", raster, step)
    small = raster.every(step).as_rgb()
    return {"field": Attachment(snap_field(Sample(small.array, small.profile), rough).to_bytes())}
