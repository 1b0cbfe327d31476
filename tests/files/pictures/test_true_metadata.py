"""An output says nothing of itself that has stopped being true."""

import struct

import pytest
from PIL import ExifTags, Image, PngImagePlugin

from colour_transfer.files.pictures.reading import read_image
from colour_transfer.files.pictures.stated_colours import named_profile
from colour_transfer.files.pictures.writing import write_image
from tests.files.samples import photo, save

CAT = photo("chelsea")
NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "tiff": "http://ns.adobe.com/tiff/1.0/",
    "Phone": "http://ns.google.com/photos/1.0/camera/",
    "Container": "http://ns.google.com/photos/1.0/container/",
    "Item": "http://ns.google.com/photos/1.0/container/item/",
    "hdrgm": "http://ns.adobe.com/hdr-gain-map/1.0/",
    "xmpNote": "http://ns.adobe.com/xmp/note/",
}


def xmp(attributes="", elements=""):
    declared = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
    description = (
        f"<rdf:Description {attributes}><dc:rights>Zoë &amp; co</dc:rights>{elements}</rdf:Description>"
    )
    return f'<?xpacket begin=""?><rdf:RDF {declared}>{description}</rdf:RDF><?xpacket end="w"?>'.encode()


def listing(kind):
    item = f'<rdf:li Item:Semantic="{kind}" Item:Length="9"/>'
    return f"<Container:Directory><rdf:Seq>{item}</rdf:Seq></Container:Directory>"


def rewritten(path, ending="jpg", profile=None):
    notes = write_image(path.with_name(f"out.{ending}"), read_image(path, profile))
    return Image.open(path.with_name(f"out.{ending}")), " ".join(notes)


@pytest.mark.parametrize("ending", ["jpg", "png", "webp"])
@pytest.mark.parametrize(
    ("packet", "gone", "named"),
    [
        (xmp('Phone:MotionPhoto="1"', listing("MotionPhoto")), b"MotionPhoto", "motion video"),
        (xmp("", "<Phone:MicroVideoOffset>9</Phone:MicroVideoOffset>"), b"MicroVideo", "motion video"),
        (xmp('hdrgm:Version="1.0"', listing("GainMap")), b"gain", "gain map"),
        (xmp('xmpNote:HasExtendedXMP="0123"'), b"Extended", "extended XMP"),
    ],
    ids=["motion", "older motion", "gain map", "extended"],
)
def test_xmp_lists_only_what_is_there(tmp_path, ending, packet, gone, named):
    image, notes = rewritten(save(tmp_path / "a.jpg", CAT, xmp=packet), ending)
    assert named in notes
    assert gone not in image.info["xmp"] and b"Container" not in image.info["xmp"]
    assert "Zoë &amp; co".encode() in image.info["xmp"]


def test_a_second_picture_and_an_unlisted_video_are_mentioned(tmp_path):
    path = save(tmp_path / "a.jpg", CAT, format="MPO", save_all=True, append_images=[Image.fromarray(CAT)])
    path.write_bytes(path.read_bytes() + b"MotionPhoto_Data\0\0\0\x18ftypmp42")
    image, notes = rewritten(path)
    assert "further pictures, motion video" in notes and image.format == "JPEG"


def test_size_colour_space_and_format_are_those_of_the_output(tmp_path):
    exif, tags = Image.Exif(), ExifTags.Base
    exif[tags.Orientation] = 6
    exif[ExifTags.IFD.Exif] = {tags.ExifImageWidth: 96, tags.ExifImageHeight: 64, tags.ColorSpace: 1}
    packet = xmp('exif:PixelXDimension="96"', "<dc:format>image/jpeg</dc:format>")
    image, notes = rewritten(
        save(tmp_path / "a.jpg", CAT, exif=exif, xmp=packet), "png", named_profile("prophoto")
    )
    details = image.getexif().get_ifd(ExifTags.IFD.Exif)
    assert details == {tags.ExifImageWidth: 64, tags.ExifImageHeight: 96, tags.ColorSpace: 0xFFFF}
    assert b'PixelXDimension="64"' in image.info["xmp"] and b">image/png<" in image.info["xmp"]
    assert notes == ""


def test_the_old_thumbnail_is_gone_from_the_bytes(tmp_path):
    thumbnail = save(tmp_path / "small.jpg", CAT[:8, :8]).read_bytes()
    exif = b"Exif\0\0II*\0" + struct.pack(
        "<IHI" + "H" + "HHII" * 2 + "I", 8, 0, 14, 2, 513, 4, 1, 44, 514, 4, 1, len(thumbnail), 0
    )
    image, _ = rewritten(save(tmp_path / "a.jpg", CAT, exif=exif + thumbnail))
    assert image.info["exif"].startswith(b"Exif\0\0II") and b"JFIF" not in image.info["exif"]


@pytest.mark.parametrize("ending", ["jpg", "webp"])
def test_an_orientation_in_xmp_goes_only_if_exif_has_the_say(tmp_path, ending):
    exif, packet = Image.Exif(), xmp('tiff:Orientation="6"')
    image, _ = rewritten(save(tmp_path / f"a.{ending}", CAT, xmp=packet))
    assert b'Orientation="6"' in image.info["xmp"] and image.size == CAT.shape[1::-1]
    exif[ExifTags.Base.Orientation] = 6
    image, _ = rewritten(save(tmp_path / f"b.{ending}", CAT, xmp=packet, exif=exif))
    assert b'Orientation="1"' in image.info["xmp"] and image.size == CAT.shape[:2]


def test_a_pngs_copies_of_old_details_are_dropped(tmp_path):
    text = PngImagePlugin.PngInfo()
    text.add_text("exif:Orientation", "6")
    text.add_text("Title", "Cat")
    assert rewritten(save(tmp_path / "a.png", CAT, pnginfo=text), "png")[0].text == {"Title": "Cat"}
