"""What the editor tests need of the machine."""

import contextlib
import os
import subprocess

import pytest

# An editor's engine must round as the tests' own process does, so it gets the machine's choice of kernels.
ARITHMETIC = {
    name: value for name, value in os.environ.items() if name.startswith(("OPENBLAS_", "NUMBA_CPU_"))
}


def skip_if_missing(reason):
    """`reason` says what is missing, or is None. Where editors are required, it is a failure."""
    if reason:
        (pytest.fail if os.environ.get("COLOUR_TRANSFER_REQUIRE_EDITORS") == "1" else pytest.skip)(reason)


@contextlib.contextmanager
def virtual_display():
    """Yields the name of a new X display."""
    # Krita connects twice while it starts, and fails if the server resets in between.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield ":" + server.stdout.readline().strip()
        finally:
            server.terminate()
