"""Finding footage: folders, numbered sequences such as shot_%04d.png, and which files are video."""

import os
import re
from pathlib import Path

from ..common.disk import describe
from ..common.errors import ColourTransferError
from .pictures.reading import image_format
from .pictures.writing import OUTPUT_FORMATS

FRAME_NUMBER = re.compile(r"%(0\d)?d")
VIDEO_OUTPUTS = {".mp4": "mp4", ".m4v": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm"}
VIDEO_SUFFIXES = {
    *VIDEO_OUTPUTS,
    ".avi",
    ".mpg",
    ".mpeg",
    ".mts",
    ".m2ts",
    ".ts",
    ".mxf",
    ".wmv",
    ".flv",
    ".ogv",
}
# MP4 and QuickTime, but not their cousins for photographs and sound; Matroska; AVI.
VIDEO_SIGNATURE = re.compile(rb"....ftyp(?!hei|mif|msf|crx|M4A)|\x1a\x45\xdf\xa3|RIFF....AVI ", re.DOTALL)


def media_kind(path: Path) -> str | None:
    """ "picture", "video" or None: by content, else by extension, so that a damaged file gets reported."""
    if os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as stream:
            if image_format(stream):
                return "picture"
            if VIDEO_SIGNATURE.match(stream.read(16)):
                return "video"
    suffix = path.suffix.lower()
    return "picture" if suffix in OUTPUT_FORMATS else "video" if suffix in VIDEO_SUFFIXES else None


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


def list_folder(folder: Path) -> list[Path]:
    """Its visible files, with 2.png before 10.png."""
    try:
        files = [path for path in folder.iterdir() if not path.name.startswith(".") and not path.is_dir()]
    except OSError as error:
        raise ColourTransferError(f"Cannot read {folder}: {describe(error)}.") from error
    return sorted(files, key=lambda path: (re.sub(r"\d+", lambda n: n[0].zfill(20), path.name.lower()), path))
