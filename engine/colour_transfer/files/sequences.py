"""Finding footage: folders, numbered sequences such as shot_%04d.png, and which files are video."""

import glob
import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import BinaryIO

from ..common.disk import describe
from ..common.errors import ColourTransferError
from ..common.file_kinds import PICTURE_SUFFIXES, VIDEO_SUFFIXES
from .kinds import kind_of
from .video.animation import is_animation

FRAME_NUMBER = re.compile(r"%(0\d)?d")
VIDEO_OUTPUTS = {".mp4": "mp4", ".m4v": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm"}
ANIMATION_OUTPUTS = (".gif", ".webp", ".png", ".apng")
WILDCARD = re.compile(r"[*?]|\[.+\]")


def media_kind(path: Path) -> str | None:
    """ "picture", "animation", "video", "raw" or None.

    By content, else by extension, so that a damaged file gets reported.
    """
    if os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as stream:
            kind = kind_of(stream, path.name)
            if kind and kind.family in ("picture", "video", "raw"):
                return "animation" if is_animation(stream) else kind.family
            if kind:  # its name may still claim more, and reading it will say what it is
                return "picture" if path.suffix.lower() in (*PICTURE_SUFFIXES, *VIDEO_OUTPUTS) else None
    suffix = path.suffix.lower()
    return "picture" if suffix in PICTURE_SUFFIXES else "video" if suffix in VIDEO_SUFFIXES else None


def is_footage(stream: BinaryIO, name: str) -> bool:
    kind = kind_of(stream, name)
    if kind is None:
        return Path(name).suffix.lower() in VIDEO_SUFFIXES
    return kind.family == "video" or is_animation(stream)


def is_wildcard(path: Path) -> bool:
    """Windows's shells leave these to the program, as any shell does when they are quoted."""
    return bool(WILDCARD.search(str(path))) and not os.path.exists(path)


def matching(wildcard: Path) -> list[Path]:
    """In natural order. Case is ignored where nothing matches otherwise, since cameras write .JPG."""
    literal = next((folder for folder in wildcard.parents if os.path.isdir(folder)), Path())
    pattern = str(wildcard.relative_to(literal))
    any_case = re.sub(
        r"\[.+?\]|([A-Za-z])", lambda m: f"[{m[1]}{m[1].swapcase()}]" if m[1] else m[0], pattern
    )
    for attempt in (pattern, any_case):
        paths = (literal / name for name in glob.glob(attempt, root_dir=literal, recursive=True))
        if files := [path for path in paths if not path.is_dir()]:
            return sorted(files, key=_natural_order)
    raise ColourTransferError(f"No file matches {wildcard}.")


def is_pattern(path: Path) -> bool:
    return bool(FRAME_NUMBER.search(path.name)) and not os.path.exists(path)


def numbered(pattern: Path, number: int) -> Path:
    return pattern.with_name(FRAME_NUMBER.sub(lambda field: field[0] % number, pattern.name, count=1))


def existing_frames(pattern: Path) -> dict[int, Path]:
    """By frame number, in order."""
    before, _, after = FRAME_NUMBER.split(pattern.name, maxsplit=1)
    name = re.compile(re.escape(before) + r"(\d+)" + re.escape(after))
    matches = ((name.fullmatch(path.name), path) for path in list_folder(pattern.parent))
    frames = {
        int(match[1]): path for match, path in matches if match and numbered(pattern, int(match[1])) == path
    }
    if not frames:
        raise ColourTransferError(f"No file matches {pattern}.")
    return dict(sorted(frames.items()))


def series(path: Path, kinds: Collection[str] | None, described: str) -> list[Path]:
    """The files that a numbered name, a wildcard or a folder stands for; none for any other path.

    Of a folder, those of these `kinds`, or of any that is known.
    """
    if is_pattern(path):
        return list(existing_frames(path).values())
    if is_wildcard(path):
        return matching(path)
    if not path.is_dir():
        return []
    found = ((file, media_kind(file)) for file in list_folder(path))
    if files := [file for file, kind in found if kind and (kinds is None or kind in kinds)]:
        return files
    raise ColourTransferError(f"There are no {described} in {path}.")


def list_folder(folder: Path) -> list[Path]:
    """Its visible files, but not backups, with 2.png before 10.png."""
    try:
        files = [path for path in folder.iterdir() if not path.name.startswith(".") and not path.is_dir()]
    except OSError as error:
        raise ColourTransferError(f"Cannot read {folder}: {describe(error)}.") from error
    return sorted((path for path in files if not path.name.endswith("~")), key=_natural_order)


def _natural_order(path: Path) -> tuple[str, Path]:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), str(path).lower()), path
