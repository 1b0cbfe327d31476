"""The libraries that only some files need."""

import importlib
from typing import Any

from ..common.errors import ColourTransferError
from ..common.shell import our_command


def load(module: str, purpose: str) -> Any:
    """`purpose` starts the sentence that says what to do if the library cannot be loaded."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ColourTransferError(
            f"{purpose} needs {module}, which cannot be loaded ({error}); run: {our_command('doctor')}"
        ) from error
