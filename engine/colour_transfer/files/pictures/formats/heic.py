"""HEIC and other HEIF pictures, through libheif, which joins the tiles and turns and crops the picture."""

import re
from typing import BinaryIO

import numpy as np

from ...libraries import load
from ..exif import JPEG_PREFIX
from ..picture import ColourCodes, Metadata, Stored, check_size, model_of, rescale, straighten_alpha
from ..xmp import DEPTH_MAP, GAIN_MAP, MOTION_VIDEO

TIFF_HEADER = re.compile(rb"II\*\0|MM\0\*")


def decode(stream: BinaryIO) -> Stored:
    library = load("pillow_heif", "Reading HEIC")
    data = stream.read()
    file = library.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    image = file[file.primary_index]
    check_size(*image.size)
    samples, info = np.atleast_3d(np.asarray(image)), image.info
    bits = info["bit_depth"] if samples.dtype != np.uint8 else None
    if bits and bits < 16:
        samples = rescale(samples, 2**bits - 1, 65535, np.uint16)
    if image.premultiplied_alpha:
        samples = straighten_alpha(samples)
    profile = info.get("icc_profile") or None
    if not profile and (codes := info.get("nclx_profile")):
        profile = ColourCodes(codes["color_primaries"], codes["transfer_characteristics"])
    companions = {
        GAIN_MAP: any("gainmap" in kind for kind in info.get("aux", {})) or b"tmap" in data[:64],
        DEPTH_MAP: info.get("depth_images"),
        MOTION_VIDEO: re.search(rb"mpvd.{4,12}ftyp", data, re.DOTALL),
    }
    exif = (info.get("exif") or b"").removeprefix(JPEG_PREFIX)
    metadata = Metadata(
        exif=exif[header.start() :] if (header := TIFF_HEADER.search(exif[:16])) else b"",
        xmp=info.get("xmp") or b"",
        bits=bits,
        left_out=tuple(name for name, found in companions.items() if found),
    )
    # EXIF's orientation only repeats the container's, which has been applied.
    return Stored(samples, model_of(samples), profile, metadata, more_frames=len(file) > 1)
