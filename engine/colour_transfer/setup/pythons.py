"""A Python for the engine: one that the computer has, if it suits, and otherwise our own."""

from __future__ import annotations

import json
import os
import re
import sys
from pathlib import Path
from typing import Iterator

from ..client.installed import release
from ..common.errors import ColourTransferError
from . import lock
from .job import Job
from .uv import Uv

DOWNLOAD_SIZE = 40_000_000  # a bound, as uv does not say

_PROBE = """
import ctypes, json, platform, sys, sysconfig, zlib
print(json.dumps([
    platform.python_implementation(), "%d.%d" % sys.version_info[:2], sysconfig.get_platform(),
    platform.machine(), sys.maxsize > 2**32 and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    sys.base_prefix, sys.executable,
]))
"""
# A Store app's Python keeps its files from other programs, and a bundle's goes away with its editor.
_NOT_OURS_TO_USE = r"/windowsapps/|/\.mount_|^/snap/|/(gimp|krita)[^/]*(\.app/|/python$)"
_EDITORS = ("gimp", "krita")


def choose_python(uv: Uv, preferred: str | None = None) -> str:
    # A sandbox's own Python is not there for the other editor, nor after the next update of its runtime.
    is_sandboxed = "FLATPAK_ID" in os.environ or os.environ.get("SNAP_NAME") in _EDITORS
    only_ours = is_sandboxed or os.environ.get("UV_PYTHON_PREFERENCE") == "only-managed"
    uv.fetch()
    uv.job.step("Looking for a Python")
    found = None if only_ours else _first(uv.job, _on_this_computer(uv, preferred))
    found = found or _first(uv.job, _downloaded(uv))
    if not found:
        _download(uv)
        found = _first(uv.job, _downloaded(uv))
    if not found:
        raise ColourTransferError(f"The Python that was downloaded does not run on this computer. {_cure()}")
    return found


def suitable(job: Job, python: str | Path) -> str | None:
    """The interpreter's own path (it may have been named by a shim), if the lock's wheels are made for it."""
    try:
        report = json.loads(job.run([python, "-I", "-c", _PROBE]).stdout)
        implementation, version, build, machine, is_ordinary, prefix, executable = report
    except ValueError:
        return None
    system = lock.this_system()
    if system == "windows-x64":
        is_for_us = build == "win-amd64"  # not MSYS2's, which GIMP has and which takes no wheels
    else:
        is_for_us = (machine == "x86_64") == system.endswith("x64")
    place = prefix.replace("\\", "/").lower()
    is_bundled = re.search(_NOT_OURS_TO_USE, place)
    suits = implementation == "CPython" and version in lock.PYTHONS and is_ordinary and is_for_us
    return executable if suits and not is_bundled else None


def _first(job: Job, candidates: Iterator[str]) -> str | None:
    return next(filter(None, (suitable(job, python) for python in candidates)), None)


def _on_this_computer(uv: Uv, preferred: str | None) -> Iterator[str]:
    """Newest first. pyenv hides all its versions but one, and a desktop gives an editor a short PATH."""
    if preferred:
        yield preferred
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    folders = [os.environ.get("PATH", ""), os.defpath, *map(str, pyenv.glob("versions/3.*/bin"))]
    listing = uv.attempt(
        *("python", "list", "--only-installed", "--offline", "--output-format", "json"),
        variables={"PATH": os.pathsep.join(filter(None, folders))},
    )
    entries = [] if listing.returncode else json.loads(listing.stdout)
    for entry in sorted(entries, key=lambda entry: release(entry["version"]), reverse=True):
        if ".".join(entry["version"].split(".")[:2]) in lock.PYTHONS:
            yield os.path.join(uv.folder, entry["path"])  # uv shortens those below its working folder


def _downloaded(uv: Uv) -> Iterator[str]:
    program = "python.exe" if sys.platform == "win32" else f"bin/python{lock.OUR_PYTHON}"
    return map(str, sorted(uv.folder.glob(f"python/cpython-{lock.OUR_PYTHON}.*/{program}")))


def _download(uv: Uv) -> None:
    """uv knows the address and the hash of each build, so pinning uv pins this too."""
    uv.job.step(f"Downloading Python {lock.OUR_PYTHON}")
    request = f"cpython-{lock.OUR_PYTHON}" + ("-windows-x86_64-none" if sys.platform == "win32" else "")
    try:
        uv.run(
            *("python", "install", "--no-bin", "--no-registry", request),
            variables={"UV_PYTHON_INSTALL_DIR": str(uv.folder / "python")},
            server=uv.sources.python_name,
        )
    except ColourTransferError as error:
        raise ColourTransferError(f"{error} {_cure()}") from error


def _cure() -> str:
    return f"Installing Python {lock.OUR_PYTHON} yourself makes this download needless."
