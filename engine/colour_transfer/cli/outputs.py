"""Which file each input becomes, settled and checked before anything is written."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..common.disk import describe
from ..common.errors import ColourTransferError
from ..files.pictures.writing import OUTPUT_FORMATS, output_format
from ..files.sequences import ANIMATION_OUTPUTS, VIDEO_OUTPUTS, is_pattern, numbered
from .inputs import Input

# For formats that are only read and may hold more than PNG does.
STAND_INS = {".psd": "tif", ".psb": "tif", ".hdr": "exr"}


class Job(NamedTuple):
    """One picture to a picture; footage to footage or to numbered pictures; or pictures to a video."""

    inputs: list[Input]
    output: Path

    @property
    def writes_video(self) -> bool:
        return self.output.suffix.lower() in VIDEO_OUTPUTS

    @property
    def reads_footage(self) -> bool:
        """An animation is a picture, its first frame, where the output cannot move."""
        first = self.inputs[0]
        moves = (
            self.writes_video or is_pattern(self.output) or self.output.suffix.lower() in ANIMATION_OUTPUTS
        )
        return first.is_video or (first.is_footage and len(self.inputs) == 1 and moves)


def plan_jobs(
    inputs: list[Input], output: str, batch: bool, extension: str | None
) -> tuple[list[Job], Path | None]:
    """The jobs, and the folder to make for them. `batch` says that the inputs were not one plain file."""
    path = Path(output)
    suffix = path.suffix.lower()
    names_a_file = suffix in OUTPUT_FORMATS or suffix in VIDEO_OUTPUTS or is_pattern(path)
    if os.path.isdir(path) or output.endswith(("/", os.sep)) or not suffix or (batch and not names_a_file):
        names = _names_in_folder(inputs, extension)
        jobs = [Job([item], path / name) for item, name in zip(inputs, names, strict=True)]
        _refuse_collisions(jobs)
        return jobs, path
    if extension:
        raise ColourTransferError(f"--format is for writing into a folder, which {output} is not.")
    has_video = any(item.is_video for item in inputs)
    if len(inputs) > 1 and (has_video or not (suffix in VIDEO_OUTPUTS or is_pattern(path))):
        raise ColourTransferError(
            f"Cannot write {len(inputs)} inputs to {output}: give a folder as the output."
        )
    if suffix in VIDEO_OUTPUTS:
        return [Job(inputs, path)], None
    if has_video and not is_pattern(path):
        raise ColourTransferError(
            f"Cannot write a video to {output}: the name must end in {', '.join(VIDEO_OUTPUTS)}, "
            "or be numbered like %04d.png."
        )
    output_format(path)
    if not is_pattern(path):
        return [Job(inputs, path)], None
    is_footage = len(inputs) == 1 and inputs[0].is_footage and not batch
    jobs = [
        Job([item], path if has_video or is_footage else numbered(path, item.frame_number)) for item in inputs
    ]
    _refuse_collisions(jobs)
    return jobs, path.parent


def refuse_overwriting(outputs: Iterable[Path], inputs: Sequence[Path]) -> None:
    """Files are compared by identity, which sees through links and spellings."""
    protected = {_identity(path) for path in inputs} - {None}
    for output in outputs:
        if _identity(output) in protected:
            raise ColourTransferError(f"{output} is one of the inputs; give --overwrite to replace it.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ColourTransferError(f"Cannot make the folder {folder}: {describe(error)}.") from error


def _names_in_folder(inputs: list[Input], extension: str | None) -> list[str]:
    """Where a new ending would take another input's name, the old ending stays in the name."""
    names = [_name_in_folder(item, extension) for item in inputs]
    uses = Counter(map(str.casefold, names))
    return [
        f"{item.path.stem}-{item.path.suffix[1:]}{Path(name).suffix}"
        if uses[name.casefold()] > 1 and name != item.path.name and (item.is_video or not extension)
        else name
        for item, name in zip(inputs, names, strict=True)
    ]


def _name_in_folder(item: Input, extension: str | None) -> str:
    suffix = item.path.suffix.lower()
    if item.is_video:
        return item.path.name if suffix in VIDEO_OUTPUTS else item.path.stem + ".mp4"
    is_still_gif = suffix == ".gif" and item.kind != "animation"  # which has no reason to keep to 256 colours
    if extension is None and suffix in OUTPUT_FORMATS and not is_still_gif:
        return item.path.name
    return f"{item.path.stem}.{extension or STAND_INS.get(suffix, 'png')}"


def substitution_notes(jobs: Iterable[Job], extension: str | None) -> list[str]:
    """What was written into a folder in another format than its own, unasked."""
    changed: dict[tuple[str, str], list[Job]] = {}
    for job in jobs:
        item = job.inputs[0]
        if job.output.suffix != item.path.suffix and (item.is_video or not extension):
            changed.setdefault((item.path.suffix.lower(), job.output.suffix), []).append(job)
    notes = []
    for (old, _), (first, *rest) in changed.items():
        kind = "MP4" if first.writes_video else output_format(first.output).name
        likewise = f"; the other {old} files likewise" if rest else ""
        notes.append(f"{first.inputs[0].path} is written as {kind}, to {first.output}{likewise}.")
    return notes


def _refuse_collisions(jobs: list[Job]) -> None:
    """Names that differ only in case or in how accents are encoded are one file on many disks."""
    taken: dict[str, Job] = {}
    for job in (job for job in jobs if job.inputs[0].kind != "raw"):  # which is refused when it is read
        first = taken.setdefault(unicodedata.normalize("NFC", job.output.name).casefold(), job)
        if first is not job:
            raise ColourTransferError(
                f"{first.inputs[0].path} and {job.inputs[0].path} would both be written to {job.output}."
            )


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
