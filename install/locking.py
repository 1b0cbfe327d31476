"""Writing the lock from pyproject.toml, and checking it against the index. See update_lock.py."""

import hashlib
import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.extras import EXTRAS
from colour_transfer.setup import lock
from colour_transfer.setup.job import Job
from colour_transfer.setup.lock import Pin, package_name
from colour_transfer.setup.uv import Uv, using_uv

from .bootstrap import CHECKOUT, CHECKOUTS_TOOLS, run

UV_VERSION = "0.13.15"
STALE = "The lock is out of date; run: python3 install/update_lock.py"


@dataclass(frozen=True)
class System:
    """`target` is uv's name for it, and `tags` matches its wheels' platform."""

    target: str
    tags: str


SYSTEMS = {
    "windows-x64": System("x86_64-pc-windows-msvc", "win_amd64"),
    "macos-arm64": System("aarch64-apple-darwin", "macosx.*(arm64|universal2)"),
    "macos-x64": System("x86_64-apple-darwin", "macosx.*(x86_64|universal2)"),
    "linux-x64": System("x86_64-manylinux_2_28", "manylinux.*x86_64"),
    "linux-arm64": System("aarch64-manylinux_2_28", "manylinux.*aarch64"),
}
# Each part takes the newest versions that install on this macOS, so a choosy extra holds back no other part.
OLDEST_MACOS = "12.0"
LATER_MACOS = {"scene": "13.0", "video": "14.0", lock.TEST: "14.0"}
_STANDING_ALONE = (lock.UV, lock.ENGINE, lock.BUILD)  # the others go on top of the engine


def requirements() -> dict[str, list[str]]:
    """Of each part. An extra that a plain pip install includes is taken out of the engine's."""
    settings = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
    needed, optional = settings["project"]["dependencies"], settings["project"]["optional-dependencies"]
    extras = {
        extra.name: optional.get(extra.name)
        or [line for line in needed if package_name(line) == extra.package]
        for extra in EXTRAS
    }
    return {
        lock.UV: [f"uv=={UV_VERSION}"],
        lock.ENGINE: [line for line in needed if all(line not in lines for lines in extras.values())],
        **extras,
        lock.BUILD: [*settings["build-system"]["requires"], "editables"],
        lock.TEST: [*(line for line in optional["test"] if package_name(line) != "colour-transfer"), "pip"],
    }


def heading(system: str) -> str:
    inputs = repr((requirements(), lock.PYTHONS, SYSTEMS[system], OLDEST_MACOS, LATER_MACOS))
    digest = hashlib.sha256(inputs.encode()).hexdigest()[:16]
    return f"# Written by install/update_lock.py from inputs {digest}. Each line ends with a size in bytes.\n"


def stale_systems() -> list[str]:
    files = {system: lock.FOLDER / f"{system}.txt" for system in SYSTEMS}
    return [s for s, file in files.items() if not (file.exists() and file.read_text().startswith(heading(s)))]


def write(uv: Uv, system: str, upgrade: bool) -> None:
    file = lock.FOLDER / f"{system}.txt"
    earlier = {} if upgrade or not file.exists() else lock.read(system)
    preferred = {f"{pin.name}=={pin.version}" for pins in earlier.values() for pin in pins}
    parts: dict[str, set[str]] = {}
    for part, wanted in requirements().items():
        below = set() if part in _STANDING_ALONE else parts[lock.ENGINE]
        settled = set().union(*parts.values())
        parts[part] = _resolve(uv, system, part, lock.PYTHONS[0], wanted, settled, preferred) - below
    pins = {f"{pin.name}=={pin.version}": pin for pin in _pins(uv, system, set().union(*parts.values()))}
    sections = (
        f"\n# part: {part}\n" + "".join(f"{pins[line]}\n" for line in sorted(lines))
        for part, lines in parts.items()
    )
    file.write_text(heading(system) + "".join(sections), "ascii", newline="\n")


def check(uv: Uv, system: str) -> None:
    """Each part must be whole, match its hashes and come as wheels, for each Python that we accept."""
    parts = lock.read(system)
    for python in lock.PYTHONS:
        for macos in sorted({OLDEST_MACOS, *LATER_MACOS.values()})[0 if "macos" in system else -1 :]:
            suited = [part for part in parts if LATER_MACOS.get(part, OLDEST_MACOS) <= macos]
            listed = uv.listed(list({pin.name: pin for part in suited for pin in parts[part]}.values()))
            trial = ["--dry-run", "--require-hashes", "--target", "nowhere", "-r", listed]
            _ask(uv, system, python, macos, "install", *trial)


def _resolve(
    uv: Uv, system: str, part: str, python: str, wanted: list[str], settled: set[str], preferred: set[str]
) -> set[str]:
    files = [_listed(uv, "wanted.in", wanted), "--constraints", _listed(uv, "settled.txt", settled)]
    files += ["--output-file", _listed(uv, "resolved.txt", preferred)]  # uv prefers what it finds there
    macos = LATER_MACOS.get(part, OLDEST_MACOS)
    return set(_ask(uv, system, python, macos, "compile", "--no-header", "--no-annotate", *files).split())


def _ask(uv: Uv, system: str, python: str, macos: str, *arguments: str) -> str:
    target = [
        "--python-version",
        python,
        "--python-platform",
        SYSTEMS[system].target,
        "--only-binary",
        ":all:",
    ]
    variables = {"MACOSX_DEPLOYMENT_TARGET": macos}
    outcome = uv.attempt("pip", *arguments, "--python", sys.executable, *target, variables=variables)
    if outcome.returncode:
        raise ColourTransferError(f"For {system} and Python {python}, uv says:\n{outcome.stderr}")
    return outcome.stdout


def _pins(uv: Uv, system: str, lines: Iterable[str]) -> Iterator[Pin]:
    """With every wheel that the system might choose, as a later macOS chooses others than the oldest."""
    everything = ["--universal", "--no-deps", "--format", "pylock.toml", "--python", sys.executable]
    oldest = ["--python-version", lock.PYTHONS[0]]
    listing = uv.run("pip", "compile", _listed(uv, "wanted.in", lines), *everything, *oldest)
    for package in tomllib.loads(listing)["packages"]:
        wheels = [wheel for wheel in package["wheels"] if _suits(wheel, system)]
        hashes = tuple(sorted(wheel["hashes"]["sha256"] for wheel in wheels))
        yield Pin(package["name"], package["version"], hashes, max(wheel["size"] for wheel in wheels))


def _suits(wheel: dict[str, Any], system: str) -> bool:
    *_, abi, platform = wheel["url"].removesuffix(".whl").split("-")
    abis = ["none", "abi3", *(f"cp{python.replace('.', '')}" for python in lock.PYTHONS)]
    return abi in abis and (platform == "any" or bool(re.search(SYSTEMS[system].tags, platform)))


def _listed(uv: Uv, name: str, lines: Iterable[str]) -> str:
    (uv.folder / name).write_text("".join(f"{line}\n" for line in sorted(lines)))
    return name


def main(arguments: list[str]) -> int:
    if "--check" in arguments and stale_systems():
        raise ColourTransferError(STALE)
    with using_uv(CHECKOUTS_TOOLS, Job(), sys.executable) as uv:
        for system in SYSTEMS:
            if "--check" not in arguments:
                write(uv, system, "--upgrade" in arguments)
            check(uv, system)
            size = lock.size_of(lock.read(system)[lock.ENGINE]) / 1e6
            print(f"{system}: wheels alone, of which the engine's are {size:.0f} MB", flush=True)
    return 0


if __name__ == "__main__":
    run(main)
