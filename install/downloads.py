"""The two zips that users download. Each carries the engine's wheel. See build_downloads.py."""

import json
import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.version import VERSION
from colour_transfer.setup.job import Job
from colour_transfer.setup.lock import OUR_PYTHON
from colour_transfer.setup.sources import DEFAULTS_FILE, pips_default_index

from .bootstrap import run
from .deploy import gimp_files, krita_files
from .zips import write_zip


def tools_defaults(uv: Path) -> dict[str, str]:
    """Asked with no settings, so that nothing of this machine's gets in. Neither question goes online."""
    index = pips_default_index(Job(), sys.executable) or pips_default_index(Job(), _base_python())
    if not index:
        raise ColourTransferError("Building the downloads needs a Python with pip or ensurepip.")
    as_json = ["--output-format", "json", f"cpython-{OUR_PYTHON}"]
    listing = subprocess.check_output(
        [uv, "python", "list", "--only-downloads", "--offline", "--no-config", "--no-cache", *as_json],
        env={name: text for name, text in os.environ.items() if not name.startswith("UV_")},
    )
    address = urlsplit(json.loads(listing)[0]["url"])
    return {"index": index, "python": f"{address.scheme}://{address.netloc}"}


def _base_python() -> str:
    return getattr(sys, "_base_executable", sys.executable)


def main(arguments: list[str]) -> int:
    wheel, uv, folder = map(Path, arguments)
    defaults = json.dumps({"format": 1, **tools_defaults(uv)}, indent=2) + "\n"
    carried = {wheel.name: wheel.read_bytes(), DEFAULTS_FILE: defaults.encode()}
    folder.mkdir(parents=True, exist_ok=True)
    for editor, files in (("gimp", gimp_files(carried)), ("krita", krita_files(carried))):
        path = folder / f"colour-transfer-{VERSION}-{editor}.zip"
        write_zip(path, files)
        print(path)
    return 0


if __name__ == "__main__":
    run(main)
