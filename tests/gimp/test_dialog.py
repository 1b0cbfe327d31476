"""The dialog: its widgets, and the whole way from the menu to Undo and Repeat Last."""

import json
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

import colour_transfer as ct
from colour_transfer.common.options import APPLY_OPTIONS, FIT_OPTIONS
from tests.editors.photographs import COOL, GRADIENT, TARGET, WARM, difference
from tests.waiting import wait_until

from .driver import IMAGE_WINDOW
from .scene import names

FIXTURE = Path(__file__).parents[1] / "fixtures/choices-1.xcf"


def test_from_the_menu_to_undo_repeat_last_and_a_reopened_file(gimp, document, show, open_dialog):
    image, keys = document.image, gimp.keys
    gimp.mask(document.photo, GRADIENT)  # which leaves the mask being edited
    expected = ct.blend(TARGET, [ct.fit(TARGET, WARM)], [GRADIENT])
    display = show(image)

    keys.press(IMAGE_WINDOW, "alt+r", "End", "Return")
    keys.press("^Colour Transfer: photo$", "alt+a")
    wait_until(lambda: image.get_parasite("colour-transfer-choices"))
    assert np.array_equal(gimp.visible(image)[..., :3], expected)

    keys.press(IMAGE_WINDOW, "ctrl+z")
    wait_until(lambda: names(image.get_layers()) == ["photo", "warm", "cool"])
    assert np.array_equal(gimp.read(document.photo.get_mask()), GRADIENT)

    keys.press(IMAGE_WINDOW, "ctrl+f")
    wait_until(lambda: len(image.get_layers()) == 4)
    assert np.array_equal(gimp.read(image.get_layers()[0]), expected)

    twin = image.duplicate().get_layer_by_name("photo")
    assert np.array_equal(gimp.read(gimp.run(twin, run_mode="WITH_LAST_VALS")), expected)

    other = gimp.layer(gimp.image(), "other", TARGET[::-1])
    gimp.mask(other, 255 - GRADIENT)
    repeated = gimp.read(gimp.run(other, run_mode="WITH_LAST_VALS"))
    assert np.array_equal(repeated, ct.blend(TARGET[::-1], [ct.fit(TARGET[::-1], WARM)], [255 - GRADIENT]))

    gimp.Gimp.file_save(gimp.Gimp.RunMode.NONINTERACTIVE, image, gimp.file("saved.xcf"), None)
    display.delete()
    reopened = gimp.Gimp.file_load(gimp.Gimp.RunMode.NONINTERACTIVE, gimp.file("saved.xcf"))
    reopened.raise_item_to_top(reopened.get_layer_by_name("cool"))  # which would now be the default
    assert difference(open_dialog(reopened.get_layer_by_name("photo")).after(), expected) <= 1


@pytest.mark.parametrize(
    ("output", "selection"), [("in-place", True), ("in-place", False), ("editable-layers", True)]
)
def test_one_undo_takes_it_all_back(gimp, document, show, output, selection):
    image = document.image
    gimp.mask(document.photo, GRADIENT)
    if selection:
        gimp.select(image, GRADIENT[:, ::-1])
    before = gimp.visible(image)
    show(image)
    image.clean_all()

    gimp.run(document.photo, [document.warm, document.cool], output=output)
    assert difference(gimp.visible(image), before) > 20
    assert image.is_dirty()
    # GIMP 3.0 adds two empty steps of its own when its menus learn that a mask is off.
    steps = 3 if not selection and gimp.Gimp.version().startswith("3.0.") else 1
    gimp.keys.press(IMAGE_WINDOW, *["ctrl+z"] * steps)

    wait_until(lambda: not image.is_dirty())
    assert np.array_equal(gimp.visible(image), before)


def test_choices_stored_by_the_first_release_come_back(gimp, open_dialog):
    shutil.copy(FIXTURE, gimp.profile.folder)
    image = gimp.Gimp.file_load(gimp.Gimp.RunMode.NONINTERACTIVE, gimp.file(FIXTURE.name))

    dialog = open_dialog(image.get_layer_by_name("photo"))

    shown = [dialog[label].get_active_text() for label in ("Palette 1", "Mask 1", "Palette 2", "Result")]
    assert shown == ["cool", "Mask of photo", "warm", "Editable layers"]
    assert dialog["Invert"].get_active()
    assert dialog["Strength"].get_value() == pytest.approx(0.8)


def test_every_option_has_a_control_and_every_control_a_tooltip(document, open_dialog):
    dialog = open_dialog(document.photo)
    dialog["Add a palette"].clicked()
    dialog["Keep a colour"].clicked()

    labels = [name for name, _ in dialog.widgets()]

    assert None not in labels
    assert {option.label for option in FIT_OPTIONS + APPLY_OPTIONS} <= set(labels)


def test_the_widgets_drive_the_preview_and_apply(gimp, document, open_dialog):
    document.cool.set_name("<b>_cool & 100%s")
    gimp.layer(document.image, "blank", np.full_like(TARGET, 255))
    dialog = open_dialog(document.photo)
    assert difference(dialog.after(), ct.fit(TARGET, WARM).apply(TARGET)) <= 1

    dialog["Add a palette"].clicked()
    dialog["Swap"].clicked()
    assert dialog["Palette 1"].get_active_text() == "<b>_cool & 100%s"
    dialog["Mix"].set_value(0.2)
    assert difference(dialog.after(), ct.blend(TARGET, ct.fit_all(TARGET, [COOL, WARM]), [0.2])) <= 1

    mask = gimp.mask(document.photo, np.zeros_like(GRADIENT))
    dialog.dialog.follow_edits()
    dialog.choose("Mask 1", "Mask of photo")
    dialog["Invert"].clicked()
    dialog["Strength"].set_value(0.75)
    dialog.choose("Curve shape", "Gaussian")
    dialog.type("Main colours", "many")
    assert "whole number from 1 to 512" in dialog.message()
    dialog.type("Main colours", "40")
    dialog.after()
    gimp.write(mask, GRADIENT)
    dialog.dialog.follow_edits()

    looks = ct.fit_all(TARGET, [COOL, WARM], basis="gaussian", clusters=40)
    expected = ct.blend(TARGET, looks, [255 - GRADIENT], 0.75)
    wait_until(lambda: difference(dialog.after(), expected) <= 1)
    result = dialog.apply()
    assert difference(gimp.read(result), expected) <= 1
    assert result.get_name() == "photo → <b>_cool & 100%s + warm"


def test_pins_take_gimps_colours_and_work_alone(gimp, document, open_dialog):
    gimp.Gimp.context_set_foreground(gimp.Gegl.Color.new("#c86432"))
    gimp.Gimp.context_set_background(gimp.Gegl.Color.new("#000000"))
    dialog = open_dialog(document.photo)
    dialog.choose("Palette", "None (pins only)")
    dialog["Change a colour"].clicked()
    dialog["becomes"].set_color(gimp.Gegl.Color.new("#3264c8"))
    assert difference(dialog.after(), ct.fit(TARGET, pins=[("#c86432", "#3264c8")]).apply(TARGET)) <= 1

    dialog["Remove"].clicked()
    dialog["Keep a colour"].clicked()
    gimp.keys.park()  # off the preview
    dialog["Pick"].emit("color-picked", gimp.Gegl.Color.new("#e0ac69"))
    dialog.choose("Palette", "cool")
    assert difference(dialog.after(), ct.fit(TARGET, COOL, pins=[("#e0ac69",) * 2]).apply(TARGET)) <= 1


def test_swatches_are_saved_as_a_look_exported_and_loaded(gimp, document, open_dialog):
    swatches, colours = gimp.Gimp.Palette.new('a "b" é'), ["#102030", "#408060", "#f0e0a0"]
    for colour in colours:
        swatches.add_entry(colour, gimp.Gegl.Color.new(colour))
    look, lut = gimp.profile.folder / "moss.json", gimp.profile.folder / "moss.cube"
    dialog = open_dialog(document.photo)
    dialog.choose("Palette", 'Swatches: a "b" é')
    moss = dialog.after()
    assert difference(moss, ct.fit(TARGET, colours).apply(TARGET)) <= 1

    for label, path in (("Save look…", look), ("Export LUT…", lut)):
        dialog[label].clicked()
        dialog.give_file(path)
        wait_until(lambda path=path: dialog.message() == f"Saved {path.name}.")
    assert "LUT_3D_SIZE 33" in lut.read_text()

    dialog.choose("Palette", "warm")
    dialog["Load look…"].clicked()
    dialog.give_file(look)
    assert dialog["Palette"].get_active_text() == "File: moss.json"
    assert np.array_equal(dialog.after(), moss)


@pytest.mark.parametrize("output", ["New layer", "Change this layer"])
@pytest.mark.parametrize("mishap", ["cancel", "engine dies for good"])
def test_an_interrupted_apply_leaves_the_image_and_its_history_alone(
    gimp, document, open_dialog, mishap, output
):
    pixels = np.tile(TARGET, (24, 8, 1))
    layer = gimp.layer(document.image, "large", pixels)
    document.image.clean_all()
    dialog = open_dialog(layer)
    dialog.choose("Result", output)
    dialog.after()

    if mishap == "cancel":
        dialog.apply_and_interrupt(dialog["Cancel"].clicked)
    else:
        pid = gimp.module("colour_transfer.client.engine").Engine().status().get("pid")
        deployment = next(gimp.profile.folder.glob("profile/plug-ins/**/deployment.json"))
        sound = deployment.read_text()
        deployment.write_text(json.dumps({**json.loads(sound), "python": "/bin/false"}))
        try:
            kill = gimp.module("functools").partial(gimp.module("os").kill, pid, int(signal.SIGKILL))
            dialog.apply_and_interrupt(kill)
        finally:
            deployment.write_text(sound)
            gimp.profile.start_engine_if_gimp_cannot()
        assert "engine" in dialog.message()

    assert dialog.dialog.applied is None
    assert not document.image.is_dirty()  # as any undo step would make it
    assert len(document.image.get_layers()) == 4
    assert np.array_equal(gimp.read(layer), pixels)
    assert dialog["Apply"].get_sensitive()
