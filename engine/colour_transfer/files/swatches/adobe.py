"""Adobe's swatch exchange files (.ase), swatches (.aco), colour books (.acb) and colour tables (.act).

All are big-endian. The last three are in Adobe's Photoshop File Formats Specification.
"""

import io
import struct
from typing import Any

from ...common.errors import ColourTransferError
from .models import Rgb, from_cmyk, from_hsb, from_lab, from_levels

ASE_COLOUR_BLOCK = 1
RGB, HSB, CMYK, LAB, GREY, WIDE_CMYK = 0, 1, 2, 7, 8, 9
ACO_ENTRY_BYTES = 10
ACT_BYTES, COUNTED_ACT_BYTES = 768, 772


def read_ase(data: bytes, notes: list[str]) -> list[Rgb]:
    stream = io.BytesIO(data)
    colours = []
    for _ in range(_take(stream, "8xI")[0]):
        kind, length = _take(stream, "HI")
        block = io.BytesIO(stream.read(length))
        if kind == ASE_COLOUR_BLOCK:
            block.read(2 * _take(block, "H")[0])  # its name
            colours.append(_ase_colour(block, notes))
        if stream.tell() == len(data) and len(block.getbuffer()) == length and kind != ASE_COLOUR_BLOCK:
            break  # some writers count a group's end that they leave out, or count it twice
    return colours


def _ase_colour(block: io.BytesIO, notes: list[str]) -> Rgb:
    model = _take(block, "4s")[0].upper()
    if model == b"RGB ":
        return from_levels(_take(block, "3f"), 1)
    if model == b"CMYK":
        return from_cmyk(_take(block, "4f"), notes)
    if model == b"GRAY":
        return from_levels(_take(block, "f") * 3, 1)
    if model == b"LAB ":
        lightness, a, b = _take(block, "3f")
        return from_lab(lightness * 100 if lightness <= 1.001 else lightness, a, b)  # Adobe's white is 1
    raise ColourTransferError("One of its swatches is in a colour model that is not supported.")


def read_aco(data: bytes, notes: list[str]) -> list[Rgb]:
    """Version 2 adds names, and usually follows the same colours in version 1."""
    stream = io.BytesIO(data)
    version, count = _take(stream, "HH")
    if not count and len(data) >= 8:
        version, count = _take(stream, "HH")
    found = []
    for _ in range(count):
        found.append(_aco_colour(stream.read(ACO_ENTRY_BYTES), notes))
        if version == 2:
            stream.read(2 * _take(stream, "I")[0])
    if found and not any(found):
        raise ColourTransferError("Its swatches only name inks in a colour book; save them as .ase instead.")
    if None in found:
        notes.append(
            f"has swatches that only name inks in a colour book, so {found.count(None)} are left out"
        )
    return [colour for colour in found if colour]


def _aco_colour(entry: bytes, notes: list[str]) -> Rgb | None:
    model, *values = struct.unpack(">5H", entry)
    if model == RGB:
        return from_levels(values[:3], 65535)
    if model == HSB:
        return from_hsb(*(value / 65535 for value in values[:3]))
    if model == CMYK:
        return from_cmyk([1 - value / 65535 for value in values], notes)
    if model == WIDE_CMYK:
        return from_cmyk([value / 10000 for value in values], notes)
    if model == LAB:
        return from_lab(*(value / 100 for value in struct.unpack(">2xH2h2x", entry)))
    if model == GREY:
        return from_levels([10000 - values[0]] * 3, 10000)  # an amount of black ink
    return None


def read_acb(data: bytes, notes: list[str]) -> list[Rgb]:
    stream = io.BytesIO(data[8:])
    for _ in ("title", "prefix", "suffix", "description"):
        stream.read(2 * _take(stream, "I")[0])
    count, model = _take(stream, "H4xH")
    colours = []
    for _ in range(count):
        name = stream.read(2 * _take(stream, "I")[0])
        values = _take(stream, "6x4B" if model == CMYK else "6x3B")
        if not name:  # a gap on the book's page
            continue
        if model == CMYK:
            colours.append(from_cmyk([1 - value / 255 for value in values], notes))
        elif model == LAB:
            colours.append(from_lab(values[0] / 2.55, values[1] - 128, values[2] - 128))
        else:
            colours.append(from_levels(values))
    return colours


def read_act(data: bytes, _notes: list[str]) -> list[Rgb]:
    """256 colours, then perhaps how many are used and which is transparent."""
    colours = [from_levels(levels) for levels in struct.iter_unpack("3B", data[:ACT_BYTES])]
    if len(data) == COUNTED_ACT_BYTES:
        count, transparent = struct.unpack(">HH", data[ACT_BYTES:])
        return [colour for place, colour in enumerate(colours[: count or None]) if place != transparent]
    if (padding := colours[-1]) == colours[-2]:
        while len(colours) > 1 and colours[-1] == padding:
            colours.pop()
    return colours


def _take(stream: io.BytesIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(">" + layout, stream.read(struct.calcsize(">" + layout)))
