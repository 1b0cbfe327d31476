"""Smooth colour transfer by L2 registration of Gaussian mixtures (Grogan & Dahyot)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .common.errors import ColourTransferError
from .common.version import VERSION

if TYPE_CHECKING:
    from .api import Look, blend, fit, fit_all, fit_parts, interpolate, snap

__all__ = ["ColourTransferError", "Look", "blend", "fit", "fit_all", "fit_parts", "interpolate", "snap"]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    """Loads numpy and the kernels on first use, so that the command and the client start quickly."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
