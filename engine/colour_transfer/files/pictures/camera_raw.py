"""Camera RAW files: telling those that are TIFFs from ordinary ones, and finding their previews."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

import tifffile
from tifffile import PHOTOMETRIC

from ...common.errors import ColourTransferError
from .exif import read_orientation
from .formats import jpeg
from .formats.tiff_samples import first_pages, main_page, with_samples
from .picture import Metadata, Stored, check_size

Preview = tuple[int, Callable[[], Stored]]  # its number of pixels, and how to decode it

MAKE_TAG, DNG_VERSION_TAG = 271, 50706
CFA_TAGS = (33421, 33422)  # the colour filter array's size and pattern
# Sony's, Samsung's and Epson's, Nikon's, Kodak's and Pentax's.
MAKERS_COMPRESSIONS = (32767, 32769, 32770, 32772, 34713, 65000, 65535)
# Where the sensor's data is outside any directory: Sony's, Kodak's and Leaf's.
MAKERS_TAGS = (50740, 33424, 34310)
JPEG_START = re.compile(rb"\xff\xd8\xff[\xc4\xdb\xe0-\xef\xfe]")
MAX_JPEGS = 4096  # the sensor's data may itself be hundreds of JPEG tiles
JPEG_HEADER_BYTES = 2**18


def is_raw_tiff(stream: BinaryIO, named_raw: bool) -> bool:
    """Its name counts only if a camera wrote it in a way that is not known here, or it cannot be read."""
    # A damaged TIFF raises errors of every class, and is reported when it is decoded.
    with suppress(Exception), tifffile.TiffFile(stream, name="picture") as tiff:
        first = tiff.pages.first
        # A developed TIFF may have its RAW's tags copied into it, but its first page is then a whole picture.
        developed = not first.is_reduced and first.photometric == PHOTOMETRIC.RGB and not first.subifds
        if not developed and any(tag in first.tags for tag in (DNG_VERSION_TAG, *MAKERS_TAGS)):
            return True
        from_camera = MAKE_TAG in first.tags and (named_raw or main_page(tiff).is_reduced)
        return (from_camera and not developed) or any(map(_holds_sensor_data, first_pages(tiff)))
    return named_raw


def read_preview(stream: BinaryIO) -> Stored:
    """The largest developed picture in the file."""
    data = stream.read()
    previews: list[Preview] = []
    sensor_data: set[int] = set()
    with suppress(Exception):  # not every RAW is a TIFF
        for page in first_pages(tifffile.TiffFile(io.BytesIO(data), name="picture")):
            if _holds_sensor_data(page) or len(page.dataoffsets) > 1:
                sensor_data.update(page.dataoffsets)
            if page.photometric in (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR) and page.bitspersample == 8:
                empty = Stored(None, "rgb", page.iccprofile, Metadata())  # type: ignore[arg-type]
                previews.append((page.imagewidth * page.imagelength, partial(_page, empty, page, data)))
    for _, decode in sorted([*_jpegs(data, sensor_data), *previews], key=lambda preview: -preview[0]):
        with suppress(Exception):  # what only looked like a picture
            stored = decode()
            return stored if stored.orientation > 1 else replace(stored, orientation=read_orientation(data))
    raise ColourTransferError(
        "It is a camera RAW file with no preview; develop it, and export a TIFF or JPEG."
    )


def _holds_sensor_data(page: Any) -> bool:
    return (
        page.photometric in (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
        or (page.compression in MAKERS_COMPRESSIONS and MAKE_TAG in page.parent.pages.first.tags)
        or (page.samplesperpixel == 1 and any(tag in page.tags for tag in CFA_TAGS))
    )


def _page(empty: Stored, page: Any, data: bytes) -> Stored:
    check_size(page.imagewidth, page.imagelength)
    return with_samples(empty, page, io.BytesIO(data))


def _jpegs(data: bytes, passed_over: set[int]) -> Iterator[Preview]:
    from PIL import JpegImagePlugin

    def decode(start: int) -> Stored:
        return jpeg.decode(io.BytesIO(data[start:]))

    for match in islice(JPEG_START.finditer(data), MAX_JPEGS):
        if (start := match.start()) not in passed_over:
            with suppress(Exception):
                image = JpegImagePlugin.JpegImageFile(io.BytesIO(data[start : start + JPEG_HEADER_BYTES]))
                if image.mode == "RGB":
                    yield image.width * image.height, partial(decode, start)
