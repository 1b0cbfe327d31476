"""Loading the compiled core is most of a short command's time."""

import atexit
import gc
import importlib
import os
import sys
import threading


def load_core_meanwhile() -> None:
    """In another thread, while this one reads the files."""
    if _loader.ident or "numba" in sys.modules:
        return
    # Our matrices are small, and BLAS's threads spin for a while as soon as it is loaded.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # numba's many objects live to the end: collecting among them, now or at exit, finds nothing.
    gc.disable()
    atexit.register(gc.freeze)
    importlib.import_module("numpy")  # first, as its circular imports are not safe from two threads
    _loader.start()


def wait_for_core() -> None:
    """Before importing it: scipy's imports are circular too."""
    if _loader.is_alive():
        _loader.join()


def _load_core() -> None:
    try:
        for module in ("..core.recolour.blend", "..core.recipe"):
            importlib.import_module(module, __package__)
    finally:
        gc.freeze()
        gc.enable()


_loader = threading.Thread(target=_load_core)
