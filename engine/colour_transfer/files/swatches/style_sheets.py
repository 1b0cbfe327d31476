"""The colours that a style sheet declares: CSS, SCSS, Less, or a Tailwind theme."""

import re

from ...common.errors import ColourTransferError
from .models import Rgb, without_repeats
from .spelling import FUNCTION, named_colour, spelt_colour

LOOKS_LIKE_ONE = re.compile(r"/\*|\{[^{}]*:|^[ \t]*(--|[$@])[\w-]+\s*:", re.MULTILINE)
IGNORED = re.compile(r"/\*.*?(?:\*/|\Z)|url\([^)]*\)|(?<![:\w])//[^\n]*", re.DOTALL | re.IGNORECASE)
# What ends in an opening brace is a selector, in which #bad is an id.
STATEMENT = re.compile(r"([^;{}]*)([;{}]|\Z)")
QUOTED_COLOUR = re.compile(rf"""["'](#\w+|{FUNCTION.pattern})["']""", re.IGNORECASE)
TOKEN = re.compile(rf"""{FUNCTION.pattern}|"[^"\n]*"|'[^'\n]*'|#\{{|[#$@.\w-]+(?:\(|\s*:)?""", re.IGNORECASE)
TAKES_NAMES = re.compile(r"^(--|[$@])|colou?r|background|border|fill|stroke|outline|shadow", re.IGNORECASE)
# Themes keep a colour's channels in a variable, to wrap them in hsl() or rgb() later.
BARE_HSL = re.compile(r"[\d.]+(deg)?[\s,]+[\d.]+%[\s,]+[\d.]+%")
BARE_RGB = re.compile(r"\d{1,3}[\s,]+\d{1,3}[\s,]+\d{1,3}")
INVISIBLE = re.compile(r"#\w{3}0|#\w{6}00|.*(/|(,[^,]*){2},)\s*0(\.0*)?%?\s*\)")
_ROUNDING = 4 / 255  # between one colour in hex and in whole degrees and per cent


def parse_style_sheet(text: str) -> list[Rgb]:
    """Each colour once, in the order of the sheet."""
    colours: list[Rgb] = []
    declared: dict[str, Rgb] = {}
    for statement, end in STATEMENT.findall(IGNORED.sub(" ", text)):
        name, colon, value = (part.strip() for part in statement.partition(":"))
        if end == "{" or not colon:
            words = QUOTED_COLOUR.findall(statement)
            colours += [colour for word in words if (colour := spelt_colour(word))]
            continue
        for colour in _colours_in(name, value):
            # Palette sites export the same variables over again in other notations.
            before = declared.setdefault(name.lstrip("-$@"), colour)
            same = max(abs(old - new) for old, new in zip(before, colour, strict=True)) <= _ROUNDING
            colours.append(before if same else colour)
    return without_repeats(colours)


def _colours_in(name: str, value: str) -> list[Rgb]:
    if name.startswith("--") and BARE_HSL.fullmatch(value):
        value = f"hsl({value})"
    elif name.startswith("--") and BARE_RGB.fullmatch(value):
        value = f"rgb({value})"
    colours = []
    for token in TOKEN.findall(value):
        word = token[1:-1] if QUOTED_COLOUR.fullmatch(token) else token
        if word.startswith("#") or FUNCTION.fullmatch(word):
            colour = spelt_colour(word)
            if colour is None and word == value and word.startswith("#"):
                raise ColourTransferError(f"The value of {name[-40:]}, {word[:40]!r}, is not a hex colour.")
        else:
            colour = named_colour(word) if TAKES_NAMES.search(name) and "font" not in name else None
        if colour and not INVISIBLE.fullmatch(word):
            colours.append(colour)
    return colours
