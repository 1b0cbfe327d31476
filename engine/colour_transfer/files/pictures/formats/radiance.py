"""Radiance's .hdr, which is only read: linear light."""

import re
from typing import BinaryIO

import imagecodecs

from ....common.errors import ColourTransferError
from ..picture import Metadata, Stored, check_size
from ..stated_colours import named_profile

SIZE_LINE = re.compile(rb"\n-Y (\d+) \+X (\d+)\n")


def decode(stream: BinaryIO) -> Stored:
    data = stream.read()
    size = SIZE_LINE.search(data, 0, 2**16)
    if not size or b"rle_xyze" in data[: size.start()]:
        raise ColourTransferError(
            "It is not a Radiance picture in RGB, stored from the top; save it as OpenEXR."
        )
    check_size(int(size[2]), int(size[1]))
    return Stored(imagecodecs.rgbe_decode(data), "rgb", named_profile("linear-srgb"), Metadata())
