"""Starts a real GIMP 3, from PATH or from a chroot, with the plug-in deployed into a profile of its own."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
from multiprocessing.connection import Connection
from pathlib import Path

from colour_transfer.install.deploy import deploy_gimp
from tests.editors import puppet
from tests.editors.machine import ARITHMETIC
from tests.editors.remote import PATIENCE, Remote
from tests.editors.root import HOLDS_ENGINE, in_root

ROOT = os.environ.get("COLOUR_TRANSFER_GIMP_ROOT")
GIMPRC = '(config-version "3.0.4")\n(show-welcome-dialog no)\n(check-updates no)\n'
CAN_START_ENGINE = not ROOT or HOLDS_ENGINE


def missing(gui=False):
    """Why GIMP cannot be run here, or None if it can."""
    if gui and not (shutil.which("Xvfb") and shutil.which("xdotool")):
        return "Xvfb and xdotool are needed to drive GIMP's windows"
    if ROOT:
        return None if os.path.lexists(Path(ROOT, "usr/bin/gimp")) else f"there is no GIMP in {ROOT}"
    program = shutil.which("gimp-console")
    if program and " 3." in subprocess.run([program, "--version"], capture_output=True, text=True).stdout:
        return None
    return "GIMP 3 is not on PATH, and COLOUR_TRANSFER_GIMP_ROOT is not set"


class Profile:
    """A home folder for GIMP and its engine."""

    def __init__(self, folder):
        self.folder = folder
        self.log = folder / "gimp.log"
        self.environment = {
            # The system first: GIMP runs the plug-in with the first python3 that it finds.
            "PATH": "/usr/sbin:/usr/bin:/sbin:/bin:" + os.environ["PATH"],
            "HOME": str(folder),
            "GIMP3_DIRECTORY": str(folder / "profile"),
            "COLOUR_TRANSFER_HOME": str(folder / "engine"),
            "LANG": "C.UTF-8",
            "NO_AT_BRIDGE": "1",
            "GSETTINGS_BACKEND": "memory",
            **ARITHMETIC,
        }
        (folder / "profile/plug-ins").mkdir(parents=True, exist_ok=True)
        (folder / "profile/gimprc").write_text(GIMPRC)
        deploy_gimp(folder / "profile/plug-ins")

    def engine(self, action):
        command = [sys.executable, "-m", "colour_transfer", "engine", action]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout

    def start_engine_if_gimp_cannot(self):
        if not CAN_START_ENGINE:
            self.engine("start")

    def command(self, program, *arguments):
        return in_root(ROOT, self.folder, [program, *arguments])

    def _as_in_a_bundle(self):
        """A Python with no numpy and with paths of its own, none of which may reach the engine."""
        bundle = self.folder / "bundle"
        bundle.mkdir(exist_ok=True)
        (bundle / "numpy.py").write_text("raise ImportError('this editor has no numpy')\n")
        return {"PYTHONPATH": str(bundle), **({"PYTHONHOME": "/usr"} if ROOT else {})}

    @contextlib.contextmanager
    def gimp(self, display=None):
        """Yields GIMP's `importlib`, through which everything else in it is reached."""
        self.start_engine_if_gimp_cannot()
        for name in ("inside.py", "inside_dialog.py"):
            shutil.copy(Path(__file__).with_name(name), self.folder)
        shutil.copy(puppet.__file__, self.folder)
        program = ["gimp", "-n", "-s", "-c"] if display else ["gimp-console", "-i"]
        batch = ["--batch-interpreter=python-fu-eval", "-b", "exec(open('inside.py').read(), {})", "--quit"]
        environment = {**self.environment, **self._as_in_a_bundle(), "DISPLAY": display or ""}
        with socket.socket(socket.AF_UNIX) as listener, self.log.open("ab") as log:
            with contextlib.chdir(self.folder):  # a relative name, as the whole path may be too long
                Path("remote.socket").unlink(missing_ok=True)
                listener.bind("remote.socket")
            listener.listen()
            listener.settimeout(PATIENCE)
            process = subprocess.Popen(
                self.command(*program, *batch),
                cwd=self.folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
            try:
                with Connection(listener.accept()[0].detach()) as connection:
                    yield Remote(connection)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
                self.engine("stop")
