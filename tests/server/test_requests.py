"""What the engine answers is what core computes."""

import io
import json

import numpy as np
import pytest
from PIL import Image

from colour_transfer.client.pixels import Mask, PaletteSource
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.common.geometry import fit_step
from colour_transfer.core.colour.convert import grey_values, to_srgb8
from colour_transfer.core.fit.fitting import Sample, fit
from colour_transfer.core.look import Look
from colour_transfer.core.recolour.blend import blend
from colour_transfer.files.luts import encode_lut
from tests.server.helpers import as_pixels, photo, ramp

TARGET = photo("astronaut")
PALETTES = [photo("coffee"), photo("rocket")]
SOURCES = [PaletteSource(as_pixels(palette)) for palette in PALETTES]


@pytest.fixture(scope="module")
def looks():
    return [fit(Sample(TARGET), Sample(palette)) for palette in PALETTES]


def dicts(looks):
    return [look.to_dict() for look in looks]


def png(array):
    stream = io.BytesIO()
    Image.fromarray(array).save(stream, "PNG", compress_level=0)
    return stream.getvalue()


def with_alpha(picture, dtype="uint8"):
    unit = np.dstack([picture, 255 - ramp(picture) // 2]) / 255
    return (np.rint(unit * np.iinfo(dtype).max) if dtype.startswith("uint") else unit).astype(dtype)


def test_a_fit_gives_the_looks_that_core_gives(engine, looks):
    assert engine.fit(as_pixels(TARGET), SOURCES) == dicts(looks)


def test_a_fit_honours_options_pins_regions_profiles_and_channel_order(engine):
    target, region, pins = with_alpha(TARGET, "uint16"), ramp(TARGET), [("#804020", (0.2, 0.4, 0.6))]
    source = PaletteSource(as_pixels(PALETTES[0]), Mask(as_pixels(ramp(PALETTES[0])), invert=True), name="é")
    sent = as_pixels(target[..., [2, 1, 0, 3]], "BGRA", "adobe-rgb")
    palette = Sample(PALETTES[0], None, 255 - ramp(PALETTES[0]))
    wanted = fit(Sample(target, "adobe-rgb", region), palette, pins, smoothness=0.8).named("é")
    assert engine.fit(sent, [source], {"smoothness": 0.8}, pins, as_pixels(region)) == [wanted.to_dict()]


def test_every_kind_of_palette_is_fitted(engine, looks):
    swatches, saved = ["#102040", "#ffc080"], looks[1].named("dusk").to_dict()
    sources = [
        PaletteSource(file=png(PALETTES[0])),
        PaletteSource(colours=swatches),
        PaletteSource(look=saved, name="dusk.json"),
        PaletteSource(file=json.dumps(saved).encode(), name="dusk.json"),
        PaletteSource(),
    ]
    wanted = [looks[0].to_dict(), fit(Sample(TARGET), swatches).to_dict(), saved, saved]
    assert engine.fit(as_pixels(TARGET), sources) == [*wanted, Look.identity().to_dict()]


def test_a_large_file_lines_up_with_a_target_that_was_cut_down(engine):
    large = TARGET.repeat(13, axis=0).repeat(13, axis=1)
    reference, step = large // 2 + 40, fit_step(large.shape[1], large.shape[0])
    assert step > 1
    fitted = engine.fit(
        as_pixels(large[::step, ::step]), [PaletteSource(file=png(reference))], {"match": "aligned"}
    )
    assert fitted == [fit(Sample(large), Sample(reference), match="aligned").to_dict()]


def test_each_palette_can_be_fitted_to_the_part_it_covers(engine, looks):
    left = (ramp(TARGET) < 128).astype(np.float32)
    shares = zip((left, 1 - left), PALETTES, strict=True)
    wanted = [fit(Sample(TARGET, None, share), Sample(palette)) for share, palette in shares]
    assert wanted != looks
    assert engine.fit(as_pixels(TARGET), SOURCES, cover_masks=[as_pixels(left)]) == dicts(wanted)


def test_a_palette_that_covers_nothing_is_fitted_to_the_whole(engine, looks):
    assert engine.fit(as_pixels(TARGET), SOURCES, cover_masks=[None])[1] == looks[1].to_dict()


def test_only_what_has_changed_is_fitted_again(engine):
    target = as_pixels(TARGET[1:])
    fitted = engine.fit(target, SOURCES)
    fits = engine.status()["fits"]
    renamed = PaletteSource(SOURCES[1].pixels, name="renamed")
    assert engine.fit(target, [renamed, SOURCES[0]], {"smoothness": 0.5})[1] == fitted[0]
    for strength in (0.2, 0.9):
        engine.recolour(target, fitted, [strength], strength, display=True)
    assert engine.status()["fits"] == fits

    one_pixel_off = PALETTES[1].copy()
    one_pixel_off[50, 50, 0] ^= 1
    engine.fit(target, [SOURCES[0], PaletteSource(as_pixels(one_pixel_off))])
    assert engine.status()["fits"] == fits + 1
    assert engine.fit(target, SOURCES[:1], {"smoothness": 1}) != fitted[:1]


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32"])
@pytest.mark.parametrize("channels", ["RGB", "RGBA", "BGRA"])
def test_recolouring_keeps_the_layout(engine, looks, dtype, channels):
    picture, mask = with_alpha(TARGET, dtype)[..., : len(channels)], ramp(TARGET)
    wanted = blend(picture, looks, [mask], 0.8, profile="display-p3", bgr=channels == "BGRA")
    result = engine.recolour(as_pixels(picture, channels, "display-p3"), dicts(looks), [as_pixels(mask)], 0.8)
    assert type(result) is bytes
    assert result == wanted.tobytes() != picture.tobytes()


def test_every_kind_of_mask_is_understood(engine, looks):
    grey, layer = ramp(TARGET), with_alpha(PALETTES[0])
    for sent, meant in [
        (Mask(as_pixels(grey), invert=True), 255 - grey),
        (as_pixels(layer), grey_values(layer)),
        (Mask(as_pixels(layer, "BGRA"), invert=True), 1 - grey_values(layer, bgr=True)),
        (Mask(as_pixels(np.full(grey.shape, np.nan, np.float16)), invert=True), np.ones_like(grey, bool)),
        (0.25, 0.25),
        (None, None),
    ]:
        assert (
            engine.recolour(as_pixels(TARGET), dicts(looks), [sent])
            == blend(TARGET, looks, [meant]).tobytes()
        )


def test_regrain_is_applied(engine, looks):
    wanted = blend(TARGET, looks[:1], regrain=True)
    assert engine.recolour(as_pixels(TARGET), dicts(looks[:1]), regrain=True) == wanted.tobytes()


@pytest.mark.parametrize("count", [0, 1])
def test_a_preview_is_8_bit_srgb(engine, looks, count):
    picture = with_alpha(TARGET, "uint16")
    wanted = to_srgb8(blend(picture, looks[:count], profile="linear-srgb", bgr=True), "linear-srgb", bgr=True)
    shown = engine.recolour(as_pixels(picture, "BGRA", "linear-srgb"), dicts(looks[:count]), display=True)
    assert shown == wanted.tobytes()


def test_coverage_is_given_at_the_depth_asked_for(engine):
    mask = Mask(
        as_pixels(np.array([[[0, 0, 0, 255], [51, 51, 51, 255], [255, 255, 255, 0]]], np.uint8)), True
    )
    assert engine.coverage(mask) == as_pixels(np.array([[255, 204, 255]], np.uint8))
    assert engine.coverage(mask, "u16") == as_pixels(np.array([[65535, 52428, 65535]], np.uint16))
    assert np.frombuffer(engine.coverage(mask, "f32").data, "<f4") == pytest.approx([1, 0.8, 1])


def test_thumbnails_keep_a_picture_s_shape_and_show_swatches_as_stripes(engine):
    small = engine.thumbnail(PaletteSource(file=png(TARGET)), 70)
    assert (small.width, small.height, small.channels) == (70, 50, "RGBA")
    mean = np.frombuffer(small.data, np.uint8).reshape(-1, 4).mean(axis=0)
    assert mean == pytest.approx([*TARGET.mean(axis=(0, 1)), 255], abs=1)
    stripes = engine.thumbnail(PaletteSource(file=b"#ff0000\n#0000ff\n", name="two.txt"), 2)
    assert stripes.data == b"\xff\0\0\xff\0\0\xff\xff" * 2


def test_exports_are_returned_as_bytes(engine, looks):
    look = looks[0].named('a "b" é')
    assert json.loads(engine.export(look.to_dict())) == look.to_dict()
    assert engine.export(look.to_dict(), "cube", 17, 0.5, "prophoto") == encode_lut(
        look, "cube", 17, 0.5, "prophoto"
    )
    assert engine.export(look.to_dict(), "hald") == encode_lut(look, "hald")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (PaletteSource(file=png(TARGET)[:300], name="cut.png"), "cut.png"),
        (PaletteSource(file=b"\0\1\2\3" * 9, name="odd\udcff.bin"), "odd"),
        (PaletteSource(as_pixels(np.zeros((4, 4, 4), np.uint8))), "transparent"),
        (PaletteSource(as_pixels(TARGET, profile=b"not a profile")), "profile"),
        (PaletteSource(as_pixels(TARGET), as_pixels(ramp(TARGET)[1:])), "140 x 99.*140 x 100"),
        (PaletteSource(colours=["teal"]), "not a colour"),
        (PaletteSource(colours=[]), "no colours"),
        (PaletteSource(look={"format": "other"}), "not a Colour Transfer look"),
        (PaletteSource(as_pixels(TARGET), colours=["#fff"]), "only one of"),
    ],
)
def test_a_bad_palette_gets_its_cause_and_the_engine_lives_on(engine, source, words):
    pid = engine.status()["pid"]
    with pytest.raises(ColourTransferError, match=words):
        engine.fit(as_pixels(TARGET), [source])
    assert engine.status()["pid"] == pid


def test_a_hald_clut_opened_as_a_layer_is_a_lut(engine):
    levels = np.indices((16, 16, 16))[::-1].reshape(3, -1).T * 17
    hald = (levels * (1, 0.8, 0.6)).round().astype(np.uint8).reshape(64, 64, 3)
    (look,) = engine.fit(as_pixels(TARGET), [PaletteSource(as_pixels(hald))])
    assert np.abs(blend(TARGET, [Look.from_dict(look)]) - TARGET * (1, 0.8, 0.6)).max() < 1.5
