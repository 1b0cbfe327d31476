"""Finds the colours of skin, in the faces that scikit-image's frontal cascade detects.

A quick, coarse search proposes faces. Each one that has the colour of skin is then searched closely, where
a real face is found many times over and a chance pattern is not.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..colour.convert import to_space, to_srgb8
from .clustering import min_variance
from .sampling import Cloud, Sample, histogram, working_colours

_LONGEST_SIDE = 720
_WINDOW = 24  # pixels; the cascade's own size, and so the smallest face
_SEARCHES = ((0, 720), (25, 300), (-25, 300))  # degrees of tilt and longest side, tried until one succeeds
_MOST_PROPOSALS = 40
_CLOSE_UP, _MARGIN = 44, 1.6  # a proposal is enlarged to this many pixels, in a crop this many times as wide
_VOTES, _COLOURLESS_VOTES = 8, 30  # a face that lacks the colour of skin has to be the clearer
_SKIN_HUES, _SKIN_CHROMAS = (5, 85), (5, 55)  # in CIELAB, for every complexion
_OVAL_CENTRE, _OVAL_RADII = (0.55, 0.5), (0.42, 0.34)  # down and across the cascade's square
_STRAY = 14.0  # in (a*, b*) from the face's median: what is much further is hair, glasses or background
_SKIN_COLOURS = 48


class _Square(NamedTuple):
    row: float  # of its centre
    column: float
    side: float


def small_picture(target: Sample) -> Sample:
    """A copy of enough of the target to find faces in. A face counts whatever region is being fitted."""
    thinned = target.thinned()
    small = thinned.every(-(-max(thinned.pixels.shape[:2]) // _LONGEST_SIDE))
    return Sample(small.pixels.copy(), small.profile)


def skin_colours(picture: Sample) -> Cloud | None:
    """Working-space colours, to which every face gives the same weight; or None if there is no face."""
    from PIL import Image

    shown = to_srgb8(picture.pixels, picture.profile)
    shown[picture.weights() == 0] = 0
    whole = Image.fromarray(shown[..., :3])
    for tilt, side in _SEARCHES:
        image = whole.copy()
        image.thumbnail((side, side))
        if faces := list(_faces(image.rotate(tilt, Image.Resampling.BILINEAR, expand=True))):
            colours, weights = (np.concatenate(parts) for parts in zip(*faces, strict=True))
            return min_variance(histogram(colours, weights)[1], _SKIN_COLOURS)
    return None


def _faces(image: Any) -> Iterator[Cloud]:
    grey = image.convert("L")
    proposals = sorted(_detect(grey, _WINDOW, 1.2, 1.5, 1), key=lambda square: -square.side)
    for proposal in proposals[:_MOST_PROPOSALS]:
        close_up = _crop(image, proposal, _MARGIN, round(_CLOSE_UP * _MARGIN))
        votes = _VOTES if _is_skin(_oval(image, proposal)) else _COLOURLESS_VOTES
        if found := _detect(close_up.convert("L"), round(_CLOSE_UP * 0.7), 1.08, 1, votes):
            yield _skin(_oval(close_up, found[0]))


def _detect(grey: Any, smallest: int, growth: float, stride: float, votes: int) -> list[_Square]:
    if min(grey.size) <= smallest:
        return []
    found = _cascade().detect_multi_scale(
        np.asarray(grey, np.float32) / 255, growth, stride, (smallest,) * 2, (min(grey.size),) * 2, votes
    )
    return [_Square(f["r"] + f["height"] / 2, f["c"] + f["width"] / 2, f["width"]) for f in found]


@cache
def _cascade() -> Any:
    from skimage import data, feature

    return feature.Cascade(data.lbp_frontal_face_cascade_filename())


def _crop(image: Any, square: _Square, margin: float, pixels: int) -> Any:
    box = np.array([square.column, square.row] * 2) + np.array([-1, -1, 1, 1]) * square.side * margin / 2
    return image.crop(tuple(box.round())).resize((pixels, pixels))


def _oval(image: Any, face: _Square) -> np.ndarray:
    """The working-space colours from brow to chin and from cheek to cheek."""
    places = (np.moveaxis(np.indices((_CLOSE_UP,) * 2), 0, -1) + 0.5) / _CLOSE_UP
    inside = np.linalg.norm((places - _OVAL_CENTRE) / _OVAL_RADII, axis=2) < 1
    return working_colours(np.asarray(_crop(image, face, 1, _CLOSE_UP))[inside], None, "target")


def _is_skin(colours: np.ndarray) -> bool:
    a, b = np.median(to_space(colours, "lab")[:, 1:], axis=0)
    hue, chroma = np.degrees(np.arctan2(b, a)), np.hypot(a, b)
    return bool(_SKIN_HUES[0] < hue < _SKIN_HUES[1] and _SKIN_CHROMAS[0] < chroma < _SKIN_CHROMAS[1])


def _skin(colours: np.ndarray) -> Cloud:
    tints = to_space(colours, "lab")[:, 1:]
    strays = np.linalg.norm(tints - np.median(tints, axis=0), axis=1) / _STRAY
    return Cloud.of(colours, 1 / (1 + strays**4))
