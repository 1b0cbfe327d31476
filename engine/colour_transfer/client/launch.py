"""Starting the engine's process from inside an editor, whose own Python must not leak into it."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, Sequence

from ..common.shell import quoted
from .connection import EngineError
from .folders import HOME_VARIABLE, home_folder

EXIT_ALREADY_RUNNING = 3

_CLIENT_FOLDER = Path(__file__).parent
_EDITORS_VARIABLES = ("PYTHON", "__PYVENV", "LD_", "DYLD_", "QT_")


def engine_python() -> str:
    """The interpreter named when the plug-in was deployed or, in the installed package, this one."""
    deployment = _CLIENT_FOLDER / "deployment.json"
    if not deployment.exists() and (_CLIENT_FOLDER.parent / "server").is_dir():
        return sys.executable
    try:
        return os.fspath(json.loads(deployment.read_bytes())["python"])
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise EngineError(
            "The plug-in does not know where the engine is installed; run: colour-transfer install"
        ) from error


class Launch:
    """An engine on its way up. Until it listens, its error output comes to us through a pipe, so the
    cause of a failure is known even when the disk is too full for a log."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._python = engine_python()
        # An editor started in the C locale cannot encode the path's non-ASCII letters by itself.
        program = self._python if sys.platform == "win32" else self._python.encode("utf-8", "surrogateescape")
        try:
            self._process = subprocess.Popen(
                [program, "-I", "-m", "colour_transfer.server", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                cwd=os.path.abspath(os.sep),
                env=_clean_environment(),
                **_detached(),
            )
        except OSError as error:
            raise self.failure(f"{self._python}: {error.strerror}") from error
        self._last_words = ""
        self._watcher = threading.Thread(target=self._watch, name="engine watcher", daemon=True)
        self._watcher.start()

    def is_alive(self) -> bool:
        """False if it ended in good order, such as on finding another engine. Raises if it failed."""
        if self._watcher.is_alive():
            return True
        code = self._process.returncode
        if code in (0, EXIT_ALREADY_RUNNING):
            return False
        raise self.failure(self._last_words or f"it ended with code {code}")

    def failure(self, cause: str) -> EngineError:
        program = quoted(Path(self._python).with_name("colour-transfer"))
        return EngineError(
            f"The engine could not be started ({cause.rstrip('.')}); if your editor is a Flatpak or a Snap, "
            f"run this in a terminal and try again: {program} engine start --keep-running"
        )

    def _watch(self) -> None:
        """Also collects the process when it ends, so that a long-lived editor gathers no zombies."""
        output = self._process.communicate()[1].decode("utf-8", "replace")
        lines = [line.strip() for line in output.splitlines() if line.strip()]
        self._last_words = lines[-1][:400] if lines else ""


def _clean_environment() -> dict[str, str]:
    environment = {name: text for name, text in os.environ.items() if not name.startswith(_EDITORS_VARIABLES)}
    if environment.get(HOME_VARIABLE):
        environment[HOME_VARIABLE] = str(home_folder())  # it may be relative to our working folder
    return environment


def _detached() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}
