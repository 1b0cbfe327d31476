"""Looks that follow footage as it changes: fitted often, and smoothed over time within each shot."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ..common.errors import ColourTransferError
from ..core.look import Look, sum_warps
from ..core.pictures import unit_floats
from ..files.video.frames import Frame, Moment

# The smoothing's standard deviation: this share of the length, within so many frames and seconds.
_SHARE_OF_LENGTH, _FEWEST_FRAMES, _MOST_SECONDS = 0.05, 2.5, 0.25
_FITS_PER_DEVIATION, _REACH = 2.5, 3.5
# A cut changes the picture by this share of white at least, and this many times more than nearby frames do.
_LEAST_CUT, _CUT_FACTOR, _NEARBY = 0.04, 3, 5
_THUMBNAIL_SIDE, _BLOCK = 8, 8


class MovingLooks:
    """`fit` gives a frame its own looks, one for each palette."""

    def __init__(self, frames: Iterable[Frame], fit: Callable[[Frame], list[Look]]) -> None:
        self._numbers: list[int] = []
        self._looks: list[list[Look]] = []
        changes: list[float] = []
        sudden, before, failure = [], None, None
        for frame in frames:
            number, timeline = frame.moment
            self._deviation = _deviation(timeline)
            now = _thumbnail(frame)
            changes.append(0 if before is None else float(np.abs(now - before).mean()))
            if _stands_out(changes[-1], changes[max(1, len(changes) - 1 - _NEARBY) : -1]):
                sudden.append(number)
            due = not self._numbers or number - self._numbers[-1] >= self._deviation // _FITS_PER_DEVIATION
            if due or number in (len(timeline) - 1, *sudden[-1:]):
                try:
                    self._looks.append(fit(frame))
                    self._numbers.append(number)
                except (
                    ColourTransferError
                ) as error:  # such as a wholly transparent frame, which its neighbours serve
                    failure = failure or error
            before = now
        if not self._looks:
            raise failure or ColourTransferError("The video has no frames.")
        self._cuts = [
            number
            for number in sudden
            if _stands_out(
                changes[number], changes[max(1, number - _NEARBY) : number] + changes[number + 1 :][:_NEARBY]
            )
        ]

    def at(self, moment: Moment) -> list[Look]:
        """A straight line through the nearby fits: unlike their mean, it does not lag at a shot's ends."""
        shot = bisect_right(self._cuts, moment.number)
        first = max(moment.number - _REACH * self._deviation, self._cuts[shot - 1] if shot else 0)
        last = min([moment.number + _REACH * self._deviation, *self._cuts[shot : shot + 1]])
        near = slice(bisect_left(self._numbers, first), bisect_left(self._numbers, last))
        if near.stop - near.start < 2:
            nearest = int(np.abs(np.array(self._numbers) - moment.number).argmin())
            return self._looks[near.start if near.stop > near.start else nearest]
        offsets = (np.array(self._numbers[near]) - moment.number) / self._deviation
        weights = np.exp(-(offsets**2) / 2)
        weights /= weights.sum()
        centre = weights @ offsets
        weights *= 1 - centre * (offsets - centre) / (weights @ (offsets - centre) ** 2)
        return [
            replace(
                looks[0],
                warps=sum_warps([(share, look.warps) for share, look in zip(weights, looks, strict=True)]),
            )
            for looks in zip(*self._looks[near], strict=True)
        ]


def _deviation(timeline: Sequence[float]) -> float:
    """In frames."""
    rate = (len(timeline) - 1) / (timeline[-1] or 1)
    return max(_FEWEST_FRAMES, min(_SHARE_OF_LENGTH * len(timeline), _MOST_SECONDS * rate))


def _thumbnail(frame: Frame) -> np.ndarray:
    pixels, side = frame.picture.pixels, _THUMBNAIL_SIDE * _BLOCK
    rows, columns = (np.arange(side) * length // side for length in pixels.shape[:2])
    picked = np.nan_to_num(unit_floats(pixels[np.ix_(rows, columns)][..., :3])).clip(0, 1)
    return picked.reshape(_THUMBNAIL_SIDE, _BLOCK, _THUMBNAIL_SIDE, _BLOCK, 3).mean(axis=(1, 3))


def _stands_out(change: float, others: Sequence[float]) -> bool:
    return change > max(_LEAST_CUT, _CUT_FACTOR * median(others or [0]))
