"""Single colours as people write them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.errors import ColourTransferError

Colour = str | Sequence[float]

_HEX = re.compile(r"#?([0-9a-f]{3}|[0-9a-f]{6})", re.IGNORECASE)
# sRGB's straight toe puts ProPhoto's green near -9.4, so a real colour can lie this far out.
_LIMIT = 16.0


def parse_colour(colour: Colour) -> tuple[float, float, float]:
    """Reads "#rrggbb", "#rgb" or three numbers as sRGB in 0..1, or beyond it for colours outside sRGB."""
    if isinstance(colour, str):
        if match := _HEX.fullmatch(colour.strip()):
            digits = match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1])
            red, green, blue = (level / 255 for level in bytes.fromhex(digits))
            return red, green, blue
    elif isinstance(colour, np.ndarray):
        return parse_colour(colour.tolist())
    elif isinstance(colour, list | tuple) and len(colour) == 3 and all(map(_is_channel, colour)):
        red, green, blue = map(float, colour)
        return red, green, blue
    raise ColourTransferError(
        f"{repr(colour)[:40]} is not a colour: write it as #rrggbb, or as three numbers from 0 to 1."
    )


def _is_channel(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and bool(-_LIMIT <= value <= _LIMIT)


def format_colour(levels: np.ndarray) -> str:
    """The nearest "#rrggbb" to three sRGB levels in 0..255."""
    return "#" + bytes(np.clip(np.rint(levels), 0, 255).astype(np.uint8)).hex()
