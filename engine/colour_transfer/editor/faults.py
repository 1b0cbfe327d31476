"""An exception as the artist sees it."""

import traceback

from ..common.errors import ColourTransferError
from .paths import for_display


def describe(error: Exception) -> str:
    """One sentence for the user. A fault of our own also goes to the editor's console in full."""
    if isinstance(error, ColourTransferError):
        return for_display(str(error))
    traceback.print_exception(type(error), error, error.__traceback__)
    return f"Colour Transfer met an unexpected fault ({type(error).__name__}: {error})."
