"""The error that every layer raises for a fault the user can act on."""


class ColourTransferError(ValueError):
    """Its text is one sentence that names the cause, fit to be shown as it is."""
