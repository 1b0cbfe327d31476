"""From a checkout and a bare Python to a working environment, with the standard library alone."""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT / "engine"))

from colour_transfer.common.errors import ColourTransferError  # noqa: E402
from colour_transfer.common.shell import quoted  # noqa: E402

from .places import COMMAND, command_link, environment_folder, is_our_link, program_in  # noqa: E402

INTERRUPTED = 130
PIP_FAILED = "pip could not install the packages; its reason is above."


def run(script: Callable[[list[str]], int]) -> NoReturn:
    """Run one of the scripts below on the command line's arguments, and exit with its status."""
    # pip would take what these lead to as installed, but the engine ignores them.
    for variable in ("PYTHONPATH", "PYTHONHOME"):
        os.environ.pop(variable, None)
    try:
        sys.exit(script(sys.argv[1:]))
    except (ColourTransferError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def install(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        description="Make the engine's own Python environment, then run `colour-transfer install` and "
        "`colour-transfer demo` in it. Run it again to upgrade.",
        allow_abbrev=False,
    )
    for flag, value in (("--gimp-folder", "FOLDER"), ("--krita-folder", "FOLDER"), ("--krita-zip", "FILE")):
        parser.add_argument(flag, metavar=value, help="passed on to `colour-transfer install`")
    parser.parse_args(arguments)

    environment = environment_folder()
    command = program_in(environment, COMMAND)
    if sys.platform == "win32":  # where pip cannot replace the files of a running engine
        _succeeds(command, "engine", "stop")
    _say(f"Installing into {environment} (this takes a few minutes the first time)...")
    make_environment(environment)
    if not _pip_install(environment, f"{CHECKOUT}[video,scene]"):
        _say("Trying again without the packages for video and --match scene...")
        if not _pip_install(environment, str(CHECKOUT)):
            raise ColourTransferError(PIP_FAILED)
        _say("Note: video and --match scene will not work, as their packages could not be installed.")
    status = subprocess.run([command, "install", *arguments]).returncode
    _say(offer_command(command))
    return status or subprocess.run([command, "demo"]).returncode


def run_tests(arguments: list[str]) -> int:
    """Without activating the environment: with one first on PATH, Krita loads no Python plug-in."""
    environment = CHECKOUT / ".venv"
    installed_from = environment / "installed-from"
    project = os.fsencode(CHECKOUT) + (CHECKOUT / "pyproject.toml").read_bytes()
    make_environment(environment)
    if not installed_from.exists() or installed_from.read_bytes() != project:
        _say(f"Installing the test environment into {environment}...")
        if not _pip_install(environment, "--editable", f"{CHECKOUT}[test]"):
            raise ColourTransferError(PIP_FAILED)
        installed_from.write_bytes(project)
    python = program_in(environment, "python")
    return subprocess.run([python, "-m", "pytest", *arguments], cwd=CHECKOUT).returncode


def make_environment(environment: Path) -> None:
    """Keep the one that is there if it works. It does not once the Python it was made from has gone."""
    python = program_in(environment, "python")
    if not _succeeds(python, "-c", "import sys; sys.exit(sys.prefix == sys.base_prefix)"):
        try:
            venv.create(environment, clear=True, symlinks=sys.platform != "win32")
        except ValueError as error:
            raise ColourTransferError(str(error)) from error
    # Debian and Ubuntu leave ensurepip out of Python; there the machine's own pip provides the new one's.
    if not (
        _succeeds(python, "-m", "pip", "--version")
        or _succeeds(python, "-m", "ensurepip")
        or _succeeds(sys.executable, "-m", "pip", "--python", python, "install", "pip")
    ):
        raise ColourTransferError(
            f"Python could not put pip into {environment}; on Debian or Ubuntu, install python3-venv."
        )


def offer_command(command: Path) -> str:
    """Link the command into the user's own bin folder, and say how to run it."""
    link = command_link()
    if link:
        with contextlib.suppress(OSError):  # someone else's file of that name stays
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(command)
    found = shutil.which(COMMAND)
    if found and Path(found).resolve() == command.resolve():
        return f"To use the command line, run: {COMMAND} --help"
    if link and is_our_link(link):
        return (
            f"To use the command line, run: {quoted(link)} --help\n"
            f"With {link.parent} first on your PATH, `{COMMAND}` is enough."
        )
    return f"To use the command line, run: {quoted(command)} --help"


def _pip_install(environment: Path, *arguments: str) -> bool:
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary"]
    command = [str(program_in(environment, "python")), "-m", "pip", "install", *options, *arguments]
    return subprocess.run(command).returncode == 0


def _succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def _say(text: str) -> None:
    print(text, flush=True)
