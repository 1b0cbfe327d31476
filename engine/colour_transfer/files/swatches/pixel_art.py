"""The palettes of Aseprite's sprites, RIFF palettes and Animator Pro's .col. All little-endian."""

import struct

from .models import Rgb, from_levels

SPRITE_HEADER_BYTES, FRAME_HEADER_BYTES = 128, 16
PALETTE_CHUNK = 0x2019
OLD_PALETTE_TOPS = {0x0004: 255, 0x0011: 63}
HAS_NAME = 1


def read_aseprite(data: bytes, _notes: list[str]) -> list[Rgb]:
    """The first frame's palette, without its wholly transparent entries."""
    end = SPRITE_HEADER_BYTES + struct.unpack_from("<I", data, SPRITE_HEADER_BYTES)[0]
    start, colours = SPRITE_HEADER_BYTES + FRAME_HEADER_BYTES, []
    while start < end:
        length, kind = struct.unpack_from("<IH", data, start)
        if kind == PALETTE_CHUNK:
            return _palette_chunk(data, start + 6)
        if kind in OLD_PALETTE_TOPS:  # recent versions write only this where it is enough
            colours = _old_palette_chunk(data, start + 6, OLD_PALETTE_TOPS[kind])
        start += max(length, 6)
    return colours


def _palette_chunk(data: bytes, start: int) -> list[Rgb]:
    first, last = struct.unpack_from("<4xII", data, start)
    start, colours = start + 20, []
    for _ in range(first, last + 1):
        flags, *levels, alpha = struct.unpack_from("<H4B", data, start)
        start += 8 + struct.unpack_from("<H", data, start + 6)[0] if flags & HAS_NAME else 6
        if alpha:
            colours.append(from_levels(levels))
    return colours


def _old_palette_chunk(data: bytes, start: int, top: int) -> list[Rgb]:
    (packets,) = struct.unpack_from("<H", data, start)
    start, colours = start + 2, []
    for _ in range(packets):
        count = data[start + 1] or 256
        colours += [from_levels(struct.unpack_from("3B", data, start + 2 + 3 * n), top) for n in range(count)]
        start += 2 + 3 * count
    return colours


def read_riff(data: bytes, _notes: list[str]) -> list[Rgb]:
    start = data.index(b"data", 12) + 12
    (count,) = struct.unpack_from("<H", data, start - 2)
    return [from_levels(struct.unpack_from("3B", data, start + 4 * n)) for n in range(count)]


def read_col(data: bytes, _notes: list[str]) -> list[Rgb]:
    return [from_levels(levels) for levels in struct.iter_unpack("3B", data[8:])]
