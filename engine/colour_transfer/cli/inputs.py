"""The pictures and videos that a command's arguments stand for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ..common.errors import ColourTransferError
from ..files.pictures.reading import read_image
from ..files.sequences import existing_frames, is_pattern, list_folder, media_kind
from ..files.video.frames import Frame, Moment
from ..files.video.opening import open_clip
from .messages import report_notes


class Input(NamedTuple):
    """A video, or a picture with its place in the series that all the pictures make."""

    path: Path
    moment: Moment | None  # None for a video
    frame_number: int = 1  # for a numbered output

    @property
    def is_video(self) -> bool:
        return self.moment is None

    def read(self, profile: bytes | None) -> Frame:
        return Frame(read_image(self.path, profile), str(self.path), self.moment or Moment())

    @contextmanager
    def sampled_frames(self, count: int, profile: bytes | None) -> Iterator[Iterator[Frame]]:
        if self.is_video:
            with open_clip(self.path, profile) as clip:
                yield map(clip.frame_at, clip.spread(count))
        else:
            yield iter([self.read(profile)])


def find_inputs(arguments: Sequence[Path], rate: Fraction = Fraction(24)) -> list[Input]:
    numbers: dict[Path, int | None] = {}  # which also drops a file that is named twice
    for argument in arguments:
        if is_pattern(argument):
            numbers |= {path: number for number, path in existing_frames(argument).items()}
        else:
            numbers |= dict.fromkeys(_footage_in(argument) if argument.is_dir() else [argument])
    videos = {path for path in numbers if media_kind(path) == "video"}
    pictures = {path: place for place, path in enumerate(path for path in numbers if path not in videos)}
    timeline = [float(place / rate) for place in pictures.values()]
    return [
        Input(path, None)
        if path in videos
        else Input(path, Moment(pictures[path], timeline), pictures[path] + 1 if number is None else number)
        for path, number in numbers.items()
    ]


def _footage_in(folder: Path) -> list[Path]:
    kinds = {path: media_kind(path) for path in list_folder(folder)}
    others = [path.name for path, kind in kinds.items() if kind is None]
    if len(others) == len(kinds):
        raise ColourTransferError(f"There are no pictures or videos in {folder}.")
    if others:
        more = f" and {len(others) - 3} more" if len(others) > 3 else ""
        report_notes(
            [f"Passing over what is not a known picture or video in {folder}: {', '.join(others[:3])}{more}."]
        )
    return [path for path, kind in kinds.items() if kind]
