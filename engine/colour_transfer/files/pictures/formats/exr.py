"""OpenEXR: linear light, with the colours multiplied by alpha, in the primaries that its header names."""

import io
from typing import Any, BinaryIO

import numpy as np

from ....common.errors import ColourTransferError
from ....core.colour.icc import read_profile
from ....core.colour.profile import D65, SRGB_TO_XYZ, Formula, Profile, linearise
from ...libraries import load
from ..picture import Metadata, Picture, Stored, check_size, model_of, straighten_alpha, to_depth
from ..stated_colours import BT709, to_icc

DEEP_FLAG = 0x800  # in the version field, if any part is deep
# Blender names every channel after its layer and pass; these hold the finished picture.
FINISHED_LAYERS = ("", "composite.combined", "combined", "rgba", "beauty", "image")
# Where a file names its colour space and gives no chromaticities.
ACES_WHITE = (0.32168, 0.33767)
NAMED_SPACES = {
    "lin_ap0_scene": ((0.7347, 0.2653), (0.0, 1.0), (0.0001, -0.077), ACES_WHITE),
    "lin_ap1_scene": ((0.713, 0.293), (0.165, 0.830), (0.128, 0.044), ACES_WHITE),
    "lin_rec2020_scene": ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65),
    "lin_p3d65_scene": ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), D65),
}


def decode(stream: BinaryIO) -> Stored:
    library = load("OpenEXR", "Reading OpenEXR")
    data = stream.read()
    if int.from_bytes(data[4:8], "little") & DEEP_FLAG:
        raise ColourTransferError("It is a deep OpenEXR picture; flatten it first.")
    for part in library.File(io.BytesIO(data), header_only=True).parts:
        for window in ("dataWindow", "displayWindow"):
            check_size(*_extent(part.header[window]))
    parts = library.File(io.BytesIO(data), separate_channels=True).parts
    if not parts:
        raise ValueError("its pixels cannot be decoded")
    layers = [(part, layer, planes) for part in parts for layer, planes in _layers(part).items()]
    part, _, planes = min(layers, key=lambda found: _rank(*found[1:]))
    linear = _profile(part.header)
    samples = _colours(planes, linear)
    if "A" in planes and len(planes) > 1:
        samples = straighten_alpha(np.dstack([samples, planes["A"].astype(samples.dtype)]))
    profile = to_icc(linear)
    used = 3 + ("A" in planes) if "RY" in planes else samples.shape[2]
    more_channels = sum(len(part.channels) for part in parts) > used
    samples = _in_display_window(samples, part.header)
    return Stored(samples, model_of(samples), profile, Metadata(), more_channels=more_channels)


def write(picture: Picture, stream: BinaryIO) -> None:
    library = load("OpenEXR", "Writing OpenEXR")
    profile, pixels = read_profile(picture.profile), picture.pixels
    values = np.array(to_depth(pixels, np.float32))
    for channel, curve in enumerate(profile.curves):
        if curve != Formula(1.0):
            values[..., channel] = np.sign(values[..., channel]) * linearise(
                curve, np.abs(values[..., channel])
            )
    if values.shape[2] == 4:
        # Floats may glow where they cover nothing, but other pictures only hide old colours there.
        alpha = values[..., 3:]
        values[..., :3] *= np.where(alpha > 0, alpha, pixels.dtype.kind == "f")
    header: dict[str, Any] = {"compression": library.ZIP_COMPRESSION, "type": library.scanlineimage}
    if not np.array_equal(profile.matrix, np.eye(3)):
        colorants = SRGB_TO_XYZ @ profile.matrix
        header["chromaticities"] = (*(colorants[:2] / colorants.sum(axis=0)).T.ravel().tolist(), *D65)
    depth = np.float16 if pixels.dtype in (np.uint8, np.float16) else np.float32
    encoded = io.BytesIO()
    library.File(header, {"RGBA"[: values.shape[2]]: values.astype(depth, order="C")}).write(encoded)
    stream.write(encoded.getbuffer())


def _layers(part: Any) -> dict[str, dict[str, np.ndarray]]:
    layers: dict[str, dict[str, np.ndarray]] = {}
    for name, channel in part.channels.items():
        layer, _, plane = name.rpartition(".")
        plane = {"RED": "R", "GREEN": "G", "BLUE": "B", "ALPHA": "A"}.get(plane.upper(), plane.upper())
        layers.setdefault(layer.lower(), {})[plane] = channel.pixels
    return layers


def _rank(layer: str, planes: dict[str, np.ndarray]) -> tuple[bool, bool, int]:
    places = (place for place, name in enumerate(FINISHED_LAYERS) if f".{layer}".endswith(f".{name}"))
    return not {"R", "G", "B"} <= set(planes), "Y" not in planes, next(places, len(FINISHED_LAYERS))


def _colours(planes: dict[str, np.ndarray], linear: Profile) -> np.ndarray:
    if {"Y", "RY", "BY"} <= set(planes):  # luminance, and chroma at a lower resolution
        luminance = planes["Y"].astype(np.float32)
        red, blue = ((_enlarged(planes[name], luminance.shape) + 1) * luminance for name in ("RY", "BY"))
        weights = (SRGB_TO_XYZ @ linear.matrix)[1]
        green = (luminance - weights[0] * red - weights[2] * blue) / weights[1]
        return np.dstack([red, green, blue]).astype(planes["Y"].dtype)
    if given := [planes[name] for name in "RGB" if name in planes]:
        samples = np.dstack([planes.get(name, np.zeros_like(given[0])) for name in "RGB"])
    else:
        samples = planes.get("Y", next(iter(planes.values())))[..., None]
    return samples if samples.dtype.kind == "f" else samples.astype(np.float32)


def _enlarged(plane: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    rows, columns = (np.arange(new) * old // new for old, new in zip(plane.shape, shape, strict=True))
    return plane[np.ix_(rows, columns)].astype(np.float32)


def _profile(header: dict[str, Any]) -> Profile:
    red, green, blue, white = NAMED_SPACES.get(header.get("colorInteropID", ""), BT709)
    if (points := header.get("chromaticities")) is not None:
        red, green, blue, white = zip(points[::2], points[1::2], strict=True)
    return Profile.from_chromaticities(red, green, blue, white, 1.0)


def _extent(window: Any) -> tuple[int, int]:
    (left, top), (right, bottom) = window
    return int(right) - int(left) + 1, int(bottom) - int(top) + 1


def _in_display_window(samples: np.ndarray, header: dict[str, Any]) -> np.ndarray:
    """The stored pixels may fill only a part of the frame, or reach beyond it."""
    width, height = _extent(header["displayWindow"])
    left, top = (
        int(at) - int(zero)
        for at, zero in zip(header["dataWindow"][0], header["displayWindow"][0], strict=True)
    )
    if (left, top, height, width) == (0, 0, *samples.shape[:2]):
        return samples
    frame = np.zeros((height, width, samples.shape[2]), samples.dtype)
    inside = samples[max(-top, 0) : max(height - top, 0), max(-left, 0) : max(width - left, 0)]
    frame[max(top, 0) :, max(left, 0) :][: inside.shape[0], : inside.shape[1]] = inside
    return frame
