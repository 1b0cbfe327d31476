"""JPEG 2000, which is only read. Pillow knows its header, but only 8 bits of colour."""

import re
from dataclasses import replace
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import Jpeg2KImagePlugin

from ..picture import Stored, check_size, rescale
from . import pillow

FIRST_COMPONENT = re.compile(rb"\xff\x4f\xff\x51.{38}(.)", re.DOTALL)  # its depth less one, in the SIZ marker
PROFILE_BOX = re.compile(rb"(....)colr[\x02\x03]..", re.DOTALL)


def decode(stream: BinaryIO) -> Stored:
    image = Jpeg2KImagePlugin.Jpeg2KImageFile(stream)
    check_size(*image.size)
    stream.seek(0)
    data = stream.read()
    size_marker = next(FIRST_COMPONENT.finditer(data))
    bits = (size_marker[1][0] & 0x7F) + 1
    deep = rescale(imagecodecs.jpeg2k_decode(data), 2**bits - 1, 65535, np.uint16) if bits > 8 else None
    stored = pillow.to_stored(image, deep)
    if box := PROFILE_BOX.search(data, 0, size_marker.start()):
        return replace(stored, profile=data[box.end() : box.start() + int.from_bytes(box[1])])
    return stored
