"""The eight EXIF orientations, which also describe a video's rotation."""

import numpy as np

# To stand a picture upright: whether to transpose it, then the steps along its rows and columns.
TURNS = {
    1: (False, 1, 1),
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


def upright(stored: np.ndarray, orientation: int) -> np.ndarray:
    transpose, down, across = TURNS.get(orientation, TURNS[1])
    return (stored.swapaxes(0, 1) if transpose else stored)[::down, ::across]


def as_stored(shown: np.ndarray, orientation: int) -> np.ndarray:
    return upright(shown, {6: 8, 8: 6}.get(orientation, orientation))
