"""`colour-transfer demo`: the main job through the socket, on photographs that scikit-image ships."""

from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image, ImageDraw, ImageFont, ImageOps

from colour_transfer.client.engine import Engine
from colour_transfer.client.pixels import PaletteSource, Pixels
from colour_transfer.core.warm_up import warm_up
from colour_transfer.files.pictures.picture import Picture
from colour_transfer.files.pictures.writing import write_image

from .places import demo_file

_MARGIN = 16
_CAPTION = 30
_THUMBNAIL_HEIGHT = 150
_PAPER, _INK = "#202022", "#e8e8e8"


def run_demo(output: Path | None = None) -> Path:
    """Returns the path of the before/after picture."""
    warm_up()  # here, where the user is told of the wait; the engine would compile in silence
    target, first, second = skimage.data.chelsea(), skimage.data.coffee(), skimage.data.rocket()
    mask = _fade(*target.shape[:2])
    with Engine() as engine:
        looks = engine.fit(_pixels(target), [PaletteSource(_pixels(first)), PaletteSource(_pixels(second))])
        data = engine.recolour(_pixels(target), looks, [_pixels(mask)])
    result = np.frombuffer(data, np.uint8).reshape(target.shape)

    sheet = _sheet(
        {"Before": target, "After": result},
        {"Palette where the mask is white": first, "Mask": mask, "Palette where it is black": second},
    )
    if output is None:
        output = demo_file()
        output.parent.mkdir(parents=True, exist_ok=True)
    write_image(output, Picture(np.asarray(sheet)))
    return output.absolute()


def _fade(height: int, width: int) -> np.ndarray:
    """White on the left, black on the right, and a smooth step between."""
    ramp = np.linspace(-0.75, 1.75, width).clip(0, 1)
    row = np.rint(255 * (1 - ramp**2 * (3 - 2 * ramp))).astype(np.uint8)
    return np.tile(row, (height, 1))


def _pixels(array: np.ndarray) -> Pixels:
    return Pixels(array.shape[1], array.shape[0], "u8", "RGB" if array.ndim == 3 else "Y", array.tobytes())


def _sheet(pictures: dict[str, np.ndarray], thumbnails: dict[str, np.ndarray]) -> Image.Image:
    """A row of captioned pictures of one size, above a row of thumbnails."""
    height, width = next(iter(pictures.values())).shape[:2]
    second_row = _MARGIN + height + _CAPTION + _MARGIN // 2
    size = (
        _MARGIN + len(pictures) * (width + _MARGIN),
        second_row + _THUMBNAIL_HEIGHT + _CAPTION + _MARGIN // 2,
    )
    sheet = Image.new("RGB", size, _PAPER)
    _add_row(sheet, pictures, _MARGIN, height)
    _add_row(sheet, thumbnails, second_row, _THUMBNAIL_HEIGHT)
    return sheet


def _add_row(sheet: Image.Image, pictures: dict[str, np.ndarray], top: int, height: int) -> None:
    step = (sheet.width - _MARGIN) // len(pictures)
    font = ImageFont.load_default(16)
    for column, (caption, pixels) in enumerate(pictures.items()):
        left = _MARGIN + column * step
        sheet.paste(ImageOps.fit(Image.fromarray(pixels), (step - _MARGIN, height)), (left, top))
        ImageDraw.Draw(sheet).text((left, top + height + 6), caption, _INK, font)
