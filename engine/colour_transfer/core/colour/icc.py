"""Reads the matrix and curves of an ICC profile (ICC.1:2010).

The recolouring kernels need them as numbers, which LittleCMS's Python bindings do not give out.
"""

import struct
from functools import lru_cache

import numpy as np

from ...common.errors import ColourTransferError
from .profile import NAMED_PROFILES, SRGB, SRGB_CURVE, Curve, Formula, Profile, Samples, linearise

ProfileLike = Profile | bytes | str | None

_MATRIX_TAGS = (b"rXYZ", b"gXYZ", b"bXYZ")
_CURVE_TAGS = (b"rTRC", b"gTRC", b"bTRC")
_HDR_TRANSFERS = {16: "PQ", 18: "HLG"}  # ITU-T H.273
_PROBE = np.linspace(0, 1, 257)
_ADVICE = "convert the picture to sRGB or another standard RGB profile first"


def read_profile(profile: ProfileLike) -> Profile:
    """A profile from ICC bytes or a standard name; None is sRGB."""
    if profile is None:
        return SRGB
    if isinstance(profile, Profile):
        return profile
    if isinstance(profile, bytes | bytearray | memoryview):
        return _read_icc(bytes(profile))
    if isinstance(profile, str) and profile in NAMED_PROFILES:
        return NAMED_PROFILES[profile]
    raise ColourTransferError(
        f"The profile {repr(profile)[:40]} is neither ICC data nor one of {', '.join(NAMED_PROFILES)}."
    )


@lru_cache(maxsize=8)
def _read_icc(data: bytes) -> Profile:
    try:
        with np.errstate(all="raise", under="ignore"):
            return _parse(data)
    except ColourTransferError:
        raise
    except (struct.error, ArithmeticError, LookupError, ValueError):
        raise ColourTransferError("The colour profile is damaged or is not an ICC profile.") from None


def _parse(data: bytes) -> Profile:
    if data[36:40] != b"acsp":
        raise ValueError
    if data[16:20] != b"RGB ":
        model = data[16:20].decode("ascii").strip()
        raise ColourTransferError(f"The colour profile is for {model} pictures, not RGB: {_ADVICE}.")
    (count,) = struct.unpack_from(">I", data, 128)
    entries = (struct.unpack_from(">4sII", data, 132 + 12 * index) for index in range(count))
    tags = {name: memoryview(data)[start : start + size] for name, start, size in entries}
    if b"cicp" in tags and (transfer := _HDR_TRANSFERS.get(tags[b"cicp"][9])):
        raise ColourTransferError(f"The colour profile uses the {transfer} HDR curve: {_ADVICE}.")
    if any(name not in tags for name in _MATRIX_TAGS + _CURVE_TAGS):
        raise ColourTransferError(f"The colour profile has look-up tables but no matrix: {_ADVICE}.")
    colorants = np.array([_fixed(tags[name], 8, 3) for name in _MATRIX_TAGS]).T
    profile = Profile.from_colorants(colorants, tuple(_curve(tags[name]) for name in _CURVE_TAGS))
    if b"A2B0" in tags and not _tables_agree(data, profile):
        raise ColourTransferError(f"The colour profile's look-up tables differ from its matrix: {_ADVICE}.")
    return profile


def _fixed(tag: memoryview, offset: int, count: int) -> list[float]:
    return [value / 65536 for value in struct.unpack_from(f">{count}i", tag, offset)]


def _curve(tag: memoryview) -> Curve:
    curve = {b"curv": _sampled_curve, b"para": _parametric_curve}[bytes(tag[:4])](tag)
    if isinstance(curve, Formula) and not (0.1 <= curve.g <= 10 and curve.a > 0 and curve.c >= 0):
        raise ValueError
    linear = linearise(curve, _PROBE)
    if np.diff(linear).min() < -1e-3 or not 0.5 < linear[-1] - linear[0] < 1.5:
        raise ColourTransferError(
            f"The colour profile's tone curve does not rise from black to white: {_ADVICE}."
        )
    # A standard curve stored as a table is taken as its formula, which also holds outside 0..1.
    for standard in (SRGB_CURVE, Formula(1.0)):
        if np.abs(linear - linearise(standard, _PROBE)).max() < 1e-4:
            return standard
    return curve


def _sampled_curve(tag: memoryview) -> Curve:
    (count,) = struct.unpack_from(">I", tag, 8)
    values = np.frombuffer(tag, ">u2", count, 12)
    if count < 2:
        return Formula(int(values[0]) / 256 if count else 1.0)
    if count > 65536:
        raise ValueError
    return Samples(tuple((values / 65535).tolist()))


def _parametric_curve(tag: memoryview) -> Curve:
    (kind,) = struct.unpack_from(">H", tag, 8)
    values = _fixed(tag, 12, (1, 3, 4, 5, 7)[kind])
    if kind in (1, 2):
        g, a, b, lift = [*values, 0.0][:4]
        return Formula(g, a, b, 0.0, max(-b / a, 0.0), lift, lift)
    return Formula(*values)


def _tables_agree(data: bytes, profile: Profile) -> bool:
    """Editors prefer a profile's tables to its matrix, and some makers swap the matrix on purpose."""
    import imagecodecs

    probe = np.stack(np.meshgrid(*[np.linspace(0.3, 0.7, 3, dtype=np.float32)] * 3), -1).reshape(1, -1, 3)
    try:
        srgb = imagecodecs.cms_transform(
            probe, data, imagecodecs.cms_profile("srgb"), colorspace="rgb", outcolorspace="rgb", intent=1
        )
    except imagecodecs.CmsError:
        return False
    linear = np.array([linearise(curve, probe[0, :, c]) for c, curve in enumerate(profile.curves)])
    ours = np.clip(profile.matrix @ linear, 0, 1).T
    return bool(np.abs(linearise(SRGB_CURVE, np.clip(srgb[0], 0, 1)) - ours).max() < 0.01)
