"""Any file that can be a palette: a picture, swatches or a saved look, told apart by content."""

import io
from pathlib import PurePath
from typing import TYPE_CHECKING, BinaryIO

from ..common.disk import naming
from ..common.errors import ColourTransferError
from ..core.look import Look
from .looks import parse_look
from .pictures.picture import Picture
from .pictures.reading import decode_image, image_format
from .swatches.lists import Rgb, parse_swatches
from .text import read_text

if TYPE_CHECKING:
    from ..core.fit.fitting import Palette

ZIP_SIGNATURE = b"PK\x03\x04"


def decode_palette(data: bytes, name: str) -> "Palette":
    from ..core.fit.fitting import Sample  # loads the kernels

    palette = parse_palette(io.BytesIO(data), name)
    return Sample(palette.pixels, palette.profile) if isinstance(palette, Picture) else palette


def parse_palette(stream: BinaryIO, name: str, profile: bytes | None = None) -> Picture | list[Rgb] | Look:
    """`profile` replaces a picture's own."""
    with naming(name):
        if not stream.seekable():
            stream = io.BytesIO(stream.read())
        if image_format(stream):
            return decode_image(stream, name, profile)
        suffix = PurePath(name).suffix.lower()
        if suffix == ".cube":
            raise ColourTransferError("A LUT cannot be a palette; use the look saved as .json.")
        zipped = stream.read(len(ZIP_SIGNATURE)) == ZIP_SIGNATURE
        stream.seek(0)
        if zipped:
            from .swatches.kpl import read_krita_palette

            colours = read_krita_palette(stream)
        elif (text := read_text(stream)) is None:
            raise ColourTransferError("It is not a picture, a swatch file or a saved look.")
        elif text.lstrip().startswith("{") or (suffix == ".json" and "{" in text):
            return parse_look(text)
        else:
            colours = parse_swatches(text)
        if not colours:
            raise ColourTransferError("It holds no colours.")
        return colours
