"""Files as other programs' libraries write them."""

import io
import zipfile

import av
import numpy as np
import OpenEXR
import pillow_heif
import tifffile
from PIL import ExifTags, Image
from psd_tools import PSDImage

from tests.files.samples import deep, photo

CAT = photo("chelsea")


def written(write):
    data = io.BytesIO()
    write(data)
    return data.getvalue()


def heic(pixels=CAT, **options):
    mode = "RGBA"[: pixels.shape[2]] + ";16" * (pixels.dtype == np.uint16)
    image = pillow_heif.from_bytes(mode, pixels.shape[1::-1], pixels.tobytes())
    return written(lambda data: image.save(data, quality=95, chroma=444, **options))


def exr(channels, **header):
    header = {"compression": OpenEXR.PIZ_COMPRESSION, "type": OpenEXR.scanlineimage} | header
    return written(
        OpenEXR.File(header, {name: np.ascontiguousarray(plane) for name, plane in channels.items()}).write
    )


def psd(image):
    return written(PSDImage.frompil(image).save)


def zipped(**members):
    def write(data):
        with zipfile.ZipFile(data, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name.replace("_", ".")), content)

    return written(write)


def by_ffmpeg(codec, pixel_format):
    encoder = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = 95, 63, pixel_format
    frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(CAT[:63, :95]), "rgb24")
    return bytes(encoder.encode(frame.reformat(format=pixel_format))[0])


def turned():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return exif.tobytes()


def raw(preview=b"", **tags):
    """As a NEF or DNG is laid out: a thumbnail first, with the sensor's data below it."""

    def write(data):
        with tifffile.TiffWriter(data) as tiff:
            tiff.write(CAT[::8, ::8], subfiletype=1, subifds=1, **tags)
            tiff.write(deep(CAT[..., 1]), photometric="cfa")

    return written(write) + preview
