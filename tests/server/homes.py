"""Engines that belong to a test alone."""

import contextlib

import pytest

from colour_transfer.client.folders import HOME_VARIABLE
from colour_transfer.server.control import stop_engine


@contextlib.contextmanager
def private_home(folder):
    """Points this process and its children at `folder`, and stops the engine found there afterwards."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(HOME_VARIABLE, str(folder))
        try:
            yield folder
        finally:
            patch.setenv(HOME_VARIABLE, str(folder))
            stop_engine()
