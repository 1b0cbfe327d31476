"""The few parts of EXIF and XMP that stop being true once a picture is upright and recoloured."""

import re
import struct
from dataclasses import replace

from .picture import Metadata

JPEG_PREFIX = b"Exif\0\0"
ORIENTATION_TAG = 274
ENTRY_BYTES = 12
XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:>\s*|\s*=\s*["']))[2-8]""")


def read_orientation(exif: bytes) -> int:
    order, value_at, _ = _locate(exif)
    return struct.unpack_from(order + "H", exif, value_at)[0] if value_at else 1


def mark_upright(metadata: Metadata) -> Metadata:
    """Resets the orientation and unlinks the thumbnail, which shows the old colours.

    EXIF is patched in place because makers' notes hold offsets that rebuilding it would break.
    """
    exif = bytearray(metadata.exif)
    order, value_at, thumbnail_at = _locate(metadata.exif)
    if value_at:
        struct.pack_into(order + "H", exif, value_at, 1)
    if thumbnail_at:
        struct.pack_into(order + "I", exif, thumbnail_at, 0)
    return replace(metadata, exif=bytes(exif), xmp=XMP_ORIENTATION.sub(rb"\g<1>1", metadata.xmp))


def _locate(exif: bytes) -> tuple[str, int, int]:
    """The byte order, and the offsets of the orientation and of the link to the thumbnail, or 0."""
    order = "<" if exif.startswith(b"II") else ">"
    value_at = 0
    try:
        (directory,) = struct.unpack_from(order + "I", exif, 4)
        (count,) = struct.unpack_from(order + "H", exif, directory)
        end = directory + 2 + ENTRY_BYTES * count
        for entry in range(directory + 2, end, ENTRY_BYTES):
            if struct.unpack_from(order + "H10x", exif, entry) == (ORIENTATION_TAG,):
                value_at = entry + 8
    except struct.error:
        return order, value_at, 0
    return order, value_at, end if end + 4 <= len(exif) else 0
