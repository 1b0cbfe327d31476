"""Between a message's pixels and numpy arrays, without copying."""

from dataclasses import dataclass, replace

import numpy as np

from ..client.pixels import Pixels
from ..client.wire import Attachment, Message
from ..common.errors import ColourTransferError
from ..common.limits import MAX_PROFILE_BYTES, MAX_SIDE
from ..core.colour.convert import grey_values
from ..core.colour.icc import ProfileLike
from ..core.masks.field import Field, Window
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


def read_window(value: object, sent: Raster) -> Window | None:
    if value is None:
        return None
    window = Window(**vars(read_fields(value, "A window", **dict.fromkeys(Window._fields, int))))
    left, top, step, width, height = window
    rows, columns = sent.array.shape[:2]
    if not (
        min(left, top, step - 1) >= 0
        and max(window) <= MAX_SIDE
        and left + (columns - 1) * step < width
        and top + (rows - 1) * step < height
    ):
        raise ColourTransferError(
            f"{columns} x {rows} pixels from ({left}, {top}) in steps of {step} "
            f"do not lie within the window's {width} x {height}."
        )
    return window


def read_mask(
    value: object, what: str, covered: Raster | None = None, step: int = 1, window: Window | None = None
) -> np.ndarray:
    """Every step-th value of a mask or region, which must have the size of the pixels `covered`.

    8-bit and 16-bit coverage stays as it is; anything else becomes float32 from 0 to 1.
    """
    given = read_fields(value, what, pixels=dict | None, invert=bool | None, field=Binary | None)
    field = None if given.field is None else Field.from_bytes(given.field)
    if given.pixels is None and (field is None or field.snaps):
        raise ColourTransferError(f"{what} needs a map as its pixels.")
    grey = None if given.pixels is None else _read_grey(given.pixels, what, covered, step)
    if field is not None:
        if covered is None:
            raise ColourTransferError(f"{what} has a field, so it needs the picture that it follows.")
        height, width = covered.array.shape[:2]
        window = window or Window(0, 0, 1, width, height)
        window = window._replace(step=window.step * step)
        picture = covered.every(step).as_rgb() if covered.channels == "Y" else covered.every(step)
        grey = field.mask(picture.array, picture.profile, grey, window, picture.is_bgr)
    assert grey is not None
    if grey.dtype.kind == "u":
        return ~grey if given.invert else grey
    grey = grey if field else coverage(grey)
    return 1 - grey if given.invert else grey


def _read_grey(value: object, what: str, covered: Raster | None, step: int) -> np.ndarray:
    raster = read_raster(value, what)
    if covered and raster.array.shape[:2] != covered.array.shape[:2]:
        raise ColourTransferError(
            f"{what} is {size_text(raster.array)} pixels, but its picture is {size_text(covered.array)}."
        )
    array = raster.every(step).array
    return array[..., 0] if raster.channels == "Y" else grey_values(array, raster.profile, raster.is_bgr)


def read_masks(
    values: list, count: int, covered: Raster, step: int = 1, window: Window | None = None
) -> list[Mask]:
    """The masks of a stack of `count` palettes, where a number or nil covers evenly."""
    check_mask_count(values, count)
    return [
        check_mask(value, covered.array)
        if isinstance(value, int | float | None)
        else read_mask(value, "A mask", covered, step, window)
        for value in values
    ]
