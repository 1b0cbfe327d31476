"""BMP, which is only read."""

import struct
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import BmpImagePlugin

from ..picture import UNSUPPORTED, Metadata, Stored, check_size, model_of
from . import pillow


def decode(stream: BinaryIO) -> Stored:
    try:
        return pillow.to_stored(BmpImagePlugin.BmpImageFile(stream))
    except OSError as error:
        if not UNSUPPORTED.search(str(error)):
            raise
    stream.seek(0)  # Pillow knows only the usual ways to pack a pixel, and not Photoshop's A4 R4 G4 B4
    data = stream.read()
    check_size(*map(abs, struct.unpack_from("<ii", data, 18)))
    samples = np.atleast_3d(imagecodecs.bmp_decode(data))
    return Stored(samples, model_of(samples), None, Metadata())
