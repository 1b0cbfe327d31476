"""One frame of a video or of a series of pictures, and where in time it stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..pictures.orientation import upright
from ..pictures.picture import Picture


class Moment(NamedTuple):
    number: int = 0  # of the frame, from 0
    timeline: Sequence[float] = (0.0,)  # every frame's time in seconds, from 0

    @property
    def seconds(self) -> float:
        return self.timeline[min(self.number, len(self.timeline) - 1)]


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
