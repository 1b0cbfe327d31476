"""Drawn landscapes, whose true parts are known."""

import numpy as np
from scipy import ndimage


def skyline(seed, height=160, width=240):
    """True in the sky, above a row of towers."""
    towers = np.random.default_rng(seed).uniform(0.35, 0.55, 8)[np.arange(width) * 8 // width]
    return np.arange(height)[:, None] < towers * height


def landscape(sky, zenith, horizon, ground, seed=0):
    down = np.linspace(0, 2, len(sky))[:, None, None]
    grain = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=sky.shape), 1)[..., None]
    above, below = np.add(zenith, down * np.subtract(horizon, zenith)), np.multiply(ground, 1 + 0.7 * grain)
    return np.where(sky[..., None], above, below).clip(0, 255).astype(np.uint8)


def hasty(mask):
    """Its outline strays by up to 3 % of the picture."""
    size = max(mask.shape)
    rows, columns = np.indices(mask.shape)
    places = rows + 0.03 * size * np.sin(17 * columns / size), columns + 0.02 * size * np.cos(9 * rows / size)
    return ndimage.map_coordinates(mask.astype(np.float32), places, order=1, mode="nearest")


SKY = skyline(1)
DAY = landscape(SKY, (90, 140, 220), (170, 200, 235), (80, 110, 50))
DUSK = landscape(skyline(2), (200, 90, 60), (240, 150, 80), (50, 40, 80), 1)
