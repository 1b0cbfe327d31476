"""JPEG."""

import struct
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

from PIL import ExifTags, JpegImagePlugin

from ..picture import Picture, Stored
from ..stated_colours import named_profile
from . import pillow

IPTC_RESOURCE = 0x0404
FULL_CHROMA_FROM_QUALITY = 90


def decode(stream: BinaryIO) -> Stored:
    image = JpegImagePlugin.JpegImageFile(stream)
    comment = image.info.get("comment", b"").rstrip(b"\0").decode(errors="replace")
    stored = pillow.to_stored(
        image,
        iptc=image.info.get("photoshop", {}).get(IPTC_RESOURCE, b""),
        text={"Comment": comment} if comment else {},
    )
    if stored.profile is None and stored.model == "rgb" and _marked_adobe_rgb(image):
        return replace(stored, profile=named_profile("adobe-rgb"))
    return stored


def write(picture: Picture, stream: BinaryIO, quality: int) -> None:
    metadata = picture.metadata
    pillow.save(
        picture,
        stream,
        "JPEG",
        quality=quality,
        subsampling="4:4:4" if quality >= FULL_CHROMA_FROM_QUALITY else "4:2:0",
        dpi=metadata.dpi or (0, 0),
        comment=metadata.text.get("Comment", "").encode(),
        extra=_iptc_segment(metadata.iptc) if metadata.iptc else b"",
    )


def _marked_adobe_rgb(image: JpegImagePlugin.JpegImageFile) -> bool:
    """Cameras set to Adobe RGB embed no profile; they say so by this EXIF interoperability index."""
    with suppress(KeyError, SyntaxError, struct.error):
        return image.getexif().get_ifd(ExifTags.IFD.Interop).get(ExifTags.Interop.InteropIndex) == "R03"
    return False


def _iptc_segment(iptc: bytes) -> bytes:
    resource = b"8BIM" + struct.pack(">HHI", IPTC_RESOURCE, 0, len(iptc)) + iptc + b"\0" * (len(iptc) % 2)
    body = b"Photoshop 3.0\0" + resource
    return b"\xff\xed" + struct.pack(">H", len(body) + 2) + body
