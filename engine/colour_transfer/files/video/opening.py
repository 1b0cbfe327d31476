"""The way to a video or an animation, which says what to do where PyAV is not installed."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from ...common.disk import reading
from ...common.extras import require
from .animation import Animation, is_animation

if TYPE_CHECKING:
    from .clip import Clip


def require_video(path: Path) -> None:
    require("av", f"{path} is video, and so")


def open_clip(
    path: Path, profile: bytes | None = None, managed: bool = True, data: bytes | None = None
) -> "Clip | Animation":
    """With `data`, the path is only its name."""
    with reading(path) if data is None else io.BytesIO(data) as stream:
        if is_animation(stream):
            return Animation(stream.read(), str(path), profile, managed)
    require_video(path)
    from .clip import Clip

    return Clip(path, profile, managed, data)
