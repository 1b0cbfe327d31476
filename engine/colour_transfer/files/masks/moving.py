"""A mask over time: one picture, a series of pictures or a video."""

from pathlib import Path

from ..sequences import media_kind, series
from ..video.frames import Moment, number_at
from ..video.opening import open_clip
from .still import Mask, grey_mask, read_mask


def mask_files(path: Path) -> list[Path]:
    return series(path, ("picture", "animation"), "pictures") or [path]


class MovingMask:
    """If it is a video, reading a frame opens it."""

    def __init__(self, path: Path, invert: bool) -> None:
        self._path, self._invert = path, invert
        self._files = mask_files(path)
        self._clip = open_clip(path, managed=False) if media_kind(path) in ("video", "animation") else None
        self._count = len(self._clip.timeline if self._clip else self._files)
        self._number, self._mask = 0, self._read(0)
        self.close()

    def close(self) -> None:
        if self._clip:
            self._clip.close()

    def at(self, moment: Moment) -> Mask:
        number = min(self._number_at(moment), self._count - 1)
        if number != self._number:
            self._number, self._mask = number, self._read(number)
        return self._mask

    def notes_at(self, moment: Moment) -> list[str]:
        if 1 < self._count <= self._number_at(moment):
            return [f"The mask {self._path} ends early, so its last frame is held."]
        return []

    def _number_at(self, moment: Moment) -> int:
        return number_at(moment, self._clip.timeline, self._clip.rate) if self._clip else moment.number

    def _read(self, number: int) -> Mask:
        if self._clip:
            mask = grey_mask(self._clip.frame_at(number).upright_pixels, "rgb", str(self._path))
        else:
            mask = read_mask(self._files[number])
        return mask.inverted() if self._invert else mask
