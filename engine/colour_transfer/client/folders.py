"""Where the engine and its clients meet.

The XDG variables are ignored on purpose: Flatpak points them at a folder of each application's own,
and XDG_RUNTIME_DIR is not shared with the host at all, whereas the home folder is.
"""

from __future__ import annotations

import os
import sys
from pathlib import Path

HOME_VARIABLE = "COLOUR_TRANSFER_HOME"

_NAME = "colour-transfer"
_SNAP_EDITORS = ("gimp", "krita")


def home_folder() -> Path:
    """The folder that holds everything of ours."""
    chosen = os.environ.get(HOME_VARIABLE)
    if chosen:
        return Path(os.path.abspath(chosen))
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / _NAME
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / _NAME
    return Path.home() / ".local" / "share" / _NAME


def engine_folder() -> Path:
    """The private folder with the engine's address, socket, locks and log."""
    # A terminal inside another snap, such as a code editor's, sets these variables too.
    in_snap_editor = os.environ.get("SNAP_NAME") in _SNAP_EDITORS and "SNAP_USER_COMMON" in os.environ
    if in_snap_editor and not os.environ.get(HOME_VARIABLE):
        return Path(os.environ["SNAP_USER_COMMON"]) / _NAME
    return home_folder() / "run"


def snap_folders() -> list[Path]:
    """The engine folders of editors installed as snaps, which cannot see hidden folders of the home."""
    if os.environ.get(HOME_VARIABLE):
        return []
    commons = (Path.home() / "snap" / editor / "common" for editor in _SNAP_EDITORS)
    return [common / _NAME for common in commons if common.is_dir()]


def log_file() -> Path:
    return engine_folder() / "engine.log"
