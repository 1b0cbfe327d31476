"""Masks from files: the stored grey values, brought to the size of the picture that they are for."""

from dataclasses import dataclass, field

import numpy as np

from ...common.disk import AnyPath
from ...common.errors import ColourTransferError
from ...core.pictures import LUMA, full_scale
from ..pictures.picture import COLOUR_CHANNELS, to_depth
from ..pictures.reading import read_stored


@dataclass(frozen=True)
class Mask:
    values: np.ndarray  # height x width, upright
    name: str
    _scaled: dict[tuple[int, int], np.ndarray] = field(default_factory=dict)  # the last size, for video

    def inverted(self) -> "Mask":
        return Mask(full_scale(self.values.dtype) - self.values, self.name)

    def sized_for(self, shape: tuple[int, ...], picture: str, pixel_aspect: float = 1.0) -> np.ndarray:
        """Scaled to `shape`. A mask of other proportions than `picture` is refused."""
        height, width = shape[:2]
        own_height, own_width = self.values.shape
        if (own_height, own_width) == (height, width):
            return self.values
        if not any(
            _same_shape((own_width, own_height), (shown, height)) for shown in (width, width * pixel_aspect)
        ):
            raise ColourTransferError(
                f"The mask {self.name} is {own_width} x {own_height} but {picture} is {width} x {height}, "
                "which is another shape."
            )
        if (width, height) not in self._scaled:
            from PIL import Image

            values = self.values if self.values.dtype == np.uint8 else to_depth(self.values, np.float32)
            image = Image.fromarray(values).resize((width, height), Image.Resampling.BILINEAR)
            self._scaled.clear()
            self._scaled[width, height] = np.asarray(image)
        return self._scaled[width, height]


def read_mask(path: AnyPath) -> Mask:
    stored = read_stored(path)
    return grey_mask(stored.samples, stored.model, str(path))


def grey_mask(samples: np.ndarray, model: str, name: str) -> Mask:
    """A colour counts by its luma, and transparency as black."""
    count = COLOUR_CHANNELS[model]
    if model == "cmyk":
        inks = to_depth(samples, np.float32)
        grey = (1 - inks[..., :3]) @ LUMA.astype(np.float32) * (1 - inks[..., 3])
    elif all(np.array_equal(samples[..., 0], samples[..., channel]) for channel in range(1, count)):
        grey = samples[..., 0]
    else:
        grey = to_depth(samples[..., :3], np.float32) @ LUMA.astype(np.float32)
    if samples.shape[2] > count and samples[..., count].min() < full_scale(samples.dtype):
        grey = to_depth(grey, np.float32) * to_depth(samples[..., count], np.float32)
    if grey.dtype.kind == "f":
        grey = np.nan_to_num(grey.astype(np.float32)).clip(0, 1)
    return Mask(np.ascontiguousarray(grey), name)


def _same_shape(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Whether the smaller could be the larger scaled down and rounded to whole pixels."""
    (small_width, small_height), (large_width, large_height) = sorted([one, other], key=max)
    return abs(small_width * large_height - small_height * large_width) <= max(
        large_width, large_height
    ) * min(1.0, 0.1 * min(small_width, small_height))
