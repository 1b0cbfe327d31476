"""What cannot be recoloured is named, and what is damaged is said to be."""

import io
import struct
from contextlib import suppress

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from colour_transfer import ColourTransferError
from colour_transfer.files.any_palette import decode_palette
from tests.files.samples import photo, png_with, psnr, save
from tests.files.writers import CAT, by_ffmpeg, exr, heic, psd, raw, zipped

JPEG = save(io.BytesIO(), CAT, format="JPEG", quality=95).getvalue()
RAWS = {
    "nef": raw(JPEG),
    "cr2": b"II*\0\x10\0\0\0CR\2\0" + JPEG,
    "cr3": b"\0\0\0\x18ftypcrx " + JPEG,
    "raf": b"FUJIFILMCCD-RAW " + JPEG,
    "rw2": b"IIU\0" + JPEG,
}


@pytest.mark.parametrize("kind", RAWS)
def test_camera_raw_is_named_as_a_target_and_lends_its_preview_as_a_palette(read, kind):
    with pytest.raises(ColourTransferError, match="camera RAW file; develop"):
        read(RAWS[kind], "renamed.tif")
    notes = []
    assert psnr(decode_palette(RAWS[kind], "a", notes).pixels, CAT) > 33
    assert "96 x 64 preview" in notes[0]


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        (b"gimp xcf v011\0", "GIMP document; export"),
        (zipped(maindoc_xml=""), "without a merged picture"),
        (zipped(notes_txt=""), "zip archive"),
        (b"%PDF-1.7", "PDF"),
        (b"LUT_3D_SIZE 2\n", "LUT, not a picture"),
        (b"ASEF\0\1\0\0", "swatch exchange file, not a picture"),
    ],
    ids=lambda value: "",
)
def test_what_cannot_be_read_is_named(read, data, verdict):
    with pytest.raises(ColourTransferError, match=verdict):
        read(data, "a.png")


SMALL = photo("chelsea", 24, 16)
WHOLE = {
    "heic": lambda: heic(SMALL),
    "jxl": lambda: imagecodecs.jpegxl_encode(SMALL, effort=1),
    "exr": lambda: exr({"RGB": np.float16(SMALL / 255)}),
    "psd": lambda: psd(Image.fromarray(SMALL)),
    "kra": lambda: zipped(maindoc_xml="", mergedimage_png=png_with(SMALL)),
    "ycbcr": lambda: by_ffmpeg("tiff", "yuv420p"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", WHOLE)
def test_a_damaged_file_gives_a_picture_or_our_error(read, kind, capfd):
    whole, random = WHOLE[kind](), np.random.default_rng(1)
    with pytest.raises(ColourTransferError, match="cut short"):
        read(whole[: len(whole) * 4 // 5])
    assert capfd.readouterr() == ("", "") or kind == "exr"  # whose library gives its own reason too
    for _ in range(40):
        data = bytearray(whole)
        data[random.integers(min(len(data), 300))] ^= 1 << random.integers(8)
        with suppress(ColourTransferError):
            assert read(data).pixels.shape[2] in (3, 4)


def test_the_limit_is_judged_from_the_header(read):
    document, light = WHOLE["psd"](), WHOLE["exr"]()
    for data in (
        document[:14] + struct.pack(">II", 30000, 30000) + document[22:],
        light.replace(struct.pack("<4i", 0, 0, 23, 15), struct.pack("<4i", 0, 0, 29999, 29999), 1)
        + bytes(2**14),
        b"\xff\x0a" + (3 << 1 | 29999 << 3 | 1 << 33 | 1 << 36).to_bytes(8, "little"),
    ):
        with pytest.raises(ColourTransferError, match=r"30000 x 30000 .* 500 megapixels"):
            read(data)
