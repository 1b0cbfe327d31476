"""Where the installer keeps things. The bootstrap imports this before any dependency is there."""

import os
import sys
from pathlib import Path

from colour_transfer.client.folders import HOME_VARIABLE, home_folder

COMMAND = "colour-transfer"


def environment_folder() -> Path:
    """The engine's own Python environment, if the bootstrap made one."""
    return home_folder() / "environment"


def record_file() -> Path:
    return home_folder() / "editors.json"


def demo_file() -> Path:
    return home_folder() / "demo.png"


def program_in(environment: Path, name: str) -> Path:
    return environment / "Scripts" / f"{name}.exe" if sys.platform == "win32" else environment / "bin" / name


def command_link() -> Path | None:
    """Where the bootstrap links the command, unless everything of ours is to stay in one folder."""
    if sys.platform == "win32" or os.environ.get(HOME_VARIABLE):
        return None
    return Path.home() / ".local" / "bin" / COMMAND


def is_our_link(link: Path) -> bool:
    return link.is_symlink() and link.readlink() == program_in(environment_folder(), COMMAND)
