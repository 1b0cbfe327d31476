"""WebP."""

from typing import BinaryIO

from PIL import WebPImagePlugin

from ..picture import Picture, Stored
from . import pillow


def decode(stream: BinaryIO) -> Stored:
    lossless = _is_lossless(stream)
    stream.seek(0)
    return pillow.to_stored(WebPImagePlugin.WebPImageFile(stream), lossless=lossless)


def write(picture: Picture, stream: BinaryIO, quality: int) -> None:
    if quality == 100:
        pillow.save(picture, stream, "WEBP", lossless=True, exact=True)
    else:
        pillow.save(picture, stream, "WEBP", quality=quality, exact=True)


def _is_lossless(stream: BinaryIO) -> bool:
    stream.seek(12)
    while (header := stream.read(8)) and header[:4] not in (b"VP8 ", b"VP8L"):
        length = int.from_bytes(header[4:], "little")
        stream.seek(length + length % 2, 1)
    return header[:4] == b"VP8L"
