import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image, ImageOps, PngImagePlugin

from colour_transfer import ColourTransferError
from colour_transfer.files.masks.still import read_mask
from colour_transfer.files.pictures.reading import read_image
from tests.files.samples import deep, photo, png_chunk, psnr, ramp, save

CAT = photo("chelsea")
FORMATS = ["jpg", "png", "tif", "webp", "avif", "bmp", "gif"]


@pytest.mark.parametrize("extension", FORMATS)
def test_format_is_told_by_content_not_by_name(tmp_path, extension):
    path = save(tmp_path / f"a.{extension}", CAT).rename(tmp_path / "chât 猫.TXT")
    assert psnr(read_image(path).pixels, CAT) > 30


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA"])
@pytest.mark.parametrize("extension", ["png", "tif"])
def test_every_mode_becomes_rgb(tmp_path, mode, extension):
    image = Image.fromarray(np.dstack([CAT, ramp()]) if "A" in mode else CAT).convert(mode)
    image.save(tmp_path / f"a.{extension}")
    expected = image.convert("RGBA" if "A" in mode else "RGB")
    np.testing.assert_array_equal(read_image(tmp_path / f"a.{extension}").pixels, expected)


def test_a_transparent_colour_becomes_alpha(tmp_path):
    Image.fromarray(ramp()).convert("P").save(tmp_path / "a.png", transparency=0)
    np.testing.assert_array_equal(read_image(tmp_path / "a.png").pixels[..., 3] == 0, ramp() == 0)


def test_16_bit_png_keeps_its_low_bytes(tmp_path):
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(deep(CAT)))
    np.testing.assert_array_equal(read_image(tmp_path / "a.png").pixels, deep(CAT))


@pytest.mark.parametrize(
    "layout", [{}, {"byteorder": ">"}, {"compression": "lzw"}, {"tile": (16, 16)}, {"bigtiff": True}], ids=str
)
@pytest.mark.parametrize(
    "pixels", [deep(CAT), np.float16(CAT / 99), np.float32(CAT / 99)], ids=["u2", "f2", "f4"]
)
def test_tiff_is_read_at_full_depth(tmp_path, pixels, layout):
    tifffile.imwrite(tmp_path / "a.tif", pixels, photometric="rgb", **layout)
    np.testing.assert_array_equal(read_image(tmp_path / "a.tif").pixels, pixels, strict=True)


@pytest.mark.parametrize(
    ("samples", "options", "expected"),
    [
        (np.moveaxis(CAT, 2, 0), {"photometric": "rgb", "planarconfig": "separate"}, CAT),
        (255 - ramp(), {"photometric": "miniswhite"}, np.dstack([ramp()] * 3)),
        (CAT, {"compression": "jpeg"}, CAT),
        (CAT.astype(np.uint16) * 16, {"bitspersample": 12}, CAT),
        (np.dstack([CAT, ramp()]), {"extrasamples": ["unspecified"]}, CAT),
        (
            np.dstack([CAT // 2, np.full((64, 96), 128, np.uint8)]),
            {"extrasamples": ["assocalpha"]},
            np.dstack([CAT, np.full((64, 96), 128, np.uint8)]),
        ),
        (np.dstack([255 - CAT, 0 * ramp()]), {"photometric": "separated"}, CAT),
    ],
    ids=["planar", "white is zero", "jpeg", "12-bit", "saved selection", "premultiplied", "cmyk"],
)
def test_tiff_layouts(tmp_path, samples, options, expected):
    tifffile.imwrite(tmp_path / "a.tif", samples, **options)
    assert psnr(read_image(tmp_path / "a.tif").pixels, expected) > 35


def test_a_channel_that_is_left_out_is_mentioned(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.dstack([CAT, ramp()]), extrasamples=["unspecified"])
    assert "left out" in read_image(tmp_path / "a.tif").notes[0]


def test_cmyk_jpeg_is_converted_and_says_so(tmp_path):
    Image.fromarray(CAT).convert("CMYK").save(tmp_path / "a.jpg", quality=98)
    picture = read_image(tmp_path / "a.jpg")
    assert psnr(picture.pixels, CAT) > 40
    assert "CMYK" in picture.notes[0]


@pytest.mark.parametrize("extension", ["jpg", "png", "tif", "webp", "avif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_pictures_and_masks_are_stood_upright(tmp_path, extension, orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    image = Image.fromarray(CAT[..., 1])
    image.info["exif"] = exif.tobytes()
    shown = np.asarray(ImageOps.exif_transpose(image))
    path = save(tmp_path / f"a.{extension}", CAT[..., 1], exif=exif)
    assert psnr(read_image(path).pixels[..., 1], shown) > 30
    assert psnr(read_mask(path).values, shown) > 30


def test_orientation_is_found_where_gimp_puts_it_in_a_png(tmp_path):
    exif, text = Image.Exif(), PngImagePlugin.PngInfo()
    exif[ExifTags.Base.Orientation] = 6
    text.add_text(
        "Raw profile type exif", f"\nexif\n  {len(exif.tobytes())}\n{exif.tobytes().hex()}\n", zip=True
    )
    np.testing.assert_array_equal(
        read_image(save(tmp_path / "a.png", CAT, pnginfo=text)).pixels, np.rot90(CAT, -1)
    )


@pytest.mark.parametrize("extension", ["png", "tif", "webp", "gif"])
def test_further_frames_are_mentioned(tmp_path, extension):
    path = save(tmp_path / f"a.{extension}", CAT, save_all=True, append_images=[Image.fromarray(255 - CAT)])
    picture = read_image(path)
    assert psnr(picture.pixels[..., :3], CAT) > 28
    assert "only the first" in picture.notes[0]


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("kept", [0, 0.002, 0.1, 0.5, 0.95])
def test_a_truncated_file_is_refused_by_name(tmp_path, extension, kept, capfd):
    path = save(tmp_path / f"cut.{extension}", CAT)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    with pytest.raises(ColourTransferError, match=rf"cut\.{extension}"):
        read_image(path)
    assert capfd.readouterr().err == ""


@pytest.mark.filterwarnings("ignore::UserWarning:PIL")
@pytest.mark.parametrize("extension", FORMATS)
def test_a_damaged_file_gives_a_picture_or_our_error(tmp_path, extension):
    path = save(tmp_path / f"a.{extension}", photo("chelsea", 24, 16))
    whole, random, refused = path.read_bytes(), np.random.default_rng(1), 0
    for _ in range(60):
        data = bytearray(whole)
        data[random.integers(min(len(data), 300))] ^= 1 << random.integers(8)
        path.write_bytes(data)
        try:
            assert read_image(path).pixels.shape[2] in (3, 4)
        except ColourTransferError:
            refused += 1
    assert refused


def claiming(path, side):
    """A tiny file whose header claims side x side pixels."""
    data = save(path, CAT).read_bytes()
    if path.suffix == ".png":
        data = data[:8] + png_chunk(b"IHDR", struct.pack(">II", side, side) + data[24:29]) + data[33:]
    else:
        old, new = {
            ".jpg": (struct.pack(">BHH", 8, 64, 96), struct.pack(">BHH", 8, side, side)),
            ".avif": (struct.pack(">II", 96, 64), struct.pack(">II", side, side)),
            ".tif": (
                struct.pack("<IHHII", 96, 257, 4, 1, 64),
                struct.pack("<IHHII", side, 257, 4, 1, side),
            ),
        }[path.suffix]
        data = data.replace(old, new, 1)
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "avif"])
def test_the_pixel_limit_is_judged_from_the_header(tmp_path, extension):
    with pytest.raises(ColourTransferError, match=r"40000 x 40000 .* 500 megapixels"):
        read_image(claiming(tmp_path / f"a.{extension}", 40000))


def test_pillows_lower_limit_does_not_apply(tmp_path, monkeypatch):
    path = save(tmp_path / "a.jpg", CAT)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert read_image(path).pixels.shape == CAT.shape


def test_a_mask_is_its_stored_grey_whatever_its_profile(tmp_path):
    path = save(tmp_path / "a.png", ramp(), icc_profile=imagecodecs.cms_profile("gray", gamma=1.0))
    np.testing.assert_array_equal(read_mask(path).values, ramp())


def test_transparency_in_a_mask_is_black(tmp_path):
    path = save(tmp_path / "a.png", np.dstack([np.full((64, 96), 255, np.uint8), ramp()]))
    assert psnr(read_mask(path).values, ramp()) > 90


@pytest.mark.parametrize(("width", "height"), [(48, 32), (200, 133), (32, 21)])
def test_a_mask_of_the_same_shape_is_scaled(tmp_path, width, height):
    mask = read_mask(save(tmp_path / "a.png", ramp(width, height)))
    assert psnr(mask.sized_for((64, 96), "photo"), ramp()) > 35


@pytest.mark.parametrize(("width", "height"), [(64, 96), (96, 60), (1, 1)])
def test_a_mask_of_another_shape_is_refused_with_both_sizes(tmp_path, width, height):
    mask = read_mask(save(tmp_path / "a.png", ramp(width, height)))
    with pytest.raises(ColourTransferError, match=f"{width} x {height} .* 96 x 64"):
        mask.sized_for((64, 96), "photo")


def test_a_tiff_whose_page_names_itself_as_the_next(tmp_path, read):
    data = bytearray(save(tmp_path / "a.tif", CAT).read_bytes())
    (first,) = struct.unpack_from("<I", data, 4)
    struct.pack_into("<I", data, first + 2 + 12 * struct.unpack_from("<H", data, first)[0], first)
    np.testing.assert_array_equal(read(bytes(data)).pixels, CAT)
