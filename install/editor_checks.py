"""Why an editor shows no menu entry or docker."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from colour_transfer.common.shell import our_command, quoted
from colour_transfer.common.version import VERSION

from . import kritarc
from .deploy import CARRIED, DEPLOYMENT, GIMP_LAUNCHER, GIMP_PLUGIN, KRITA_PLUGIN, gimp_files, krita_files
from .editors import GIMP, Editor, gimp_on_path, gimp_profiles, sandboxed_editors
from .engine_checks import check_deployed_client
from .findings import INSTALL, REINSTALL, Finding, fault


def is_from_zip(editor: Editor) -> bool:
    return (_plug_in(editor) / CARRIED).is_dir()


def check_editor(editor: Editor, is_optional: bool = False) -> list[Finding]:
    """Someone who installs from zips chooses editor by editor, so there a plug-in `is_optional`."""
    plug_in = _plug_in(editor)
    name = f"The {editor.program} plug-in in {editor.folder}"
    entry = plug_in / (GIMP_LAUNCHER if editor.program == GIMP else "__init__.py")
    if not entry.is_file():
        return [_missing(editor, plug_in, is_optional)]
    faults = list((_check_unzipped if is_from_zip(editor) else _check_files)(editor, plug_in, name))
    if editor.program == GIMP and not os.access(entry, os.X_OK):
        faults.append(
            fault(f"{name} has lost its run bit, so GIMP skips it.", f"Run: chmod +x {quoted(entry)}")
        )
    if editor.kritarc and not kritarc.is_enabled(editor.kritarc):
        cure = "Tick it in Settings > Configure Krita > Python Plugin Manager and restart Krita, or run: "
        faults.append(fault(f"{name} is not enabled.", f"{cure}{INSTALL}"))
    return faults or [check_deployed_client(plug_in / "lib", name)]


def check_gimp_version(is_optional: bool = False) -> Iterator[Finding]:
    """An old GIMP is a fault only where the plug-in was put into it: the user may want just Krita."""
    profiles = gimp_profiles()
    program = gimp_on_path()
    newest = program[1] if program else max(profiles.values(), default=None)
    if newest is None:
        return
    name = "GIMP {}.{}".format(*newest)
    if newest[0] < 3:
        copied = any(any((profile / "plug-ins").glob(f"{GIMP_PLUGIN}*")) for profile in profiles)
        has_newer = any(version[0] >= 3 for version in profiles.values())
        yield Finding(
            f"{name} cannot load the plug-in, which needs GIMP 3.0 or newer.",
            "Start GIMP 3 instead." if has_newer else f"Install GIMP 3, start it once, then run: {INSTALL}",
            is_fault=copied and not has_newer,
        )
    elif newest not in profiles.values() and not os.environ.get("GIMP3_DIRECTORY"):
        cure = f"Start it once, then run: {INSTALL}"
        text = f"{name} has not been started yet, so it has no folder for plug-ins."
        yield Finding(text, cure, is_fault=not is_optional)


def check_krita_python() -> Iterator[Finding]:
    """A distribution's Krita uses the system's Python, and loads no plug-in without the PyQt of its Qt."""
    program = shutil.which("krita") if sys.platform == "linux" else None
    if program is None:
        return
    python = Path(program).resolve().with_name("python3")
    qt = python.exists() and re.search(rb"libQt(\d)Core\.so", Path(program).read_bytes())
    if not qt:
        return
    major = qt[1].decode()
    if subprocess.run([python, "-I", "-c", f"import PyQt{major}.QtWidgets"], capture_output=True).returncode:
        yield fault(
            f"Krita runs on Qt {major} but {python} has no PyQt{major}, so it loads no Python plug-in.",
            f"Install your distribution's PyQt{major} (python3-pyqt{major} on Debian and Ubuntu).",
        )
    else:
        yield Finding(f"Krita runs on Qt {major}, and its Python has PyQt{major}.")
    first = shutil.which("python3")
    if first and (Path(first).parents[1] / "pyvenv.cfg").exists():
        yield Finding(
            "A virtual environment is first on PATH, and a Krita started from here loads no Python plug-in.",
            "Start Krita from the desktop, or run `deactivate` first.",
        )


def sandbox_advice() -> Iterator[Finding]:
    for name in sandboxed_editors():
        yield Finding(
            f"{name} is sandboxed and may be unable to start the engine.",
            f"If it cannot, run: {our_command('engine start --keep-running')}",
        )


def _plug_in(editor: Editor) -> Path:
    return editor.folder / (GIMP_PLUGIN if editor.program == GIMP else KRITA_PLUGIN)


def _missing(editor: Editor, plug_in: Path, is_optional: bool) -> Finding:
    """Copies by hand end up one level too high or too deep, in a renamed folder, or in GIMP 2's."""
    marker = GIMP_LAUNCHER if editor.program == GIMP else f"{KRITA_PLUGIN}/__init__.py"
    nearby = [
        editor.folder.parent,
        *(profile for profile, version in gimp_profiles().items() if version[0] < 3),
    ]
    strays = (path for folder in nearby for depth in range(4) for path in folder.glob("*/" * depth + marker))
    if stray := next(strays, None):
        return fault(
            f"The {editor.program} plug-in is in the wrong folder: {stray.parent} instead of {plug_in}.",
            f"Delete that copy, then run: {INSTALL}",
        )
    text = f"The {editor.program} plug-in is not installed in {editor.folder}."
    return (
        Finding(text, "If you want it, install it from its zip.") if is_optional else fault(text, REINSTALL)
    )


def _check_unzipped(editor: Editor, plug_in: Path, name: str) -> Iterator[Finding]:
    """An earlier version's works with this engine, and a later one's offers to upgrade it."""
    if (plug_in / CARRIED / f"colour_transfer-{VERSION}-py3-none-any.whl").exists():
        yield from _check_contents(editor, name, "Install it again from its zip.")


def _check_files(editor: Editor, plug_in: Path, name: str) -> Iterator[Finding]:
    """The first thing that differs from what this version deploys."""
    try:
        deployment = json.loads((plug_in / DEPLOYMENT).read_bytes())
        python, version = Path(deployment["python"]), deployment["version"]
    except (OSError, ValueError, LookupError, TypeError):
        yield fault(f"{name} does not know where the engine is, as it was not put there by us.", REINSTALL)
        return
    if version != VERSION:
        yield fault(f"{name} is version {version}, but this is {VERSION}.", REINSTALL)
    elif not python.exists():
        yield fault(f"{name} starts the engine with {python}, which has gone.", REINSTALL)
    else:
        yield from _check_contents(editor, name, REINSTALL)


def _check_contents(editor: Editor, name: str, cure: str) -> Iterator[Finding]:
    for relative, content in (gimp_files() if editor.program == GIMP else krita_files()).items():
        path = editor.folder / relative
        if not relative.endswith(DEPLOYMENT) and not (path.is_file() and path.read_bytes() == content):
            yield fault(f"{name} is damaged or out of date: {relative} is missing or differs.", cure)
            return
