"""TIFF through tifffile, at any depth."""

import struct
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import ExifTags, Image, TiffImagePlugin

from ..exif import JPEG_PREFIX, ORIENTATION_TAG, UNSTATED
from ..picture import Metadata, Picture, Stored, check_size
from .tiff_samples import main_page, top_pages, with_samples

XMP_TAG, IPTC_TAG = 700, 33723
# Description, make, model, software, date, artist and copyright: the same tags in TIFF and EXIF.
TEXT_TAGS = (270, 271, 272, 305, 306, 315, 33432)
EXIF_DIRECTORIES = (ExifTags.IFD.Exif, ExifTags.IFD.GPSInfo)
DOTS_PER_INCH = {tifffile.RESUNIT.INCH: 1.0, tifffile.RESUNIT.CENTIMETER: 2.54}
CLASSIC_LIMIT = 2**32 - 2**28
# Pillow's errors on malformed EXIF, which is then left out.
EXIF_ERRORS = (SyntaxError, ValueError, TypeError, KeyError, OSError, struct.error)


def decode(stream: BinaryIO) -> Stored:
    with tifffile.TiffFile(stream, name="picture") as tiff:
        page = main_page(tiff)
        check_size(page.imagewidth, page.imagelength)
        metadata = Metadata(
            xmp=_tag_bytes(stream, page, XMP_TAG),
            iptc=_tag_bytes(stream, page, IPTC_TAG),
            dpi=_read_dpi(page),
            exif=_read_exif(stream, page),
        )
        more_pages = sum(not other.keyframe.is_reduced for other in top_pages(tiff)) > 1
        orientation = int(page.tags.valueof(ORIENTATION_TAG, UNSTATED))
        stored = Stored(np.empty(0), "rgb", page.iccprofile, metadata, orientation, more_pages)
        return with_samples(stored, page, stream)


def write(picture: Picture, stream: BinaryIO) -> None:
    metadata, pixels = picture.metadata, picture.pixels
    text, directories = _split_exif(metadata.exif)
    big = pixels.nbytes > CLASSIC_LIMIT
    tags: list[Any] = [
        (code, "s", 0, value.encode("latin-1", "replace"), True) for code, value in text.items()
    ]
    # tifffile refuses to write links to EXIF directories, so the unused code below each holds its place.
    tags += [(code - 1, "I", 1, 0, True) for code in directories]
    for code, kind, data in ((XMP_TAG, "B", metadata.xmp), (IPTC_TAG, 7, metadata.iptc)):
        if data:
            tags.append((code, kind, len(data), data, True))
    tifffile.imwrite(
        stream,
        pixels,
        photometric="rgb",
        planarconfig="contig",
        extrasamples=["unassalpha"] * (pixels.shape[2] - 3),
        compression="zlib",
        compressionargs={"level": 1},
        predictor=pixels.dtype.kind == "u",
        iccprofile=picture.profile,
        resolution=metadata.dpi,
        resolutionunit="inch" if metadata.dpi else None,
        extratags=tags,
        bigtiff=big,
        byteorder="<",
        software=False,
        metadata=None,
    )
    if directories:
        _append_directories(stream, directories, big)


def _tag_bytes(stream: BinaryIO, page: tifffile.TiffPage, code: int) -> bytes:
    """Writers give these tags various types; the bytes are the same."""
    if (tag := page.tags.get(code)) is None:
        return b""
    stream.seek(tag.valueoffset)
    return stream.read(tag.valuebytecount)


def _read_dpi(page: tifffile.TiffPage) -> tuple[float, float] | None:
    across, down = (dots * DOTS_PER_INCH.get(page.resolutionunit, 0) for dots in page.resolution)  # type: ignore[call-overload]
    return (across, down) if across > 1 and down > 1 else None


def _read_exif(stream: BinaryIO, page: tifffile.TiffPage) -> bytes:
    with suppress(*EXIF_ERRORS):
        source, exif = Image.Exif(), Image.Exif()
        source.bigtiff, source.endian = page.parent.is_bigtiff, page.parent.byteorder
        source.load_from_fp(stream, page.offset)
        text, directories = _descriptive_parts(source)
        if page.is_shaped or page.is_imagej or page.is_ome:  # then the description lays out the samples
            text.pop(ExifTags.Base.ImageDescription, None)
        if text.get(ExifTags.Base.Software) == "tifffile.py":
            del text[ExifTags.Base.Software]
        exif.update(text | directories)
        return exif.tobytes().removeprefix(JPEG_PREFIX) if exif else b""
    return b""


def _split_exif(data: bytes) -> tuple[dict[int, str], dict[int, dict]]:
    with suppress(*EXIF_ERRORS):
        exif = Image.Exif()
        exif.load(data)
        return _descriptive_parts(exif)
    return {}, {}


def _descriptive_parts(exif: Image.Exif) -> tuple[dict[int, str], dict[int, dict]]:
    text = {code: exif[code] for code in TEXT_TAGS if isinstance(exif.get(code), str)}
    directories = {int(code): dict(exif.get_ifd(code)) for code in EXIF_DIRECTORIES if exif.get_ifd(code)}
    directories.get(ExifTags.IFD.Exif, {}).pop(ExifTags.IFD.Interop, None)  # an offset into the old file
    return text, directories


def _append_directories(stream: BinaryIO, directories: dict[int, dict], big: bool) -> None:
    stream.seek(0)
    header = stream.read(16 if big else 8)
    stream.seek(0)
    with tifffile.TiffFile(stream, name="picture") as tiff:
        places = {code: tiff.pages.first.tags[code - 1].offset for code in directories}
    for code, entries in directories.items():
        directory = TiffImagePlugin.ImageFileDirectory_v2(header, group=code)
        start = (stream.seek(0, 2) + 1) // 2 * 2
        directory.update(entries)
        stream.seek(start)
        stream.write(directory.tobytes(start))
        stream.seek(places[code])
        stream.write(
            struct.pack("<HHQQ", code, 16, 1, start) if big else struct.pack("<HHII", code, 4, 1, start)
        )
