"""Swatches written as text: GIMP palettes and lists of hex colours."""

import re
from collections.abc import Iterator

from ...common.errors import ColourTransferError
from ...core.colour.notation import parse_colour
from ..text import numbered_lines

Rgb = tuple[float, float, float]

GPL_HEADER = "gimp palette"
GPL_SETTING = re.compile(r"#|(name|columns|channels)\s*:", re.IGNORECASE)
GPL_COLOUR = re.compile(r"(\d{1,3})\s+(\d{1,3})\s+(\d{1,3})(?![\d.,])")
COMMENT = re.compile(r"^;.*|//.*|(^|\s)#+(\s.*|$)")
SEPARATORS = re.compile(r"""(?:->|[\s,;:=|"'\[\]\u2018\u2019\u201c\u201d\u2192])+|(?=#)""")
MARKED_HEX = re.compile(r"#(?:([0-9a-f]{6})(?:[0-9a-f]{2})?|([0-9a-f]{3}))", re.IGNORECASE)
# With no hash sign, eight digits are Paint.NET's AARRGGBB.
BARE_HEX = re.compile(r"(?:0x)?(?:[0-9a-f]{2})?([0-9a-f]{6})", re.IGNORECASE)
# A mistyped colour is to be reported, not taken for a name.
NEARLY_HEX = re.compile(r"(?:0x)?[0-9a-f]{5,9}", re.IGNORECASE)


def parse_swatches(text: str) -> list[Rgb]:
    lines = list(numbered_lines(text))
    if lines and " ".join(lines[0][1].lower().split()).startswith(GPL_HEADER):
        return [_gpl_colour(number, line) for number, line in lines[1:] if not GPL_SETTING.match(line)]
    return [colour for _, _, colours in hex_lines(text) for colour in colours]


def hex_lines(text: str) -> Iterator[tuple[int, str, list[Rgb]]]:
    """Each line's number, text and colours. Words beside the colours are names, and are passed over."""
    for number, line in numbered_lines(text):
        words = _words(COMMENT.sub("", line))
        if not words:
            continue
        # Beside a colour with a hash sign, a word such as "facade" is a name.
        marked = [word for word in words if word.startswith("#")]
        candidates = marked or [word for word in words if NEARLY_HEX.fullmatch(word)] or words
        colours = [colour for word in candidates if (colour := _hex_colour(word))]
        if len(colours) < len(candidates):
            raise ColourTransferError(f"Line {number}, {line[:40]!r}, is not a hex colour such as #ff8800.")
        yield number, line, colours


def parse_hex_list(text: str) -> list[Rgb] | None:
    """The colours of a command-line argument that holds nothing else."""
    words = _words(text)
    colours = [colour for word in words if (colour := _hex_colour(word))]
    return colours if words and len(colours) == len(words) else None


def _words(text: str) -> list[str]:
    return [word for word in SEPARATORS.split(text) if word]


def _hex_colour(word: str) -> Rgb | None:
    match = MARKED_HEX.fullmatch(word) or BARE_HEX.fullmatch(word)
    return parse_colour("#" + match[match.lastindex or 1]) if match else None


def _gpl_colour(number: int, line: str) -> Rgb:
    match = GPL_COLOUR.match(line)
    if match is None or max(map(int, match.groups())) > 255:
        raise ColourTransferError(f"Line {number}, {line[:40]!r}, is not three whole numbers from 0 to 255.")
    red, green, blue = (int(level) / 255 for level in match.groups())
    return red, green, blue
