"""Keeping other users out of the engine's folder, and so away from its socket and token."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ..common.errors import ColourTransferError
from .folders import HOME_VARIABLE


def make_private(folder: Path) -> None:
    """Make sure that the folder exists and that only this user can enter it."""
    try:
        if sys.platform == "win32":
            # In the user's profile it is to inherit the access list. 0o700 would set one of its own, and
            # if that is done from an administrator's terminal, the user's editor is kept out as well.
            folder.mkdir(mode=0o777 if Path.home() in folder.parents else 0o700, parents=True, exist_ok=True)
            return
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = folder.stat()
        if found.st_uid != os.geteuid():
            raise ColourTransferError(
                f"The engine's folder {folder} belongs to another user; "
                f"remove it, or set {HOME_VARIABLE} to a folder of your own."
            )
        if found.st_mode & 0o077:
            folder.chmod(0o700)
    except OSError as error:
        raise unwritable(folder, error) from error


def unwritable(folder: Path, error: OSError) -> ColourTransferError:
    return ColourTransferError(f"The engine's folder {folder} cannot be written ({error.strerror}).")
