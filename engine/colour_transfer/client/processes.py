"""Starting a program from inside an editor, whose own Python must not leak into it."""

from __future__ import annotations

import os
import subprocess
import sys
from typing import Any

from .folders import HOME_VARIABLE, home_folder

_EDITORS_VARIABLES = ("PYTHON", "__PYVENV", "LD_", "DYLD_", "QT_")


def clean_environment() -> dict[str, str]:
    environment = {name: text for name, text in os.environ.items() if not name.startswith(_EDITORS_VARIABLES)}
    if environment.get(HOME_VARIABLE):
        environment[HOME_VARIABLE] = str(home_folder())  # it may be relative to our working folder
    return environment


def detached() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def encoded(argument: str) -> str | bytes:
    """An editor started in the C locale cannot encode a path's non-ASCII letters by itself."""
    return argument if sys.platform == "win32" else argument.encode("utf-8", "surrogateescape")
