"""A virtual environment that holds the lock's packages."""

from __future__ import annotations

import contextlib
import os
import shutil
from pathlib import Path
from typing import Iterator, Sequence

from ..client.installed import program_in
from ..common.errors import ColourTransferError
from ..common.extras import EXTRAS, Extra
from .failures import megabytes
from .lock import Pin, package_name, size_of
from .pythons import choose_python, suitable
from .uv import Uv

_UNPACKED = 4  # times the size of the wheels, with what Python and numba compile


def packages_in(environment: Path) -> dict[str, str]:
    """Versions by name."""
    patterns = ("lib/python*/site-packages/*-*.dist-info", "Lib/site-packages/*-*.dist-info")
    found = (folder.stem.rsplit("-", 1) for pattern in patterns for folder in environment.glob(pattern))
    return {package_name(name): version for name, version in found}


def extras_in(environment: Path) -> list[Extra]:
    packages = packages_in(environment)
    return [extra for extra in EXTRAS if extra.package in packages]


def still_needed(environment: Path, pins: Sequence[Pin]) -> list[Pin]:
    packages = packages_in(environment)
    return [pin for pin in pins if packages.get(pin.name) != pin.version]


def room_for(download: int) -> int:
    return download * _UNPACKED


def check_room(uv: Uv, pins: Sequence[Pin]) -> None:
    """What an earlier attempt left in the cache needs no more room."""
    kept = sum(path.lstat().st_size for path in (uv.folder / "cache").rglob("*"))
    needed, free = room_for(size_of(pins)) - kept, shutil.disk_usage(uv.folder).free
    if free < needed:
        raise ColourTransferError(
            f"The disk that holds {uv.folder.parent} is too full: it has {megabytes(free)} free, "
            f"and {megabytes(needed)} are needed. Free some space and try again."
        )


def set_aside(environment: Path) -> Path:
    return environment.with_name(f"{environment.name}.earlier")


@contextlib.contextmanager
def working_environment(
    uv: Uv, environment: Path, preferred: str | None = None, afresh: bool = False
) -> Iterator[Path]:
    """Yields its Python. One that suits is kept; any other is replaced, and put back if the block fails."""
    earlier = set_aside(environment)
    if (earlier / "pyvenv.cfg").exists():  # the last attempt was killed
        _discard(environment)
        earlier.rename(environment)
    is_virtual = (environment / "pyvenv.cfg").exists()
    if is_virtual and not afresh and suitable(uv.job, program_in(environment, "python")):
        yield program_in(environment, "python")
        return
    if not is_virtual and environment.exists() and any(environment.iterdir()):
        raise ColourTransferError(f"{environment} is in the way, and is not ours; move it and try again.")
    python = choose_python(uv, preferred)
    if is_virtual:
        environment.rename(earlier)
    try:
        environment.mkdir(exist_ok=True)
        uv.run("venv", "--no-project", "--python", python, os.path.realpath(environment))
        yield program_in(environment, "python")
    except BaseException:
        _discard(environment)
        if is_virtual:
            earlier.rename(environment)
        raise
    with contextlib.suppress(OSError):  # first, so that a half-removed one is never put back
        (earlier / "pyvenv.cfg").unlink()
    _discard(earlier)


def _discard(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
