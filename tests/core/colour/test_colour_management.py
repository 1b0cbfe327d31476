import struct

import imagecodecs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import colour_transfer as ct
from colour_transfer.core.colour.convert import convert, to_space
from colour_transfer.core.colour.icc import read_profile
from colour_transfer.core.colour.profile import SRGB
from tests.core.reference import decode, delta_e, look, photo, stored, unit

NAMES = ["adobe-rgb", "display-p3", "prophoto", "rec2020", "linear-srgb"]
ADOBE_COLORANTS = [(0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)]


def fixed(values):
    return struct.pack(f">{len(values)}i", *(round(value * 65536) for value in values))


def icc(curve, **other_tags):
    """A version 2 display profile with Adobe RGB's primaries."""
    tags = {f"{c}XYZ": b"XYZ \0\0\0\0" + fixed(xyz) for c, xyz in zip("rgb", ADOBE_COLORANTS, strict=True)}
    tags |= {f"{c}TRC": curve for c in "rgb"} | other_tags
    tags = {name: body for name, body in tags.items() if body}
    table, bodies = b"", b""
    for name, body in tags.items():
        table += struct.pack(">4sII", name.encode(), 132 + 12 * len(tags) + len(bodies), len(body))
        bodies += body + b"\0" * (-len(body) % 4)
    header = struct.pack(">I4xI12s12x4s28x", 132 + len(table + bodies), 0x2100000, b"mntrRGB XYZ ", b"acsp")
    return (
        (header + fixed([0.9642, 1, 0.8249])).ljust(128, b"\0")
        + struct.pack(">I", len(tags))
        + table
        + bodies
    )


def sampled(values):
    return b"curv\0\0\0\0" + struct.pack(">I", len(values)) + np.rint(values * 65535).astype(">u2").tobytes()


def parametric(kind, *values):
    return b"para\0\0\0\0" + struct.pack(">HH", kind, 0) + fixed(values)


CURVES = {
    "gamma": b"curv\0\0\0\0" + struct.pack(">IH", 1, 563),
    "linear": b"curv" + bytes(8),
    "sampled": sampled(np.linspace(0, 1, 1024) ** 1.9),
    "sampled sRGB": sampled(decode(np.linspace(0, 1, 1024))),
    "power": parametric(0, 1.8),
    "L*": parametric(3, 3, 1 / 1.16, 0.16 / 1.16, 1 / 9.033, 0.08),
}


def as_stored(pixels, profile, dtype):
    return stored(convert(pixels, None, profile), dtype)


@pytest.mark.parametrize("name", CURVES)
def test_profiles_are_read_as_littlecms_reads_them(name):
    profile, pixels = icc(CURVES[name]), (0.1 + 0.8 * unit(photo("chelsea"))).astype(np.float32)
    theirs = imagecodecs.cms_transform(
        pixels, profile, imagecodecs.cms_profile("srgb"), colorspace="rgb", outcolorspace="rgb", intent=1
    )
    assert np.abs(decode(convert(pixels, profile, None)) - decode(theirs)).max() < 1e-3
    assert np.abs(convert(convert(pixels, profile, None), None, profile) - pixels).max() < 1e-3


def test_published_values():
    adobe = convert(np.array([[[200, 100, 50]]], np.uint8), "adobe-rgb", None)
    assert np.rint(adobe * 255).tolist() == [[[227, 100, 42]]]
    # CSS Color 4's color(display-p3 ...) and color(prophoto-rgb ...) for sRGB red.
    red = np.array([[[1.0, 0, 0]]])
    assert convert(red, None, "display-p3")[0, 0] == pytest.approx([0.9175, 0.2003, 0.1386], abs=1e-3)
    assert convert(red, None, "prophoto")[0, 0] == pytest.approx([0.7022, 0.2757, 0.1035], abs=1e-3)
    assert to_space(red[0] * 255, "lab")[0] == pytest.approx([53.24, 80.09, 67.20], abs=0.02)


def test_another_makers_srgb_is_srgb():
    assert read_profile(imagecodecs.cms_profile("srgb")) == SRGB


@pytest.mark.parametrize("profile", [*NAMES, pytest.param(icc(CURVES["sampled"]), id="sampled")])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float16, np.float32])
@pytest.mark.parametrize("palette", ["coffee", "rocket"])
def test_one_picture_looks_the_same_in_every_profile_and_depth(profile, dtype, palette):
    target, expected = (
        as_stored(photo("astronaut"), profile, dtype),
        look(palette=palette).apply(photo("astronaut")),
    )
    # 8 bits of linear light hold the shadows of another picture.
    bound = 2 if (profile, dtype) == ("linear-srgb", np.uint8) else 1
    refitted = ct.fit(
        target,
        as_stored(photo(palette), "display-p3", np.uint16),
        profile=profile,
        palette_profile="display-p3",
    )
    for fitted in (refitted, look(palette=palette)):
        assert delta_e(convert(fitted.apply(target, profile=profile), profile, None), expected).mean() < bound


@pytest.mark.parametrize("space", ["rgb", "lab"])
def test_colours_outside_srgb_are_kept_and_can_be_reached(space):
    vivid, options = photo("coffee")[..., [1, 0, 2]], {"palette_profile": "adobe-rgb", "space": space}

    def beyond(pixels):
        return (convert(pixels, "adobe-rgb", "linear-srgb").min(axis=2) < -0.02).mean()

    assert beyond(vivid) > 0.4
    kept = ct.fit(vivid, vivid, profile="adobe-rgb", **options).apply(vivid, profile="adobe-rgb")
    assert np.abs(kept.astype(int) - vivid).mean() < 0.5
    target = as_stored(photo("chelsea"), "adobe-rgb", np.uint8)
    assert (
        beyond(ct.fit(target, vivid, profile="adobe-rgb", **options).apply(target, profile="adobe-rgb")) > 0.1
    )


@pytest.mark.parametrize("profile", [None, "linear-srgb"])
@pytest.mark.parametrize("options", [{}, {"space": "lab"}, {"preset": "paper"}], ids=str)
@pytest.mark.parametrize("tint", [(1, 1, 1), (1, 0.6, 0.3)])
def test_values_above_1_stay_finite_smooth_and_in_order(profile, options, tint):
    levels = np.geomspace(0.9, 50, 2000)
    result = look(palette="rocket", **options).apply(levels[None, :, None] * tint, profile=profile)[0]
    assert (np.diff(result[levels > 1], axis=0) >= -1e-5).all()
    assert (np.abs(np.diff(result, axis=0)).max(axis=1) < 5 * np.diff(levels)).all()
    assert 10 < result[-1].max() <= 50


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        (b"not a profile", "damaged"),
        (icc(CURVES["gamma"])[:150], "damaged"),
        (imagecodecs.cms_profile("gray", gamma=2.2), "GRAY"),
        (icc(CURVES["gamma"], rXYZ=None), "no matrix"),
        (icc(CURVES["gamma"], A2B0=b"mft2" + bytes(60)), "differ from its matrix"),
        (icc(CURVES["gamma"], cicp=b"cicp\0\0\0\0\x09\x10\0\1"), "PQ"),
        (icc(sampled(np.linspace(1, 0, 9))), "does not rise"),
        (icc(CURVES["gamma"], rXYZ=b"XYZ " + bytes(16)), "do not span"),
        ("adobe", "adobe-rgb"),
    ],
    ids=range(9),
)
def test_a_profile_we_cannot_handle_gets_a_message(profile, cause):
    with pytest.raises(ct.ColourTransferError, match=cause):
        look().apply(photo("chelsea"), profile=profile)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    st.sampled_from(["gamma", "L*"]), st.dictionaries(st.integers(128, 303), st.integers(0, 255), max_size=4)
)
def test_a_damaged_profile_gives_finite_colours_or_our_error(curve, damage):
    profile = bytearray(icc(CURVES[curve]))
    for place, value in damage.items():
        profile[place] = value
    try:
        colours = convert(photo("chelsea")[:4, :4], bytes(profile), None)
    except ct.ColourTransferError:
        return
    assert np.isfinite(colours).all()
