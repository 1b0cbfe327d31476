"""The few parts of EXIF that stop being true once a picture is upright and recoloured.

EXIF is patched in place because makers' notes hold offsets that rebuilding it would break.
"""

import struct
from contextlib import suppress

JPEG_PREFIX = b"Exif\0\0"
ORIENTATION_TAG, UNSTATED = 274, 0
WIDTH_TAGS, HEIGHT_TAGS = (256, 0xA002), (257, 0xA003)
THUMBNAIL_START_TAG, THUMBNAIL_LENGTH_TAG = 513, 514
EXIF_DIRECTORY_TAG, INTEROP_DIRECTORY_TAG = 0x8769, 0xA005
COLOUR_SPACE_TAG, SRGB, UNCALIBRATED = 0xA001, 1, 0xFFFF
INTEROP_INDEX_TAG, ADOBE_RGB_INDEX, USUAL_INDEX = 1, b"R03\0", b"R98\0"
ENTRY_BYTES = 12
NUMBER_TYPES = {3: "H", 4: "I", 13: "I"}


class _Directory:
    """One list of tags. A damaged one has those that come before the damage."""

    def __init__(self, exif: bytearray, start: int | None = None) -> None:
        self._exif, self._order = exif, "<" if exif.startswith(b"II") else ">"
        self.places: dict[int, int] = {}
        self.link = 0  # where the offset of the next directory is kept
        with suppress(struct.error):
            start = self._read("I", 4) if start is None else start
            end = start + 2 + ENTRY_BYTES * self._read("H", start) if start else 0
            for entry in range(start + 2, end, ENTRY_BYTES):
                self.places[self._read("H10x", entry)] = entry
            self.link = end if end + 4 <= len(exif) else 0

    def get(self, tag: int, default: int = 0) -> int:
        layout = self._layout(tag)
        return self._read(layout, self.places[tag] + 8) if layout else default

    def set(self, tag: int, value: int) -> None:
        """Only if it is there already."""
        if self._layout(tag):
            kind = 3 if value < 2**16 and self._layout(tag) == "H" else 4
            layout = self._order + ("HIH2x" if kind == 3 else "HII")
            struct.pack_into(layout, self._exif, self.places[tag] + 2, kind, 1, value)

    def below(self, tag: int) -> "_Directory":
        return _Directory(self._exif, self.get(tag))

    def following(self) -> "_Directory":
        return _Directory(self._exif, self._read("I", self.link) if self.link else 0)

    def _layout(self, tag: int) -> str | None:
        return NUMBER_TYPES.get(self._read("H", self.places[tag] + 2)) if tag in self.places else None

    def _read(self, layout: str, place: int) -> int:
        return struct.unpack_from(self._order + layout, self._exif, place)[0]


def read_orientation(exif: bytes) -> int:
    return _Directory(bytearray(exif)).get(ORIENTATION_TAG, UNSTATED)


def upright_without_thumbnail(original: bytes) -> bytes:
    """The thumbnail shows the old colours."""
    exif = bytearray(original)
    first = _Directory(exif)
    thumbnail = first.following()
    start, length = thumbnail.get(THUMBNAIL_START_TAG), thumbnail.get(THUMBNAIL_LENGTH_TAG)
    first.set(ORIENTATION_TAG, 1)
    if first.link:
        exif[first.link : first.link + 4] = bytes(4)
    if start and exif[start : start + 2] == b"\xff\xd8":
        exif[start : start + length] = bytes(length) if start + length < len(exif) else b""
    return bytes(exif)


def describing(original: bytes, width: int, height: int, is_srgb: bool, is_adobe_rgb: bool) -> bytes:
    exif = bytearray(original)
    first = _Directory(exif)
    details = first.below(EXIF_DIRECTORY_TAG)
    for directory, width_tag, height_tag in zip((first, details), WIDTH_TAGS, HEIGHT_TAGS, strict=True):
        directory.set(width_tag, width)
        directory.set(height_tag, height)
    details.set(COLOUR_SPACE_TAG, SRGB if is_srgb else UNCALIBRATED)
    index = details.below(INTEROP_DIRECTORY_TAG).places.get(INTEROP_INDEX_TAG)
    if index and not is_adobe_rgb and exif[index + 8 : index + 12] == ADOBE_RGB_INDEX:
        exif[index + 8 : index + 12] = USUAL_INDEX
    return bytes(exif)
