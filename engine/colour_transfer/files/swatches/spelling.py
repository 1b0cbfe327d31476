"""One colour as text: hex, or any of CSS's names and functions."""

import re
from collections.abc import Sequence

from ...core.colour.notation import parse_colour
from .models import Rgb, from_linear

FUNCTION = re.compile(r"\b(?:rgba?|hsla?|hwb|(?:ok)?lab|(?:ok)?lch|color)\([^()]{1,100}\)", re.IGNORECASE)
HEX = re.compile(r"(?:#|0x)?([0-9a-f]{8}|[0-9a-f]{6})|#([0-9a-f]{3})[0-9a-f]?", re.IGNORECASE)
# Where these turn up, each colour's opacity comes before its red, or after its blue.
SAYS_ALPHA_FIRST = re.compile(r"paint\.net|aarrggbb|\bargb\b|<resources", re.IGNORECASE)
SAYS_ALPHA_LAST = re.compile(r"rrggbbaa|\brgba\b(?!\()", re.IGNORECASE)
_CLEAR_MAJORITY = 0.75


def spelt_colour(word: str, alpha_first: bool = False) -> Rgb | None:
    """Hex or a function, in sRGB. Opacity is ignored."""
    if match := HEX.fullmatch(word):
        digits = match[1] or match[2]
        return parse_colour(digits[-6:] if alpha_first else digits[:6])
    return _function_colour(word) if FUNCTION.fullmatch(word) else None


def named_colour(word: str) -> Rgb | None:
    if not word.isalpha():
        return None
    from PIL import ImageColor

    if word.lower() not in ImageColor.colormap:
        return None
    red, green, blue = (level / 255 for level in ImageColor.getrgb(word)[:3])
    return red, green, blue


def has_opacity(word: str) -> bool:
    """Whether it is hex of eight digits, which programs write as rrggbbaa or as aarrggbb."""
    match = HEX.fullmatch(word)
    return bool(match and len(match[1] or "") == 8)


def is_alpha_first(words: Sequence[str], text: str) -> bool | None:
    """The order of the eight-digit colours among `words`, or None if `text`, their file, does not show it."""
    long = {word.lower() for word in words if has_opacity(word)}
    telling = [word[-8:] for word in long if word[-8:-2] != word[-6:]]  # white reads the same either way
    if not telling:
        return False
    first, last = bool(SAYS_ALPHA_FIRST.search(text)), bool(SAYS_ALPHA_LAST.search(text))
    if first != last:
        return first
    opaque_first = sum(digits.startswith("ff") for digits in telling) / len(telling)
    opaque_last = sum(digits.endswith("ff") for digits in telling) / len(telling)
    if all(word.startswith("#") for word in long):  # CSS, unless only the other order makes sense
        return opaque_first == 1 > opaque_last and len({digits[-2:] for digits in telling}) > 1
    if (opaque_first == 1) != (opaque_last == 1):
        return opaque_first == 1
    if (
        abs(opaque_first - opaque_last) >= 2 * _CLEAR_MAJORITY - 1
        and len(telling) * (1 - _CLEAR_MAJORITY) >= 1
    ):
        return opaque_first > opaque_last
    return None


def _function_colour(text: str) -> Rgb | None:
    from coloraide import Color

    try:
        colour = Color(text.lower())
    except ValueError:
        return None
    if colour.space() in ("srgb", "hsl", "hwb"):
        red, green, blue = (min(max(level, 0.0), 1.0) for level in colour.convert("srgb").coords(nans=False))
        return red, green, blue
    linear = colour.convert("srgb-linear").coords(nans=False)
    return from_linear(linear) if all(abs(light) < 2 for light in linear) else None
