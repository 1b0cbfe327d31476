"""The way to a video, which says what to do where PyAV is not installed."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...common.errors import ColourTransferError

if TYPE_CHECKING:
    from .clip import Clip


def require_video(path: Path) -> None:
    try:
        import av  # noqa: F401
    except ImportError as error:
        raise ColourTransferError(
            f"{path} is video, which needs PyAV: install it with pip install 'colour-transfer[video]'."
        ) from error


def open_clip(path: Path, profile: bytes | None = None, managed: bool = True) -> "Clip":
    require_video(path)
    from .clip import Clip

    return Clip(path, profile, managed)
