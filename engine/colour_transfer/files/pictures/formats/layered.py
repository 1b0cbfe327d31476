"""The merged picture of a Krita or OpenRaster document: a PNG in a zip."""

import io
import zipfile
from typing import BinaryIO

from ....common.errors import ColourTransferError
from ....common.limits import MAX_FILE_BYTES
from ..picture import Stored
from . import png

MERGED = "mergedimage.png"
MAX_MERGED_BYTES = 8 * MAX_FILE_BYTES


def decode(stream: BinaryIO) -> Stored:
    with zipfile.ZipFile(stream) as archive:
        if MERGED not in archive.namelist():
            raise ColourTransferError(
                "It is a document without a merged picture, as a .krz is; save it as .kra or export a PNG."
            )
        with archive.open(MERGED) as member:
            start = member.read(png.HEADER_END)
            png.check_header(start)
            return png.decode(
                io.BytesIO(start + member.read(min(archive.getinfo(MERGED).file_size, MAX_MERGED_BYTES)))
            )
