from dataclasses import replace

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image, IptcImagePlugin

from colour_transfer import ColourTransferError
from colour_transfer.common.disk import replacing, write_bytes
from colour_transfer.files.pictures.picture import Metadata, Picture
from colour_transfer.files.pictures.reading import read_image
from colour_transfer.files.pictures.writing import write_image
from tests.files.samples import PROFILES, convert, deep, difference, load, photo, psnr, ramp, save, unit

CAT = photo("chelsea")
FORMATS = ["jpg", "png", "tif", "webp", "avif"]
XMP = (
    b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:Description tiff:Orientation="6" dc:title="cat"/></x:xmpmeta>'
)


@pytest.fixture
def from_camera(tmp_path):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Artist: "A. Painter"})
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.DateTimeOriginal: "2020:01:02 03:04:05"}
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N"}
    return read_image(
        save(tmp_path / "in.jpg", CAT, exif=exif, xmp=XMP, dpi=(300, 300), icc_profile=PROFILES["adobe-rgb"])
    )


@pytest.mark.parametrize("extension", FORMATS)
def test_profile_and_metadata_are_kept_and_the_picture_is_not_turned_twice(tmp_path, from_camera, extension):
    first, second = tmp_path / f"a.{extension}", tmp_path / "b.jpg"
    assert write_image(first, from_camera) == []
    write_image(second, read_image(first))
    for path in (first, second):
        with Image.open(path) as image:
            exif = image.getexif()
            assert image.size == (64, 96)
            assert image.info["icc_profile"] == PROFILES["adobe-rgb"]
            assert image.info["xmp"] == XMP.replace(b'"6"', b'"1"')
            assert exif.get(ExifTags.Base.Orientation, 1) == 1
            assert exif[ExifTags.Base.Artist] == "A. Painter"
            assert exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] == "2020:01:02 03:04:05"
            assert exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitudeRef] == "N"
            if extension in ("jpg", "png", "tif"):
                assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)


def test_iptc_and_comments_are_kept_or_reported(tmp_path):
    caption = b"\x1c\x02\x78\x00\x03cat"
    picture = Picture(CAT, metadata=Metadata(iptc=caption, text={"Comment": "é"}))
    assert write_image(tmp_path / "a.jpg", picture) == []
    with Image.open(tmp_path / "a.jpg") as image:
        assert IptcImagePlugin.getiptcinfo(image) == {(2, 120): b"cat"}
    picture = read_image(tmp_path / "a.jpg")
    assert "IPTC" in write_image(tmp_path / "a.png", picture)[0]
    assert read_image(tmp_path / "a.png").metadata.text == {"Comment": "é"}
    assert "comments" in write_image(tmp_path / "a.tif", picture)[0]
    assert read_image(tmp_path / "a.tif").metadata.iptc == caption


@pytest.mark.parametrize(
    ("extension", "pixels"),
    [("png", deep(CAT)), ("tif", deep(CAT)), ("tif", np.float16(CAT / 99)), ("tif", np.float32(CAT / 99))],
)
def test_depth_and_alpha_are_kept(tmp_path, extension, pixels):
    pixels = np.dstack([pixels, pixels[..., 0]])
    assert write_image(tmp_path / f"a.{extension}", Picture(pixels)) == []
    np.testing.assert_array_equal(imagecodecs.imread(tmp_path / f"a.{extension}"), pixels, strict=True)


@pytest.mark.parametrize("extension", ["webp", "avif"])
def test_lossy_formats_keep_alpha(tmp_path, extension):
    write_image(tmp_path / f"a.{extension}", Picture(np.dstack([CAT, ramp()])))
    np.testing.assert_array_equal(load(tmp_path / f"a.{extension}")[..., 3], ramp())


def test_10_bit_avif_keeps_its_depth_and_colour_tags(tmp_path):
    samples = deep(CAT) >> 6
    (tmp_path / "in.avif").write_bytes(
        imagecodecs.avif_encode(samples, 100, bitspersample=10, primaries=12, transfer=13)
    )
    picture = read_image(tmp_path / "in.avif")
    assert write_image(tmp_path / "out.avif", picture, 100) == []
    np.testing.assert_array_equal(imagecodecs.imread(tmp_path / "out.avif"), samples)
    assert read_image(tmp_path / "out.avif").profile == picture.profile is not None


@pytest.mark.parametrize(
    ("name", "pixels", "lost"),
    [
        ("a.jpg", deep(CAT), "16-bit depth"),
        ("a.webp", deep(CAT), "16-bit depth"),
        ("a.avif", deep(CAT), "now 12-bit"),
        ("a.png", np.float32(CAT / 255), "floating-point depth"),
        ("a.png", np.float16(CAT / 255), "floating-point depth"),
    ],
)
def test_lost_depth_is_reported(tmp_path, name, pixels, lost):
    (note,) = write_image(tmp_path / name, Picture(pixels))
    assert lost in note
    assert psnr(read_image(tmp_path / name).pixels, CAT) > 35


def test_jpeg_puts_transparency_on_white_and_says_so(tmp_path):
    (note,) = write_image(tmp_path / "a.jpg", Picture(np.dstack([CAT, ramp()])))
    alpha = unit(ramp())[..., None]
    assert "transparency" in note
    assert psnr(load(tmp_path / "a.jpg"), unit(CAT) * alpha + 1 - alpha) > 38


def test_linear_pixels_are_not_squeezed_into_8_bits(tmp_path):
    linear = PROFILES["linear-srgb"]
    (note,) = write_image(tmp_path / "a.webp", Picture(convert(CAT // 4, None, linear), linear), 100)
    assert "linear" in note
    assert difference(load(tmp_path / "a.webp"), None, CAT // 4) < 0.1


def test_jpeg_quality_is_high_unless_set(tmp_path):
    write_image(tmp_path / "high.jpg", Picture(CAT))
    write_image(tmp_path / "low.jpg", Picture(CAT), 30)
    assert psnr(load(tmp_path / "high.jpg"), CAT) > 39 > 33 > psnr(load(tmp_path / "low.jpg"), CAT)


def test_lossless_webp_stays_lossless(tmp_path):
    picture = read_image(save(tmp_path / "in.webp", CAT, lossless=True))
    write_image(tmp_path / "out.webp", replace(picture, pixels=255 - CAT))
    np.testing.assert_array_equal(load(tmp_path / "out.webp"), 255 - CAT)


@pytest.mark.parametrize("shape", [(1, 1, 3), (3, 4, 3), (4, 3, 4), (3, 1, 4)])
def test_tiny_tiffs_are_not_taken_for_planes(tmp_path, shape):
    pixels = np.arange(np.prod(shape), dtype=np.uint8).reshape(shape)
    write_image(tmp_path / "a.tif", Picture(pixels))
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "a.tif"), pixels)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.webp", "16383"), ("a.xyz", "must end in"), ("missing/a.png", "folder does not exist")],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, cause):
    with pytest.raises(ColourTransferError, match=cause):
        write_image(tmp_path / name, Picture(np.zeros((1, 17000, 3), np.uint8)))
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "a") as temporary:
        temporary.write_bytes(b"ne")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_replacing_keeps_permissions_and_follows_links(tmp_path):
    (tmp_path / "real").touch(0o640)
    (tmp_path / "link").symlink_to("real")
    write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("extension", ["png", "tif", "webp", "avif", "jpg"])
@pytest.mark.parametrize("size", [(1, 1), (1, 5), (5, 1)])
def test_a_side_of_one_pixel_may_have_any_stride(tmp_path, extension, size):
    pixels = np.full((*size[::-1], 3), 90, np.uint8).swapaxes(0, 1)[::-1, ::-1]
    write_image(tmp_path / f"a.{extension}", Picture(np.require(pixels, requirements="C")))
    np.testing.assert_allclose(read_image(tmp_path / f"a.{extension}").pixels, pixels, atol=2)
