"""Draws the colours that a fit sees from a picture."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import ColourTransferError
from ...common.geometry import fit_step
from ..colour.convert import linear_to_working, to_linear
from ..colour.icc import ProfileLike, read_profile
from ..colour.profile import NAMED_PROFILES, SRGB
from ..kernels.grouping import gather_cells
from ..masks.stacking import check_mask, coverage
from ..pictures import check_picture, full_scale

_MOST_SAMPLES = 250_000
_ENOUGH_SAMPLES = 20_000
_ROUNDING = 0.012  # of a colour's brightest channel, in linear light
_CELL_LEVELS = 4.0  # the side of a histogram's cell
_LARGEST_VALUE = 65504  # of a half float; anything beyond is taken for damage
_LOWEST_LIGHT = -2  # in linear sRGB; ProPhoto's corners lie within it
_AUTHORS_WIDTH, _AUTHORS_HEIGHT = 350, 300
_SRGB_TO_PROPHOTO = np.linalg.inv(NAMED_PROFILES["prophoto"].matrix).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Sample:
    """A picture to take colours from. `region` weights its pixels, as a mask would."""

    pixels: np.ndarray
    profile: ProfileLike = None
    region: np.ndarray | None = None

    def checked(self, role: str) -> "Sample":
        pixels = check_picture(self.pixels, role)
        region = check_mask(self.region, pixels, f"{role}'s region")
        if isinstance(region, float):
            return Sample(
                pixels, read_profile(self.profile), None if region else np.zeros(pixels.shape[:2], bool)
            )
        return Sample(pixels, read_profile(self.profile), region)

    def every(self, step: int) -> "Sample":
        region = None if self.region is None else self.region[::step, ::step]
        return Sample(self.pixels[::step, ::step], self.profile, region)

    def thinned(self) -> "Sample":
        """The pixels that an editor sends for a fit."""
        return self.every(fit_step(self.pixels.shape[1], self.pixels.shape[0]))

    def visible_part(self) -> tuple["Sample", np.ndarray]:
        """The thinned picture and its weights, or the whole if thinning misses all that is visible."""
        thinned = self.thinned()
        weights = thinned.weights()
        return (thinned, weights) if weights.any() else (self, self.weights())

    def weights(self) -> np.ndarray:
        """H x W: alpha times region, and 0 where the colour is not a number."""
        weights = np.ones(self.pixels.shape[:2], np.float32) if self.region is None else coverage(self.region)
        if self.pixels.shape[2] == 4:
            weights *= coverage(self.pixels[..., 3])
        if self.pixels.dtype.kind == "f":
            for channel in range(3):
                weights *= np.abs(self.pixels[..., channel]) < _LARGEST_VALUE
        return weights


class Cloud(NamedTuple):
    """N x 3 colours, and weights that add up to 1."""

    colours: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, colours: np.ndarray, weights: np.ndarray | None = None) -> "Cloud":
        weights = np.ones(len(colours)) if weights is None else weights
        return cls(np.ascontiguousarray(colours, float), weights / weights.sum(dtype=float))

    def spread(self) -> float:
        """The root-mean-square distance from the mean colour."""
        return float(np.sqrt((self.weights @ (self.colours - self.weights @ self.colours) ** 2).sum()))


def working_colours(pixels: np.ndarray, profile: ProfileLike, role: str) -> np.ndarray:
    """... x channels pixels as ... x 3 float32 in the working space.

    A target's colours are dimmed into the warp's grid, as they are when recoloured. A palette's are
    dimmed only if they are too bright for even a wide gamut.
    """
    planes = np.empty((3, *pixels.shape[:-1]), np.float32)
    colours = np.moveaxis(planes, 0, -1)
    for channel in range(3):
        planes[channel] = pixels[..., channel]
    if read_profile(profile) == SRGB and (pixels.dtype.kind == "u" or 0 <= planes.min() <= planes.max() <= 1):
        planes *= 255 / full_scale(pixels.dtype)
        return colours
    linear = to_linear(colours / full_scale(pixels.dtype), read_profile(profile))
    if pixels.dtype == np.uint8:
        # Rounding scatters a colour on sRGB's edge many levels past it, since the curve is steep there.
        doubt = _ROUNDING * np.maximum(np.maximum(linear[..., 0], linear[..., 1]), linear[..., 2])[..., None]
        linear = np.where(linear < 0, np.minimum(linear + doubt, 0), linear)
    judged = linear if role == "target" else linear @ _SRGB_TO_PROPHOTO.T
    brightest = np.maximum(np.maximum(judged[..., 0], judged[..., 1]), np.maximum(judged[..., 2], 1))
    return linear_to_working(np.maximum(linear / brightest[..., None], _LOWEST_LIGHT))


def colour_cloud(sample: Sample, role: str) -> Cloud:
    """A fine histogram of the visible pixels, in the working space."""
    thinned, step = sample.thinned(), 1
    while thinned.pixels[..., 0].size > _MOST_SAMPLES * step**2:
        step += 2  # an even step would see half of a dither pattern
    chosen = thinned.every(step)
    weights = chosen.weights()
    if np.count_nonzero(weights) < (_ENOUGH_SAMPLES if step > 1 else 1):
        chosen, weights = sample.visible_part()
    if not weights.any():
        cause = (
            "is wholly transparent" if sample.region is None else "has no visible pixel in the chosen region"
        )
        raise ColourTransferError(f"The {role} {cause}, so there are no colours to read from it.")
    pixels = chosen.pixels
    if not weights.all():
        visible = np.flatnonzero(weights)
        places = np.unravel_index(visible[:: len(visible) // _MOST_SAMPLES + 1], weights.shape)
        pixels, weights = pixels[places], weights[places]
    _, cloud = histogram(working_colours(pixels, sample.profile, role), weights)
    return cloud


def shrunk_cloud(sample: Sample, role: str) -> Cloud:
    """As `colour_cloud`, of the picture averaged down to the size that the authors' code clusters."""
    from PIL import Image

    weights = sample.thinned().weights()
    if not weights.any():
        return colour_cloud(sample, role)
    sample = sample.thinned()
    colours = working_colours(np.where(weights[..., None] > 0, sample.pixels, 0), sample.profile, role)
    size = min(weights.shape[1], _AUTHORS_WIDTH), min(weights.shape[0], _AUTHORS_HEIGHT)
    *sums, total = (
        np.asarray(Image.fromarray(plane * weights).resize(size, Image.Resampling.BILINEAR))
        for plane in (*np.moveaxis(colours, -1, 0), 1)
    )
    visible = total > 0
    return histogram(np.dstack(sums)[visible] / total[visible, None], total[visible])[1]


def histogram(colours: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, Cloud]:
    """The cell of each working-space colour, and the cells' mean colours and weights."""
    planes = np.ascontiguousarray(np.moveaxis(colours, -1, 0), np.float32).reshape(3, -1)
    cells, means, totals = gather_cells(planes, weights.astype(float).ravel(), _CELL_LEVELS)
    return cells, Cloud.of(means, totals)
