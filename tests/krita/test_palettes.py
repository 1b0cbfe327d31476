"""Everything that can be a palette, the options, pins, and saving looks."""

import numpy as np
import pytest
from PIL import Image

import colour_transfer as ct
from colour_transfer.editor.choices import OPTIONS
from tests.editors.photographs import difference
from tests.waiting import wait_until

from .pictures import CAT, COFFEE, HEIGHT, RAMP, ROCKET, WIDTH

TWO_SQUARES = """<svg width="180pt" height="120pt" viewBox="0 0 180 120">
<rect width="90" height="120" fill="#203080"/><rect x="90" width="90" height="120" fill="#f0d060"/></svg>"""


def shows(krita, palette, **options):
    return difference(krita.preview(), ct.fit(CAT, palette, **options).apply(CAT)) <= 1


def test_group_file_and_vector_layers(scene, tmp_path):
    document = scene.documents.active()
    Image.fromarray(COFFEE).save(tmp_path / "coffee.png")
    scene.documents.add(document.createGroupLayer("Group"))
    scene.add_layer("Inside", COFFEE, parent="Group")
    scene.documents.add(document.createVectorLayer("Vector"))
    scene.documents.node("Vector").addShapesFromSvg(TWO_SQUARES)
    scene.documents.add(document.createFileLayer("File", str(tmp_path / "coffee.png"), "None"))
    scene.choose("Recolour", "Cat")
    for name in ("Group", "File"):
        scene.choose("Palette", name)
        wait_until(lambda: shows(scene, COFFEE))
        scene.choose("Palette", "Rocket")
    scene.choose("Palette", "Vector")
    squares = np.repeat(np.uint8([[[0x20, 0x30, 0x80], [0xF0, 0xD0, 0x60]]]), 90, axis=1).repeat(120, axis=0)
    wait_until(lambda: shows(scene, squares))


def test_a_layer_of_another_document(krita):
    krita.new({"Reference": COFFEE})
    krita.new({"Cat": CAT})
    assert krita.hands.chosen("Palette").startswith("Reference (")
    assert shows(krita, COFFEE)
    assert krita.hands.strips() == [list(ct.fit(CAT, COFFEE).colours)]
    assert krita.hands.thumbnail_widths() == [96]


def test_files_and_kritas_own_swatches(scene, tmp_path):
    picture = tmp_path / "Café & <b>co.png"
    Image.fromarray(COFFEE).save(picture)
    scene.pick_file("Open a file…", picture)
    assert scene.hands.chosen("Palette") == f"File: {picture.name}"
    assert shows(scene, COFFEE)

    scene.choose("Palette", "Swatches: Three with gaps")
    assert shows(scene, ["#203080", "#c04020", "#f0d060"])

    (tmp_path / "broken.png").write_bytes(picture.read_bytes()[:200])
    scene.pick_file("Open a file…", tmp_path / "broken.png")
    assert "broken.png" in scene.hands.message()


def test_sampling_part_of_a_picture_is_separate_from_where_the_result_goes(scene):
    left = np.where(RAMP < 128, 255, 0).astype(np.uint8)
    scene.select(left)
    scene.click("Recolour only the selection")
    scene.choose("Take colours from", "Rocket: The selection")
    assert shows(scene, ROCKET, palette_region=left) and not shows(scene, ROCKET)
    scene.choose("Judge the picture by", "The selection")
    assert shows(scene, ROCKET, palette_region=left, target_region=left)

    scene.click("Reset")
    scene.choose("Mask", "The selection")
    scene.click("Match each palette to the part it covers")
    assert difference(scene.applied(), ct.blend(CAT, [ct.fit(CAT, ROCKET, target_region=left)], [left])) <= 1


def test_every_option_reaches_the_engine(scene):
    options = {
        "smoothness": 0.8,
        "keep_lightness": 0.25,
        "preset": "paper",
        "space": "lab",
        "basis": "gaussian",
        "clustering": "median-cut",
        "clusters": 12,
        "regularisation": 0.003,
        "epsilon": 2.5,
        "anneal_from": 150,
        "anneal_to": 30,
    }
    assert {option.name for option in OPTIONS} == {*options, "match", "strength", "regrain"}
    for option in OPTIONS:
        if option.name in options and option.choices:
            scene.choose(option.label, dict(option.choices)[options[option.name]])
        elif option.name in options:
            scene.type(option.label, options[option.name])
    scene.click("Keep original grain")
    assert difference(scene.applied(), ct.fit(CAT, ROCKET, **options).apply(CAT, regrain=True)) <= 1

    scene.click("Reset")
    scene.type("Main colours", 2)
    assert not shows(scene, ROCKET)
    scene.type("Main colours", "")
    assert shows(scene, ROCKET)
    scene.choose("Match", "Same picture, lined up")
    assert shows(scene, ROCKET, match="aligned")
    scene.choose("Match", "Same scene, another shot")
    assert "scene" in scene.hands.message()


def test_pins_take_the_colours_that_krita_has_picked(scene):
    scene.choose("Palette", "None (pins only)")
    scene.documents.set_brush_colours("#000000", "#5070c0")
    scene.app.activeWindow().activeView().canvas().setZoomLevel(4)
    scene.write("Cat", np.full((HEIGHT, WIDTH, 4), (180, 130, 90, 255), np.uint8))
    scene.trigger("KritaSelected/KisToolColorSampler")
    scene.pointer("mousemove", *scene.documents.canvas_centre(), "sleep", 0.2, "click", 1)
    wait_until(lambda: scene.documents.foreground() == "#b4825a")
    scene.write("Cat", CAT)
    scene.settle(after_edit=True)
    scene.click("Change a colour")
    assert shows(scene, None, pins=[("#b4825a", "#5070c0")])

    scene.documents.set_brush_colours("#402010", "#ffffff")
    scene.click("Keep a colour")
    scene.documents.set_brush_colours("#c0a020", "#ffffff")
    scene.click("becomes")
    scene.choose("Palette", "Coffee")
    assert shows(scene, COFFEE, pins=[("#b4825a", "#c0a020"), ("#402010", "#402010")])
    scene.click("Remove")
    assert shows(scene, COFFEE, pins=[("#402010", "#402010")])


def test_looks_are_saved_and_loaded_and_luts_are_one_to_a_palette(scene, tmp_path):
    scene.pick_file("Save look…", tmp_path / "dusk é")
    wait_until(lambda: scene.hands.message() == "Saved dusk é.json.")
    assert difference(ct.Look.load(tmp_path / "dusk é.json").apply(CAT), scene.preview()) <= 1

    ct.fit(CAT, COFFEE).save(tmp_path / "warm.json")
    scene.pick_file("Load look…", tmp_path / "warm.json")
    assert shows(scene, COFFEE)

    scene.click("Add a palette")
    scene.type("LUT size", 17)
    scene.pick_file("Export LUT…", tmp_path / "blend")
    wait_until(lambda: "each has its own" in scene.hands.message())
    for name in ("blend-1.cube", "blend-2.cube"):
        assert "LUT_3D_SIZE 17" in (tmp_path / name).read_text()


@pytest.mark.parametrize("fault", ["empty", "pass-through", "animated", "cuts holes"])
def test_what_cannot_be_recoloured_is_said_before_anything_changes(scene, fault):
    document = scene.documents.active()
    if fault == "animated":
        scene.documents.node("Cat").enableAnimation()
    else:
        scene.documents.add(document.createGroupLayer("Group"))
        if fault != "empty":
            scene.add_layer("Inside", CAT, parent="Group")
        scene.documents.node("Group").setPassThroughMode(fault == "pass-through")
        scene.choose("Recolour", "Group")
    if fault == "cuts holes":
        scene.add_mask("Group", "Ramp", RAMP)
        scene.choose("Mask", "Ramp (on Group)")
    scene.choose("Palette", "Coffee")
    assert fault in scene.hands.message()
    before = scene.state()
    scene.click("Apply")
    assert fault in scene.hands.message()
    assert scene.state() == before
