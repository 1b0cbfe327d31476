"""Commands as the user would type them in a terminal."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

COMMAND = "colour-transfer"


def quoted(path: Path) -> str:
    return subprocess.list2cmdline([path]) if sys.platform == "win32" else shlex.quote(str(path))


def typed(program: Path, arguments: str) -> str:
    """PowerShell runs no quoted program without an & in front, and the Command Prompt none with one."""
    if sys.platform == "win32" and not re.fullmatch(r"[\w:\\/.-]+", str(program)):
        return f'cmd /c call "{program}" {arguments}'
    return f"{quoted(program)} {arguments}"


def our_command(arguments: str, python: str | None = None) -> str:
    """`colour-transfer ARGUMENTS` in the environment of `python`, or in this one. It is seldom on PATH."""
    interpreter = Path(python or sys.executable)
    program = interpreter.with_name(f"{COMMAND}.exe" if sys.platform == "win32" else COMMAND)
    if os.path.exists(program) or not os.path.exists(interpreter):  # a sandbox may hide both from us
        return typed(program, arguments)
    return typed(interpreter, f"-m colour_transfer {arguments}")
