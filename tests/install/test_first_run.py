"""The first command compiles the kernels; every later one loads them."""

import os
import subprocess
import sys

from tests.files.samples import photo, save

# The kernels that two processes share are loaded in another order here than by the command.
FROM_PYTHON = """
import sys
import numpy as np
import colour_transfer.core.kernels.lookup
import colour_transfer as ct
from PIL import Image
cat, coffee = (np.asarray(Image.open(f"{name}.png")) for name in ("cat", "coffee"))
ct.fit(cat, coffee).named("coffee").save("python.json")
ct.fit(cat, coffee).apply(cat, regrain=True)
"""


def test_it_says_so_once_and_gives_the_looks_that_later_runs_give(tmp_path):
    save(tmp_path / "cat.png", photo("chelsea"))
    save(tmp_path / "coffee.png", photo("coffee"))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def python(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    fit = ["-m", "colour_transfer", "fit", "cat.png", "--palette", "coffee.png", "-o"]
    first, second, third = python(*fit, "first.json"), python(*fit, "second.json"), python("-c", FROM_PYTHON)
    assert len({path.read_bytes() for path in tmp_path.glob("*.json")}) == 1
    (said,) = first.stderr.splitlines()
    assert "compiling" in said
    assert (first.stdout, second.stderr, third.stderr) == ("", "", "")
