"""Between a message's pixels and numpy arrays, without copying."""

from dataclasses import dataclass, replace

import numpy as np

from ..client.pixels import Pixels
from ..client.wire import Attachment, Message
from ..common.errors import ColourTransferError
from ..common.limits import MAX_PROFILE_BYTES
from ..core.colour.convert import grey_values
from ..core.colour.icc import ProfileLike
from ..core.masks.stacking import Mask, check_mask, check_mask_count, coverage
from ..core.pictures import size_text
from .fields import Binary, check_count, read_fields

DTYPES: dict[str, np.dtype] = {
    "u8": np.dtype("u1"),
    "u16": np.dtype("<u2"),
    "f16": np.dtype("<f2"),
    "f32": np.dtype("<f4"),
}


@dataclass(frozen=True)
class Raster:
    """`array` is height x width x channels."""

    array: np.ndarray
    channels: str
    profile: ProfileLike = None

    @property
    def is_bgr(self) -> bool:
        return self.channels == "BGRA"

    def every(self, step: int) -> "Raster":
        return replace(self, array=self.array[::step, ::step])

    def as_rgb(self) -> "Raster":
        """With red first. Y becomes the sRGB grey of the same value."""
        if self.channels == "Y":
            return Raster(self.array.repeat(3, axis=2), "RGB")
        return Raster(self.array[..., [2, 1, 0, 3]], "RGBA", self.profile) if self.is_bgr else self

    def to_message(self) -> Message:
        height, width = self.array.shape[:2]
        return {
            "width": width,
            "height": height,
            "depth": next(depth for depth, dtype in DTYPES.items() if dtype == self.array.dtype),
            "channels": self.channels,
            "data": Attachment(np.ascontiguousarray(self.array).reshape(-1).view(np.uint8)),
        }


def read_raster(value: object, what: str) -> Raster:
    given = read_fields(
        value, what, width=int, height=int, depth=str, channels=str, data=Binary, profile=Binary | str | None
    )
    pixels = Pixels(given.width, given.height, given.depth, given.channels, given.data)
    array = np.frombuffer(pixels.data, DTYPES[pixels.depth]).reshape(pixels.height, pixels.width, -1)
    return Raster(array, pixels.channels, read_profile(given.profile))


def read_profile(value: Binary | str | None) -> bytes | str | None:
    if value is None or isinstance(value, str):
        return value
    check_count(value, MAX_PROFILE_BYTES, "bytes of colour profile")
    return bytes(value)


def read_mask(value: object, what: str, covered: Raster | None = None, step: int = 1) -> np.ndarray:
    """Every step-th value of a mask or region, which must have the size of the pixels `covered`.

    8-bit and 16-bit coverage stays as it is; anything else becomes float32 from 0 to 1.
    """
    given = read_fields(value, what, pixels=dict, invert=bool | None)
    raster = read_raster(given.pixels, what)
    if covered and raster.array.shape[:2] != covered.array.shape[:2]:
        raise ColourTransferError(
            f"{what} is {size_text(raster.array)} pixels, but its picture is {size_text(covered.array)}."
        )
    array = raster.every(step).array
    grey = array[..., 0] if raster.channels == "Y" else grey_values(array, raster.profile, raster.is_bgr)
    if grey.dtype.kind == "u":
        return ~grey if given.invert else grey
    return 1 - coverage(grey) if given.invert else coverage(grey)


def read_masks(values: list, count: int, covered: Raster, step: int = 1) -> list[Mask]:
    """The masks of a stack of `count` palettes, where a number or nil covers evenly."""
    check_mask_count(values, count)
    return [
        check_mask(value, covered.array)
        if isinstance(value, int | float | None)
        else read_mask(value, "A mask", covered, step)
        for value in values
    ]
