"""BMP, which is only read."""

from typing import BinaryIO

from PIL import BmpImagePlugin

from ..picture import Stored
from . import pillow


def decode(stream: BinaryIO) -> Stored:
    return pillow.to_stored(BmpImagePlugin.BmpImageFile(stream))
