"""What the compiled packages need of the system, and do not bring along."""

from __future__ import annotations

import os
import sys
from pathlib import Path

_CPP_LIBRARY = "msvcp140.dll"
_CPP_INSTALLER = "https://aka.ms/vs/17/release/vc_redist.x64.exe"


def missing_runtime(python: str | None = None) -> str | None:
    """The cause and its cure, if numba could not load. A copy beside `python` serves, as in conda."""
    if sys.platform != "win32":
        return None
    folders = [Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32")]
    if python:
        folders.append(Path(python).parent)
    if any((folder / _CPP_LIBRARY).exists() for folder in folders):
        return None
    return (
        "Windows lacks Microsoft's Visual C++ runtime, which the engine needs; "
        f"install it from {_CPP_INSTALLER} and try again."
    )
