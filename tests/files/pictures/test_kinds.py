"""Pictures from phones, cameras and paint programs, each made by a writer that is not ours."""

import io
import struct
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image

from colour_transfer import ColourTransferError
from colour_transfer.core.colour.icc import read_profile
from colour_transfer.core.colour.profile import NAMED_PROFILES
from colour_transfer.files.pictures.picture import Picture
from colour_transfer.files.pictures.reading import read_image
from colour_transfer.files.pictures.writing import write_image
from tests.files.samples import PROFILES, convert, deep, difference, png_with, psnr, ramp, save
from tests.files.writers import CAT, by_ffmpeg, exr, heic, psd, turned, written, zipped

CUT_OUT = np.dstack([CAT, ramp() // 2 + 127])
LINEAR = convert(CAT, None, PROFILES["linear-srgb"])
MADE = Path(__file__).parent.parent / "made"  # by FFmpeg, of flat colours


def test_heic_has_its_depth_alpha_profile_and_orientation(read):
    picture = read(heic(deep(CUT_OUT), icc_profile=PROFILES["adobe-rgb"]))
    assert (picture.pixels.dtype, picture.metadata.bits, picture.profile) == (
        np.uint16,
        10,
        PROFILES["adobe-rgb"],
    )
    assert psnr(picture.pixels, CUT_OUT) > 40
    picture = read(heic(exif=turned(), color_primaries=12, transfer_characteristics=13))
    assert psnr(picture.pixels, np.rot90(CAT, -1)) > 40
    np.testing.assert_allclose(
        read_profile(picture.profile).matrix, NAMED_PROFILES["display-p3"].matrix, atol=1e-3
    )


@pytest.mark.parametrize(
    ("pixels", "bits"), [(CUT_OUT, None), (deep(CAT), None), (deep(CAT), 10), (np.float32(CAT / 255), None)]
)
def test_jpeg_xl_at_every_depth(read, pixels, bits):
    stored = pixels >> (16 - bits) if bits else pixels
    picture = read(imagecodecs.jpegxl_encode(stored, lossless=True, bitspersample=bits, effort=1))
    assert picture.pixels.dtype == pixels.dtype and psnr(picture.pixels, pixels) > 60


def test_jpeg_xl_has_its_colours_and_orientation(read):
    profile = read_profile(read_image(MADE / "display-p3.jxl").profile)
    np.testing.assert_allclose(profile.matrix, NAMED_PROFILES["display-p3"].matrix, atol=1e-3)
    profile = read_profile(read_image(MADE / "custom-primaries.jxl").profile)
    assert profile.curves[0].g == 1
    assert profile.matrix[0, 0] == pytest.approx(1.044, abs=0.002)  # of the EBU's primaries
    jpeg = save(
        io.BytesIO(), CAT, format="JPEG", quality=98, exif=turned(), icc_profile=PROFILES["prophoto"]
    ).getvalue()
    packed = imagecodecs.jpegxl_encode_jpeg(jpeg, usecontainer=True)
    for data in (packed, packed.replace(b"jbrd", b"free")):  # the second is read as any lossless JPEG XL
        picture = read(data)
        assert psnr(picture.pixels, np.rot90(CAT, -1)) > 35
        assert read_profile(picture.profile) == read_profile(PROFILES["prophoto"])


def test_openexr_is_linear_premultiplied_and_in_its_primaries(read):
    alpha = np.float32(CUT_OUT[..., 3:] / 255)
    picture = read(exr({"RGBA": np.float16(np.dstack([LINEAR * alpha, alpha]))}))
    assert picture.pixels.dtype == np.float16 and difference(picture.pixels, picture.profile, CAT) < 0.1
    points = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.329)
    wide = convert(CAT, None, PROFILES["adobe-rgb"]) ** np.float32(563 / 256)
    picture = read(exr({"RGB": wide}, chromaticities=points))
    assert difference(picture.pixels, picture.profile, CAT) < 0.1


def test_openexr_gives_a_renderers_finished_layer_in_its_frame(read):
    layers = {
        f"View.{layer}.{name}": LINEAR[..., at] * gain
        for layer, gain in (("AO", 0), ("Combined", 1))
        for at, name in enumerate("RGB")
    }
    window = lambda *corners: tuple(np.array(corners, np.int32))  # noqa: E731
    picture = read(exr(layers, dataWindow=window((4, -2), (99, 61)), displayWindow=window((0, 0), (109, 59))))
    assert picture.pixels.shape == (60, 110, 3) and "channels" in picture.notes[0]
    np.testing.assert_array_equal(picture.pixels[:, 4:100], LINEAR[2:62])


def test_a_deep_openexr_is_named(read):
    samples = np.empty((2, 2), object)
    samples.fill(np.ones(3, np.float32))
    deep = exr(dict.fromkeys("AZ", samples), type=OpenEXR.deepscanline, compression=OpenEXR.ZIPS_COMPRESSION)
    with pytest.raises(ColourTransferError, match="deep OpenEXR picture; flatten"):
        read(deep)


def test_openexr_in_luminance_and_halved_chroma(read):
    luminance = LINEAR @ (0.2126, 0.7152, 0.0722)
    red, blue = (np.float16(LINEAR[..., channel] / luminance - 1)[::2, ::2] for channel in (0, 2))
    start = exr(dict.fromkeys(("BY", "RY", "Y"), np.float16(luminance)), compression=OpenEXR.NO_COMPRESSION)
    header = start[: -64 * (8 + 8 + 3 * 96 * 2)]  # less each row's offset, heading and samples
    whole, halved = (b"Y\0" + struct.pack("<I4xII", 1, step, step) for step in (1, 2))
    header = header.replace(whole, halved, 2)  # which OpenEXR's own Python cannot write
    chroma = [b"" if y % 2 else blue[y // 2].tobytes() + red[y // 2].tobytes() for y in range(64)]
    rows = [both + np.float16(row).tobytes() for both, row in zip(chroma, luminance, strict=True)]
    rows = [struct.pack("<II", y, len(row)) + row for y, row in enumerate(rows)]
    offsets = len(header) + 64 * 8 + np.cumsum([0, *map(len, rows[:-1])])
    picture = read(header + offsets.astype("<u8").tobytes() + b"".join(rows))
    assert difference(picture.pixels, picture.profile, CAT) < 1.5


def test_openexr_is_written_as_it_was_read(read, tmp_path):
    light = np.dstack([LINEAR * 9, np.float32(ramp() / 255)])
    write_image(tmp_path / "a.exr", read(exr({"RGBA": light})))
    np.testing.assert_allclose(
        OpenEXR.File(str(tmp_path / "a.exr")).channels()["RGBA"].pixels, light, rtol=1e-5
    )
    write_image(
        tmp_path / "b.exr",
        Picture(np.uint8(convert(CAT, None, PROFILES["prophoto"]) * 255 + 0.5), PROFILES["prophoto"]),
    )
    back = read_image(tmp_path / "b.exr")
    assert difference(back.pixels, back.profile, CAT) < 0.7


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "L"])
def test_the_merged_picture_of_a_photoshop_document(read, mode):
    image = Image.fromarray(CUT_OUT).convert(mode)
    assert psnr(read(psd(image)).pixels, np.asarray(image.convert("RGBA" if "A" in mode else "RGB"))) > 45


def test_photoshop_stores_inks_inverted(read):
    header = b"8BPS" + struct.pack(">H6xHIIHH12xH", 1, 4, 1, 1, 8, 4, 0)
    assert read(header + bytes([255, 128, 0, 255])).pixels.tolist() == [[[255, 128, 0]]]


def test_a_flattened_photoshop_document_in_cielab(read):
    picture = read(b"8BPS" + struct.pack(">H6xHIIHH12xH", 1, 3, 1, 1, 8, 9, 0) + bytes([138, 209, 198]))
    assert difference(picture.pixels, picture.profile, np.uint8([[(255, 0, 0)]])) < 0.5


def test_photoshops_white_matte_is_taken_off(read):
    alpha = CUT_OUT[..., 3:] / 255
    planes = np.dstack([np.uint8(CAT * alpha + 255 * (1 - alpha) + 0.5), CUT_OUT[..., 3]])
    header = b"8BPS" + struct.pack(">H6xHIIHH12xH", 1, 4, 64, 96, 8, 3, 0)
    assert psnr(read(header + planes.transpose(2, 0, 1).tobytes()).pixels, CUT_OUT) > 50


@pytest.mark.parametrize("index", ["maindoc_xml", "stack_xml"])
def test_the_merged_picture_of_a_krita_or_openraster_document(read, index):
    data = zipped(**{index: "<a/>"}, mergedimage_png=png_with(deep(CUT_OUT)))
    np.testing.assert_array_equal(read(data).pixels, deep(CUT_OUT))


@pytest.mark.parametrize(
    ("codec", "pixel_format", "least"),
    [
        ("tiff", "yuv420p", 33),
        ("tiff", "yuv422p", 35),
        ("tiff", "yuv444p", 45),
        ("targa", "bgr24", 99),
        ("ppm", "rgb48be", 45),
        ("qoi", "rgb24", 99),
        ("pcx", "rgb24", 99),
        ("jpeg2000", "rgb24", 40),
    ],
)
def test_stills_that_ffmpeg_writes(read, codec, pixel_format, least):
    assert psnr(read(by_ffmpeg(codec, pixel_format)).pixels, CAT[:63, :95]) > least


def test_a_tiff_in_cielab_or_with_its_thumbnail_first(read):
    lab = np.uint8([[(138, 81, 70)]])  # sRGB's red
    picture = read(written(lambda data: tifffile.imwrite(data, lab, photometric="cielab")))
    assert difference(picture.pixels, picture.profile, np.uint8([[(255, 0, 0)]])) < 0.5

    def write(data):
        with tifffile.TiffWriter(data) as tiff:
            tiff.write(CAT[::8, ::8], subfiletype=1)
            tiff.write(CAT)

    np.testing.assert_array_equal(read(written(write)).pixels, CAT)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_narrow_range_png_has_its_levels_widened_once(read, tmp_path, dtype):
    step, top = np.iinfo(dtype).max // 256 + 1, np.iinfo(dtype).max
    picture = read(
        png_with(
            np.array([[(16 * step, 235 * step, 255 * step, 16)]], dtype), (b"cICP", bytes([1, 13, 0, 0]))
        )
    )
    write_image(tmp_path / "a.png", picture)
    assert picture.pixels.tolist() == read_image(tmp_path / "a.png").pixels.tolist() == [[[0, top, top, 16]]]


def test_a_webp_beyond_pillows_usual_limit_is_opened():
    from colour_transfer.files.pictures.formats.webp import WebPImagePlugin

    flat = bytearray(save(io.BytesIO(), CAT[:1, :1], format="WEBP", lossless=True).getvalue())
    flat[21:25] = struct.pack("<I", 15999 | 12499 << 14)  # one colour takes no more bytes at any size
    Image._decompression_bomb_check(WebPImagePlugin.WebPImageFile(io.BytesIO(flat)).size)
