"""The packages that we tested, by version and hash: one file for each system, in pip's requirements format.

A line `# part: NAME` starts each part, and each requirement ends with its wheel's size in bytes.
"""

from __future__ import annotations

import platform
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

from ..common.errors import ColourTransferError

FOLDER = Path(__file__).with_name("locks")
PYTHONS = ("3.11", "3.12", "3.13")  # numba has no build for Intel Macs on any later one
OUR_PYTHON = PYTHONS[-1]
UV, ENGINE, BUILD, TEST = "uv", "engine", "build", "test"  # the other parts are the extras

_ARM = ("arm64", "aarch64")
_X64 = ("amd64", "x86_64")


@dataclass(frozen=True)
class Pin:
    name: str
    version: str
    hashes: tuple[str, ...]
    size: int

    def __str__(self) -> str:
        hashes = "".join(f" --hash=sha256:{digest}" for digest in self.hashes)
        return f"{self.name}=={self.version}{hashes}  # {self.size}"


def this_system() -> str:
    machine = platform.machine().lower()
    family = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    # Windows on Arm runs x64 programs, and numba has no other build for it.
    is_x64 = machine in _X64 or (family == "windows" and machine in _ARM)
    system = f"{family}-{'x64' if is_x64 else 'arm64' if machine in _ARM else machine}"
    if not (FOLDER / f"{system}.txt").exists():
        raise ColourTransferError(
            f"The engine's packages are not built for this computer ({system}); "
            "they need 64-bit Windows, macOS or Linux."
        )
    return system


def read(system: str) -> dict[str, list[Pin]]:
    parts: dict[str, list[Pin]] = {}
    for line in (FOLDER / f"{system}.txt").read_text("ascii").splitlines():
        if line.startswith("# part: "):
            part = parts[line.split()[-1]] = []
        elif line and not line.startswith("#"):
            name, version = line.split()[0].split("==")
            part.append(Pin(name, version, tuple(re.findall(r"sha256:(\w+)", line)), int(line.split()[-1])))
    return parts


def pins(*parts: str) -> list[Pin]:
    """For this computer."""
    lock = read(this_system())
    return list({pin.name: pin for part in parts for pin in lock[part]}.values())


def size_of(wanted: Iterable[Pin]) -> int:
    return sum(pin.size for pin in wanted)


def package_name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()
