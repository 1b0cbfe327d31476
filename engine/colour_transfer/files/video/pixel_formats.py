"""Between a video's own pixel format and RGB, with its matrix and range."""

from typing import NamedTuple

import av
from av.video.reformatter import Interpolation, VideoReformatter

from ..pictures.picture import ColourCodes

# ITU-T H.273 matrices, and FFmpeg's ranges.
RGB_MATRIX, BT709_MATRIX, UNSPECIFIED, BT601_MATRIX = 0, 1, 2, 6
LIMITED_RANGE, FULL_RANGE = 1, 2
TALLEST_STANDARD_DEFINITION = 576

# Repeating chroma on the way in and averaging it on the way out undo each other. swscale's
# defaults would darken every frame by more than a level and blur its chroma.
TO_RGB = Interpolation.POINT | Interpolation.FULL_CHR_H_INT | Interpolation.ACCURATE_RND
FROM_RGB = Interpolation.AREA


class Tags(NamedTuple):
    """As the file states them, which may be "unspecified"."""

    codes: ColourCodes
    matrix: int
    range: int


def bit_depth(pixel_format: av.VideoFormat) -> int:
    return max(component.bits for component in pixel_format.components)


def has_alpha(pixel_format: av.VideoFormat) -> bool:
    return any(component.is_alpha for component in pixel_format.components)


def is_rgb(pixel_format: av.VideoFormat) -> bool:
    return pixel_format.is_rgb or pixel_format.has_palette


def rgb_format(deep: bool, alpha: bool) -> str:
    return [["rgb24", "rgba"], ["rgb48le", "rgba64le"]][deep][alpha]


def matrix_in_use(matrix: int, width: int, height: int) -> int:
    """Where none is stated, players choose by the frame's size."""
    if matrix not in (RGB_MATRIX, UNSPECIFIED):
        return matrix
    return BT709_MATRIX if width >= 1280 or height > TALLEST_STANDARD_DEFINITION else BT601_MATRIX


def to_rgb(frame: av.VideoFrame, scaler: VideoReformatter) -> av.VideoFrame:
    """A frame that may be written to."""
    if not is_rgb(frame.format):
        frame.colorspace = matrix_in_use(frame.colorspace, frame.width, frame.height)
    wanted = rgb_format(bit_depth(frame.format) > 8, has_alpha(frame.format))
    rgb = scaler.reformat(frame, format=wanted, interpolation=TO_RGB, dst_color_range=FULL_RANGE, threads=1)
    rgb.make_writable()
    return rgb


def from_rgb(rgb: av.VideoFrame, context: av.VideoCodecContext, scaler: VideoReformatter) -> av.VideoFrame:
    """In the encoder's format. swscale takes the matrix from the frame that it is given."""
    assert context.format is not None
    stays_rgb = is_rgb(context.format)
    rgb.colorspace = (
        RGB_MATRIX if stays_rgb else matrix_in_use(context.colorspace, context.width, context.height)
    )
    frame = scaler.reformat(
        rgb,
        context.width,
        context.height,
        context.pix_fmt,
        interpolation=FROM_RGB,
        dst_color_range=FULL_RANGE if stays_rgb else context.color_range or LIMITED_RANGE,
        threads=1,
    )
    frame.colorspace, frame.color_range = context.colorspace, context.color_range
    return frame
