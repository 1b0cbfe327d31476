"""Reading any picture file, whatever its name, as upright RGB(A)."""

import importlib
import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ...common.disk import AnyPath, naming, reading
from ...common.errors import ColourTransferError
from . import stated_colours as profiles
from .exif import mark_upright
from .orientation import upright
from .picture import COLOUR_CHANNELS, ColourCodes, Picture, Stored, decoding

SIGNATURES = {
    "png": rb"\x89PNG\r\n\x1a\n",
    "jpeg": rb"\xff\xd8\xff",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "webp": rb"RIFF....WEBP",
    "avif": rb"....ftyp(....){0,10}avi[fs]",
    "gif": rb"GIF8[79]a",
    "bmp": rb"BM....\0\0\0\0",
}


def image_format(stream: BinaryIO) -> str | None:
    start = stream.read(64)
    stream.seek(0)
    return next((kind for kind, pattern in SIGNATURES.items() if re.match(pattern, start, re.DOTALL)), None)


def read_image(path: AnyPath, profile: bytes | None = None) -> Picture:
    """`profile` replaces the file's own."""
    with naming(path), reading(path) as stream:
        return decode_image(stream, str(path), profile)


def read_stored(path: AnyPath) -> Stored:
    """The samples with no colour management, upright."""
    with naming(path), reading(path) as stream:
        return _decode(stream)


def decode_image(stream: BinaryIO, name: str, profile: bytes | None = None) -> Picture:
    stored = _decode(stream)
    metadata, samples = stored.metadata, stored.samples
    notes = []
    if stored.more_frames:
        notes.append(f"{name} holds several frames or pages; only the first is used.")
    if stored.more_channels:
        notes.append(f"{name} has channels besides colour and transparency, which are left out.")
    source_profile: bytes | None
    if profile is not None:
        source_profile = profile
        metadata = replace(metadata, png_colour_chunks=())
    elif isinstance(stored.profile, ColourCodes):
        source_profile = profiles.profile_from_codes(stored.profile)
        metadata = replace(metadata, colour_codes=stored.profile)
        notes += profiles.notes_on_codes(stored.profile, name)
    else:
        source_profile = stored.profile

    count = COLOUR_CHANNELS[stored.model]
    colours = samples[..., :count]
    rgb, rgb_profile = profiles.to_rgb(colours, source_profile)
    if rgb is not colours:
        samples = np.concatenate([rgb, samples[..., count:]], axis=2)
    if rgb_profile != source_profile or stored.model == "cmyk":
        metadata = replace(metadata, png_colour_chunks=(), colour_codes=None)
        kind = {"grey": "has a grey profile", "cmyk": "is CMYK", "rgb": "has a table-based profile"}
        space = "Adobe RGB" if rgb_profile else "sRGB"
        notes.append(f"{name} {kind[stored.model]}, so it is converted to {space}.")
    if samples.dtype.kind == "f" and source_profile is None:
        notes.append(
            f"{name} has floating-point pixels and no profile, so it is read as sRGB; "
            "if it is linear, give its profile as linear-srgb."
        )
    return Picture(np.require(samples, requirements=["C", "W"]), rgb_profile, metadata, tuple(notes))


def _decode(stream: BinaryIO) -> Stored:
    kind = image_format(stream)
    if kind is None:
        raise ColourTransferError(
            "It is not a JPEG, PNG, TIFF, WebP, AVIF, GIF or BMP picture."
            if stream.read(1)
            else "It is empty."
        )
    module = importlib.import_module(f".formats.{kind}", __package__)
    with decoding(kind.upper()):
        stored = module.decode(stream)
    samples = upright(stored.samples, stored.orientation)
    return replace(stored, samples=samples, metadata=mark_upright(stored.metadata), orientation=1)
