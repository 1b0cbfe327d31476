import itertools
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image

from colour_transfer import ColourTransferError
from colour_transfer.core.colour.convert import convert as convert_in_core
from colour_transfer.core.colour.profile import NAMED_PROFILES
from colour_transfer.files.pictures.reading import read_image
from colour_transfer.files.pictures.stated_colours import named_profile
from colour_transfer.files.pictures.writing import write_image
from tests.files.samples import (
    PROFILES,
    SRGB,
    convert,
    difference,
    photo,
    png_with,
    ramp,
    save,
    table_profile,
)

COFFEE = photo("coffee")
SRGB_POINTS = struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
PROPHOTO_POINTS = struct.pack(">8I", 34570, 35850, 73470, 26530, 15960, 84040, 3660, 10)


def gamma(value):
    return b"gAMA", struct.pack(">I", round(100_000 / value))


def read_png(tmp_path, pixels, *chunks, profile=None):
    (tmp_path / "a.png").write_bytes(png_with(pixels, *chunks))
    return read_image(tmp_path / "a.png", profile)


@pytest.mark.parametrize(
    ("profile", "chunks"),
    [
        (None, [gamma(2.2), (b"cHRM", SRGB_POINTS)]),
        (None, [(b"sRGB", b"\0"), gamma(1)]),
        (PROFILES["linear-srgb"], [gamma(1)]),
        (PROFILES["linear-srgb"], [(b"cICP", bytes([1, 8, 0, 1])), gamma(2.2)]),
        (PROFILES["prophoto"], [gamma(1.8), (b"cHRM", PROPHOTO_POINTS)]),
    ],
    ids=["sRGB's values", "sRGB chunk", "gAMA", "cICP", "cHRM"],
)
def test_png_colour_chunks_are_obeyed_and_written_back(tmp_path, profile, chunks):
    stored = (convert(COFFEE, None, profile).clip(0, 1) * 65535).round().astype(np.uint16)
    picture = read_png(tmp_path, stored, *chunks)
    assert difference(picture.pixels, picture.profile, COFFEE) < 0.1
    write_image(tmp_path / "b.png", picture)
    assert all(kind + body in (tmp_path / "b.png").read_bytes() for kind, body in chunks)


@pytest.mark.parametrize("name", NAMED_PROFILES)
def test_a_named_profile_is_embedded_as_what_core_means_by_it(name):
    assert difference(convert_in_core(COFFEE, None, name), named_profile(name), COFFEE) < 0.1


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_a_grey_profile_is_obeyed(tmp_path, dtype):
    linear = (ramp() / 255 * (np.iinfo(dtype).max if dtype != np.float32 else 1)).astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", linear, iccprofile=imagecodecs.cms_profile("gray", gamma=1.0))
    picture = read_image(tmp_path / "a.tif")
    assert picture.pixels.dtype == dtype
    assert (
        difference(
            picture.pixels, picture.profile, convert(np.dstack([linear] * 3), PROFILES["linear-srgb"], None)
        )
        < 0.3
    )


def test_a_cmyk_profile_is_obeyed(tmp_path):
    # In this press, cyan ink prints red.
    corners = [
        (0, 0, 0) if k else (50, 60, 40) if c else (100, 0, 0)
        for c, _, _, k in itertools.product((0, 1), repeat=4)
    ]
    inks = np.array([[(255, 0, 0, 0), (0, 0, 0, 0)]], np.uint8)
    tifffile.imwrite(
        tmp_path / "a.tif", inks, photometric="separated", iccprofile=table_profile(b"CMYK", corners)
    )
    picture = read_image(tmp_path / "a.tif")
    assert (
        difference(picture.pixels, picture.profile, np.array([[(214, 60, 55), (255, 255, 255)]], np.uint8))
        < 1
    )
    assert "CMYK" in picture.notes[0]


def test_a_table_based_rgb_profile_is_obeyed(tmp_path):
    corners = [(50, 60, 40) if blue else (0, 0, 0) for _, _, blue in itertools.product((0, 1), repeat=3)]
    blue = np.array([[(0, 0, 255)]], np.uint8)
    picture = read_image(save(tmp_path / "a.png", blue, icc_profile=table_profile(b"RGB ", corners)))
    assert difference(picture.pixels, picture.profile, np.array([[(214, 60, 55)]], np.uint8)) < 1
    assert "converted" in picture.notes[0]


def test_a_camera_set_to_adobe_rgb_is_recognised(tmp_path):
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.IFD.Interop: {ExifTags.Interop.InteropIndex: "R03"}}
    stored = (convert(COFFEE, None, PROFILES["adobe-rgb"]).clip(0, 1) * 255).round().astype(np.uint8)
    picture = read_image(save(tmp_path / "a.jpg", stored, exif=exif, quality=100, subsampling=0))
    assert difference(picture.pixels, picture.profile, COFFEE) < 1


def test_float_pixels_with_no_profile_are_not_read_silently(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.float32(COFFEE / 255), photometric="rgb")
    assert "linear-srgb" in read_image(tmp_path / "a.tif").notes[0]
    assert read_image(tmp_path / "a.tif", SRGB).notes == ()


@pytest.mark.parametrize(
    ("chunk", "cause"),
    [
        ((b"cICP", bytes([9, 16, 0, 1])), "PQ"),
        ((b"cICP", bytes([1, 9, 0, 1])), "transfer 9"),
        ((b"iCCP", b"name\0\0not deflated"), "damaged"),
        ((b"cHRM", bytes(32)), "damaged"),
    ],
)
def test_a_profile_we_cannot_handle_is_refused_unless_replaced(tmp_path, chunk, cause):
    with pytest.raises(ColourTransferError, match=rf"a\.png.*{cause}"):
        read_png(tmp_path, COFFEE, chunk)
    assert read_png(tmp_path, COFFEE, chunk, profile=SRGB).profile == SRGB
