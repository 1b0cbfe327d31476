"""Opening files with errors that name them, and writing them whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, Iterator, Union

from .errors import ColourTransferError

AnyPath = Union[str, "os.PathLike[str]"]

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # seconds between attempts to replace a file that is in use


@contextmanager
def reading(path: AnyPath) -> Iterator[BinaryIO]:
    try:
        with open(path, "rb") as stream:
            yield stream
    except OSError as error:
        raise ColourTransferError(f"Cannot read {path}: {describe(error)}.") from error


@contextmanager
def replacing(path: AnyPath) -> Iterator[Path]:
    """A temporary file that takes the place of `path` if the block succeeds, and is removed if not.

    Close whatever has `path` open before the block ends: Windows replaces no open file.
    """
    final = Path(os.path.realpath(path))
    temporary = final.parent / f".colour-transfer-{os.urandom(6).hex()}.part"
    try:
        # Renaming would replace a read-only file, a device or a pipe without complaint.
        if final.exists() and not (final.is_file() and os.access(final, os.W_OK)):
            code = errno.EISDIR if final.is_dir() else errno.EACCES
            raise OSError(code, os.strerror(code))
        temporary.touch(exist_ok=False)
        if final.exists():
            with suppress(OSError):  # FAT has no permissions
                shutil.copymode(final, temporary)
        yield temporary
        with open(temporary, "r+b") as written:
            os.fsync(written.fileno())
        _take_the_place(temporary, final)
    except OSError as error:
        reason = describe(error) if os.path.isdir(final.parent) else "its folder does not exist"
        raise ColourTransferError(f"Cannot write {path}: {reason}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _take_the_place(finished: Path, final: Path) -> None:
    """A virus scanner lets go of a file in a moment. A player does not, so the work gets another name."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(finished, final)
        time.sleep(pause)
    spares = (final.with_name(f"{final.stem}-new{number or ''}{final.suffix}") for number in count())
    spare = next(path for path in spares if not os.path.lexists(path))
    os.replace(finished, spare)
    raise ColourTransferError(
        f"Cannot replace {final}, which is in use or protected, so the result is in {spare.name} beside it."
    )


def write_bytes(path: AnyPath, data: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def describe(error: Exception) -> str:
    """A library's or the system's reason, as the end of a sentence."""
    reason = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return clause(reason.splitlines()[0][:200])


def clause(sentence: str) -> str:
    start = sentence[:1].lower() if sentence[1:2].islower() else sentence[:1]
    return start + sentence[1:].rstrip(". ")


@contextmanager
def naming(name: AnyPath) -> Iterator[None]:
    """Puts a file's name to errors from code that sees only its content."""
    try:
        yield
    except ColourTransferError as error:
        if f" {name}: " in str(error):
            raise
        raise ColourTransferError(f"Cannot use {name}: {clause(str(error))}.") from error
