"""Which Python runs the engine.

A plug-in that `colour-transfer install` deployed is told. One from a zip carries the engine's wheel instead,
and uses the environment in our own folder, which `setup` makes.
"""

from __future__ import annotations

import json
import os
import re
import sys
from pathlib import Path

from ..common.disk import write_bytes
from ..common.shell import our_command
from .folders import home_folder

_CLIENT_FOLDER = Path(__file__).parent
CARRIED = _CLIENT_FOLDER.with_name("download")
_STAMP = "colour-transfer.json"


def environment_folder() -> Path:
    return home_folder() / "environment"


def program_in(environment: Path, name: str) -> Path:
    """By its real path: Windows redirects the new files of a Store app, but starts no program from there."""
    real = Path(os.path.realpath(environment))
    return real / "Scripts" / f"{name}.exe" if sys.platform == "win32" else real / "bin" / name


def known_python() -> str | None:
    if CARRIED.is_dir():  # first, as unzipping over an earlier plug-in leaves its deployment.json there
        return str(program_in(environment_folder(), "python"))
    deployment = _CLIENT_FOLDER / "deployment.json"
    if not deployment.exists() and (_CLIENT_FOLDER.parent / "server").is_dir():
        return sys.executable
    try:
        return os.fspath(json.loads(deployment.read_bytes())["python"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def engine_command(arguments: str) -> str:
    """`colour-transfer ARGUMENTS`, as this user can type it."""
    return our_command(arguments, known_python() or str(program_in(environment_folder(), "python")))


def finished_version(environment: Path) -> str | None:
    """The version of the last set-up that got to its end there."""
    try:
        return str(json.loads((environment / _STAMP).read_bytes())["version"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def mark_finished(environment: Path, version: str) -> None:
    write_bytes(environment / _STAMP, json.dumps({"format": 1, "version": version}).encode() + b"\n")


def release(version: object) -> list[int]:
    """For comparing versions."""
    return [int(number) for number in re.findall(r"\d+", str(version))[:3]]
