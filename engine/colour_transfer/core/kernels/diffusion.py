"""The steps of regraining. Pictures are 3 x H x W with white at 1, and `usable` is H x W of 0 or 1."""

import numpy as np
from numba import float32, int64

from .compiler import array, kernel, pasted, stage
from .vector_maths import f32, larger, smaller

PLANE, PLANES = array(float32, 2), array(float32, 3)
NEW_PLANE, NEW_PLANES = array(float32, 2, writable=True), array(float32, 3, writable=True)

# Flat areas may drift from the transfer's colour to keep the original's smoothness; edges may not.
_EDGE, _LEAST_FIDELITY = 20 / 255, 0.02  # the gradient at which a pixel is held fully, and the least hold
_COUPLING, _LOOSENING = 30.0, 12 / 255  # between neighbours in flat areas, and the gradient that halves it
_DAMPING = 0.8


@pasted
def _halve_row(upper: np.ndarray, lower: np.ndarray, half: np.ndarray) -> None:
    for x in range(len(upper) // 2):
        half[x] = ((upper[2 * x] + lower[2 * x]) + (upper[2 * x + 1] + lower[2 * x + 1])) * f32(0.25)
    if len(upper) % 2:
        half[-1] = (upper[-1] + lower[-1]) * f32(0.5)


@kernel(PLANE, NEW_PLANE)
def halve(plane: np.ndarray, half: np.ndarray) -> None:
    """Means of 2 x 2. A last odd row or column is repeated."""
    for y in range(len(half)):
        _halve_row(plane[2 * y], plane[min(2 * y + 1, len(plane) - 1)], half[y])


@stage
def _double(half: np.ndarray, padded: np.ndarray) -> None:
    row = padded[1:-1]
    for x in range(len(row) // 2):
        row[2 * x] = row[2 * x + 1] = half[x]
    padded[0], padded[-2], padded[-1] = half[0], half[-1], half[-1]


@stage
def _pad(row: np.ndarray, padded: np.ndarray) -> None:
    for x in range(len(row)):
        padded[x + 1] = row[x]
    padded[0], padded[-1] = row[0], row[-1]


@stage
def _couple(
    original: np.ndarray,
    usable: np.ndarray,
    y: int,
    scale: f32,
    scratch: np.ndarray,
    hold: np.ndarray,
    coupling: np.ndarray,
) -> None:
    """One row's fidelity, and its padded coupling, from the original's gradient."""
    for x in range(len(hold)):
        hold[x] = 0
    for plane in original:
        above, below = plane[max(y - 1, 0)], plane[min(y + 1, len(plane) - 1)]
        _pad(plane[y], scratch)
        for x in range(len(hold)):
            across, down = scratch[x + 2] - scratch[x], below[x] - above[x]
            hold[x] += across * across + down * down
    counts = usable[y]
    for x in range(len(hold)):
        squared = hold[x] * scale * scale
        coupling[x + 1] = (
            counts[x] * f32(_COUPLING) * scale * scale / (f32(1) + squared * f32(_LOOSENING**-2))
        )
        hold[x] = smaller(larger(np.sqrt(squared) * f32(1 / _EDGE), f32(_LEAST_FIDELITY)), f32(1))
    coupling[0], coupling[-1] = coupling[1], coupling[-2]


@stage
def _weigh(
    upper: np.ndarray, level: np.ndarray, lower: np.ndarray, hold: np.ndarray, weights: np.ndarray
) -> None:
    """A sweep's shares of the wanted value and of the west, east, north and south neighbours."""
    goal, to_west, to_east, to_north, to_south = weights[0], weights[1], weights[2], weights[3], weights[4]
    for x in range(len(hold)):
        to_west[x], to_east[x] = smaller(level[x + 1], level[x]), smaller(level[x + 1], level[x + 2])
    for x in range(len(hold)):
        to_north[x], to_south[x] = smaller(level[x + 1], upper[x + 1]), smaller(level[x + 1], lower[x + 1])
    for x in range(len(hold)):
        goal[x] = f32(_DAMPING) / (hold[x] + to_west[x] + to_east[x] + to_north[x] + to_south[x])
    for side in range(1, 5):
        row = weights[side]
        for x in range(len(hold)):
            row[x] *= goal[x]
    for x in range(len(hold)):
        goal[x] *= hold[x]


@stage
def _sweep(
    above: np.ndarray,
    here: np.ndarray,
    below: np.ndarray,
    wanted: np.ndarray,
    weights: np.ndarray,
    new: np.ndarray,
) -> None:
    goal, west, east, north, south = weights[0], weights[1], weights[2], weights[3], weights[4]
    for x in range(len(wanted)):
        sideways = f32(1 - _DAMPING) * here[x + 1] + west[x] * here[x] + east[x] * here[x + 2]
        new[x + 1] = sideways + goal[x] * wanted[x] + north[x] * above[x + 1] + south[x] * below[x + 1]
    new[0], new[-1] = new[1], new[-2]


@kernel(PLANES, PLANES, NEW_PLANES, PLANE, float32, int64)
def relax(
    start: np.ndarray, wanted: np.ndarray, original: np.ndarray, usable: np.ndarray, scale: f32, sweeps: int
) -> None:
    """Damped Jacobi sweeps on fidelity (v - wanted) = div(coupling grad v), from a whole or halved `start`.

    At full size, where `scale` is 1, v is added to `original`; at a smaller one it takes its place. A sweep
    reaches one pixel, so each can follow one row behind the last, and the rows in hand stay in the cache.
    """
    height, width = usable.shape
    last, kept = height - 1, f32(1 if scale == 1 else 0)
    rows = np.empty((sweeps + 1, 3, 3, width + 2), np.float32)  # by sweeps done, channel and row
    weights = np.empty((sweeps, 5, width), np.float32)
    couplings, holds = np.empty((3, width + 2), np.float32), np.empty((2, width), np.float32)
    scratch = np.empty(width + 2, np.float32)
    for front in range(height + sweeps):
        if front < height:
            _couple(original, usable, front, scale, scratch, holds[front % 2], couplings[front % 3])
            for channel in range(3):
                if start.shape == wanted.shape:
                    _pad(start[channel, front], rows[0, channel, front % 3])
                else:
                    _double(start[channel, front // 2], rows[0, channel, front % 3])
        for done in range(max(front - height, 0), min(front, sweeps)):
            y = front - 1 - done
            up, at, down, own = max(y - 1, 0) % 3, y % 3, min(y + 1, last) % 3, weights[y % sweeps]
            if done == 0:
                _weigh(couplings[up], couplings[at], couplings[down], holds[y % 2], own)
            for channel in range(3):
                old, new = rows[done, channel], rows[done + 1, channel, at]
                _sweep(old[up], old[at], old[down], wanted[channel, y], own, new)
                if done == sweeps - 1:
                    result = original[channel, y]
                    for x in range(width):
                        result[x] = kept * result[x] + new[x + 1]


@kernel(NEW_PLANES, NEW_PLANES, NEW_PLANE)
def to_change(before: np.ndarray, after: np.ndarray, usable: np.ndarray) -> None:
    """Takes `before` from `after`. What is no number is not usable, and what is not usable becomes 0."""
    counts = usable.ravel()
    for channel in range(3):
        old = before[channel].ravel()
        for i in range(len(counts)):
            counts[i] = counts[i] if abs(old[i]) < f32(1e4) else f32(0)
    for channel in range(3):
        old, new = before[channel].ravel(), after[channel].ravel()
        for i in range(len(counts)):
            new[i], old[i] = (new[i] - old[i], old[i]) if counts[i] > 0 else (f32(0), f32(0))


@kernel(NEW_PLANE, PLANE, PLANE)
def settle(colours: np.ndarray, transfer: np.ndarray, change: np.ndarray) -> None:
    """Keeps 3 x N colours within 0..1 or the transfer's own. Where that changed nothing, it stays."""
    red, green, blue = change[0], change[1], change[2]
    for channel in range(3):
        new, plain = colours[channel], transfer[channel]
        for i in range(len(new)):
            kept = smaller(larger(new[i], smaller(plain[i], f32(0))), larger(plain[i], f32(1)))
            new[i] = kept if abs(red[i]) + abs(green[i]) + abs(blue[i]) > 0 else plain[i]
