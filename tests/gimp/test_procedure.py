"""The procedure as scripts call it, against the API's pixels."""

import numpy as np
import pytest

import colour_transfer as ct
from tests.editors.photographs import COOL, GRADIENT, TARGET, WARM, difference, with_alpha

from .scene import names


def blended(target=TARGET, palettes=(WARM, COOL), masks=(GRADIENT,), **settings):
    return ct.blend(target, [ct.fit(target, palette) for palette in palettes], masks, **settings)


def test_two_palettes_and_the_layer_mask_give_the_pixels_of_the_api(gimp, document):
    mask = gimp.mask(document.photo, GRADIENT)

    result = gimp.run(mask, palettes=[document.warm, document.cool])  # as while the mask is being edited

    assert np.array_equal(gimp.read(result), blended())
    assert np.array_equal(gimp.visible(document.image)[..., :3], blended())
    assert np.array_equal(gimp.read(document.photo), TARGET)
    assert names(document.image.get_layers()) == ["photo → warm + cool", "photo", "warm", "cool"]
    assert result.get_mask() is None


def test_in_place_switches_off_the_mask_that_drove_it(gimp, document):
    gimp.mask(document.photo, GRADIENT)

    gimp.run(document.photo, palettes=[document.warm, document.cool], output="in-place", strength=0.7)

    assert np.array_equal(gimp.visible(document.image)[..., :3], blended(strength=0.7))
    assert len(document.image.get_layers()) == 3


@pytest.mark.parametrize("kind", ["channel", "selection", "other mask", "grey layer"])
def test_every_kind_of_mask_inverted(gimp, document, kind):
    if kind == "other mask":
        mask = gimp.mask(gimp.layer(document.image, "other", TARGET), GRADIENT)
    elif kind == "grey layer":
        mask = gimp.layer(document.image, "greys", np.dstack([GRADIENT] * 3))
    else:
        mask = gimp.select(document.image, GRADIENT)
    if kind == "channel":
        mask = gimp.Gimp.Selection.save(document.image)
        gimp.Gimp.Selection.none(document.image)

    palettes = [document.warm, document.cool]
    result = gimp.run(document.photo, palettes=palettes, mask=mask, invert=True, output="in-place")

    assert difference(gimp.read(result), blended(masks=[255 - GRADIENT])) <= 1


@pytest.mark.parametrize("output", ["new-layer", "in-place"])
@pytest.mark.parametrize("at", [(70, 50), (-30, -20)])
def test_an_offset_layer_lines_up_with_its_mask_and_a_feathered_selection(gimp, document, at, output):
    target, coverage = TARGET[:100, 60:200], GRADIENT[:100, 60:200]
    layer = gimp.layer(document.image, "small", target, at)
    gimp.mask(layer, coverage)
    document.image.select_ellipse(gimp.Gimp.ChannelOps.REPLACE, 20, 10, 130, 100)
    gimp.Gimp.Selection.feather(document.image, 20)
    selection = gimp.read(document.image.get_selection())

    result = gimp.run(layer, palettes=[document.warm, document.cool], output=output)

    selected = np.pad(selection, 50)[50 + at[1] :, 50 + at[0] :][:100, :140]
    looks = [ct.fit(None), ct.fit(target, WARM), ct.fit(target, COOL)]
    assert difference(gimp.read(result), ct.blend(target, looks, [255 - selected, coverage])) <= 1
    assert np.array_equal(gimp.read(result)[selected == 0], target[selected == 0])
    assert tuple(result.get_offsets()[1:]) == at
    assert np.array_equal(gimp.read(document.image.get_selection()), selection)
    assert document.image.get_channels() == []


def test_only_the_selected_half_of_a_palette_in_another_image_is_sampled(gimp, document):
    halves = np.zeros((64, 64, 3), np.uint8)
    halves[:, :32, 0] = halves[:, 32:, 2] = np.linspace(80, 255, 64)[:, None]
    region = np.repeat([[0, 255]], 32, axis=1).repeat(64, axis=0).astype(np.uint8)
    other = gimp.image(64, 64)
    palette = gimp.layer(other, "halves", halves)

    result = gimp.read(
        gimp.run(document.photo, palettes=[palette], palette_region=gimp.select(other, region))
    )

    assert np.array_equal(result, ct.fit(TARGET, halves, palette_region=region).apply(TARGET))
    red, green, blue = result[..., :3].mean(axis=(0, 1))
    assert abs(red - green) < 5 and blue > red + 50


def test_options_pins_a_file_and_an_even_mix_reach_the_engine(gimp, document):
    path = gimp.profile.folder / "cool look.json"
    ct.fit(TARGET, COOL).save(path)
    options = {
        "space": "lab",
        "basis": "gaussian",
        "clustering": "median-cut",
        "clusters": 24,
        "smoothness": 0.8,
    }

    result = gimp.run(
        document.photo,
        palettes=[document.warm],
        palette_file=str(path),
        amount=0.25,
        pins="#c86432=#3264c8, e0ac69",
        regrain=True,
        **options,
    )

    pins = [("#c86432", "#3264c8"), ("#e0ac69", "#e0ac69")]
    looks = ct.fit_all(TARGET, [WARM, ct.Look.load(path)], pins=pins, **options)
    assert np.array_equal(gimp.read(result), ct.blend(TARGET, looks, [0.25], regrain=True))


@pytest.mark.parametrize(
    ("precision", "wide"),
    [
        ("U8_NON_LINEAR", True),
        ("U16_NON_LINEAR", False),
        ("U16_LINEAR", True),
        ("U16_PERCEPTUAL", True),
        ("U32_LINEAR", False),
        ("HALF_NON_LINEAR", False),
        ("FLOAT_LINEAR", False),
        ("FLOAT_NON_LINEAR", True),
        ("DOUBLE_LINEAR", True),
    ],
)
def test_every_depth_and_profile_gives_the_same_appearance(gimp, document, precision, wide):
    image = gimp.image(precision=precision)
    if wide:
        image.set_color_profile(gimp.Gimp.ColorProfile.new_rgb_adobe())
    layer = gimp.layer(image, "photo", TARGET)
    gimp.mask(layer, GRADIENT)

    result = gimp.run(layer, palettes=[gimp.layer(image, "warm", WARM), document.cool])

    assert np.abs(gimp.read(result).astype(int) - blended()).mean() < 1.5
    assert gimp.Babl.get_name(result.get_format()) == gimp.Babl.get_name(layer.get_format())


def test_sixteen_bits_are_kept(gimp, document):
    target = TARGET.astype(np.uint16) * 256 + GRADIENT[..., None]
    layer = gimp.layer(gimp.image(precision="U16_NON_LINEAR"), "deep", target)

    result = gimp.run(layer, palettes=[document.warm])

    assert np.array_equal(gimp.read(result, np.uint16), ct.fit(target, WARM).apply(target))


@pytest.mark.parametrize("palette_count", [1, 2])
def test_editable_layers_show_what_the_baked_result_does(gimp, document, palette_count):
    target = with_alpha(TARGET // 2 + 64, np.linspace(40, 255, len(TARGET))[:, None])
    image = gimp.image()
    layer = gimp.layer(image, "soft", target)
    gimp.mask(layer, GRADIENT)
    palettes = [document.warm, document.cool][:palette_count]

    group = gimp.run(layer, palettes=palettes, output="editable-layers", strength=0.6)

    upper, lower = group.get_children()
    assert np.array_equal(gimp.read(upper.get_mask()), GRADIENT)
    assert lower.get_mask() is None
    expected = blended(target, (WARM, COOL)[:palette_count], strength=0.6)
    assert difference(gimp.visible(image), expected) <= 2


def test_the_result_stands_in_for_a_layer_that_shows_through(gimp, document):
    gimp.mask(document.photo, GRADIENT)
    document.photo.set_opacity(60.0)
    document.photo.set_lock_visibility(True)
    alpha = gimp.visible(document.image)[..., 3]
    white = gimp.layer(document.image, "white", np.full_like(TARGET, 255))
    white.set_visible(False)

    gimp.run(document.photo, palettes=[document.warm], mask=white)

    assert np.array_equal(gimp.visible(document.image)[..., 3], alpha)


def test_groups_grey_images_and_live_filters_are_read_as_they_look(gimp, document):
    group = gimp.Gimp.GroupLayer.new(document.image, "group")
    document.image.insert_layer(group, None, 0)
    gimp.layer(document.image, "inner", WARM, parent=group)
    grey = gimp.layer(gimp.image(), "grey", COOL)
    grey.get_image().convert_grayscale()
    document.photo.append_filter(
        gimp.Gimp.DrawableFilter.new(document.photo, "gegl:invert-gamma", "negative")
    )

    result = gimp.run(document.photo, palettes=[group, grey])

    assert difference(gimp.read(result)[..., :3], blended(255 - TARGET, [WARM, gimp.read(grey)], [0.5])) <= 3
    assert len(gimp.Gimp.get_images()) == 2


@pytest.mark.parametrize("order", [("cool", "warm", "photo"), ("photo", "cool", "warm")], ids="-".join)
def test_a_live_filter_is_found_whatever_order_the_layers_were_made_in(gimp, order):
    image, pixels = gimp.image(), {"cool": COOL, "warm": WARM, "photo": TARGET}
    layers = {name: gimp.layer(image, name, pixels[name]) for name in order}
    photo = layers["photo"]
    gimp.mask(photo, GRADIENT)
    photo.append_filter(gimp.Gimp.DrawableFilter.new(photo, "gegl:invert-gamma", "negative"))

    result = gimp.run(photo, palettes=[layers["warm"], layers["cool"]])

    assert difference(gimp.read(result)[..., :3], blended(255 - TARGET)) <= 3


def test_a_groups_live_filter_is_part_of_its_result(gimp, document):
    group = gimp.Gimp.GroupLayer.new(document.image, "group")
    document.image.insert_layer(group, None, 0)
    gimp.layer(document.image, "inner", TARGET, parent=group)
    gimp.mask(group, GRADIENT)
    group.append_filter(gimp.Gimp.DrawableFilter.new(group, "gegl:invert-gamma", "negative"))

    result = gimp.run(group, palettes=[document.warm, document.cool])

    assert difference(gimp.read(result)[..., :3], blended(255 - TARGET)) <= 3
