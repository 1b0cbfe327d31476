"""One frame of a video or of a series of pictures, and where in time it stands."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..pictures.orientation import upright
from ..pictures.picture import Picture

# Matroska rounds timestamps to the millisecond.
SAME_TIME = 0.002


class Moment(NamedTuple):
    number: int = 0  # of the frame, from 0
    timeline: Sequence[float] = (0.0,)  # every frame's time in seconds, from 0

    @property
    def seconds(self) -> float:
        return self.timeline[min(self.number, len(self.timeline) - 1)]


def number_at(moment: Moment, timeline: Sequence[float], rate: Fraction) -> int:
    """Another clip's frame for the moment: by number if it has as many, else by time, even past its end."""
    if len(timeline) == len(moment.timeline):
        return moment.number
    if moment.seconds + SAME_TIME >= timeline[-1] + 1 / rate:
        return len(timeline)
    return bisect_right(timeline, moment.seconds + SAME_TIME) - 1


@dataclass(frozen=True)
class Frame:
    """A video's pixels stay as they are stored; `orientation` says how players turn them."""

    picture: Picture
    name: str
    moment: Moment
    orientation: int = 1
    pixel_aspect: float = 1.0  # of the upright frame
    native: Any = None  # PyAV's frame, whose memory the pixels share

    @property
    def upright_pixels(self) -> np.ndarray:
        return upright(self.picture.pixels, self.orientation)
