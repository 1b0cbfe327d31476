"""Which pixels the engine needs, so that an editor sending only those gets the API's exact result."""

from __future__ import annotations

FIT_PIXELS = 2_100_000
GUIDE_SIDE = 720

# Regrain reads its neighbours. A strip matches the whole picture if it is sent with this many rows
# above and below, and if the first row sent is a multiple of REGRAIN_ALIGNMENT.
REGRAIN_MARGIN = 96
REGRAIN_ALIGNMENT = 8


def fit_step(width: int, height: int) -> int:
    """A fit sees every step-th pixel of every step-th row, starting with the first."""
    step = 1
    while -(-width // step) * -(-height // step) > FIT_PIXELS:
        step += 1
    return step


def guide_step(width: int, height: int) -> int:
    """Masks that follow edges are found from every step-th pixel of every step-th row."""
    return -(-max(width, height) // GUIDE_SIDE)
