"""Where the installer keeps things. The bootstrap imports this before any dependency is there."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from colour_transfer.client.folders import HOME_VARIABLE, home_folder
from colour_transfer.client.installed import environment_folder, program_in
from colour_transfer.common.shell import COMMAND


def record_file() -> Path:
    return home_folder() / "editors.json"


def demo_file() -> Path:
    return home_folder() / "demo.png"


def command_link() -> Path | None:
    """Where the bootstrap links the command, unless everything of ours is to stay in one folder."""
    if sys.platform == "win32" or os.environ.get(HOME_VARIABLE):
        return None
    return Path.home() / ".local" / "bin" / COMMAND


def is_our_link(link: Path) -> bool:
    ours = program_in(environment_folder(), COMMAND)
    return link.is_symlink() and os.path.realpath(link) == os.path.realpath(ours)
