"""WebP."""

from typing import BinaryIO

from PIL import WebPImagePlugin

from ..picture import Picture, Stored
from . import pillow

FRAME_HEADER_BYTES = 16


def decode(stream: BinaryIO) -> Stored:
    lossless = is_lossless(stream)
    return pillow.to_stored(WebPImagePlugin.WebPImageFile(stream), lossless=lossless)


def write(picture: Picture, stream: BinaryIO, quality: int) -> None:
    if quality == 100:
        pillow.save(picture, stream, "WEBP", lossless=True, exact=True)
    else:
        pillow.save(picture, stream, "WEBP", quality=quality, exact=True)


def is_lossless(stream: BinaryIO) -> bool:
    """Of an animation, whether its first frame is. It leaves the stream at its start."""
    stream.seek(12)
    while (header := stream.read(8)) and header[:4] not in (b"VP8 ", b"VP8L"):
        length = int.from_bytes(header[4:], "little")
        stream.seek(FRAME_HEADER_BYTES if header[:4] == b"ANMF" else length + length % 2, 1)
    stream.seek(0)
    return header[:4] == b"VP8L"
