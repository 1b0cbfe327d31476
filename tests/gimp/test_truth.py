"""What the dialog shows, offers and says is what Apply will do."""

import numpy as np
import pytest

from tests.editors.photographs import TARGET, WARM, difference, with_alpha
from tests.waiting import wait_until

from .driver import IMAGE_WINDOW


def section(dialog, title):
    return dialog.title(title).get_parent()


def test_tab_passes_over_closed_sections(gimp, document, open_dialog):
    dialog = open_dialog(document.photo)
    dialog.after()
    sections = [section(dialog, title) for title in ("More options", "Colour pins", "Expert")]

    for _ in range(9):
        dialog.press("Tab")
        focus = dialog.dialog.window.get_focus()
        assert not any(focus.is_ancestor(closed) for closed in sections)


def test_a_closed_section_shows_what_is_set_in_it(document, open_dialog):
    dialog = open_dialog(document.photo)
    titles = [dialog.title(title) for title in ("More options", "Colour pins", "Expert")]
    dialog.choose("Result", "Change this layer")
    dialog["Keep a colour"].clicked()
    dialog.type("Main colours", "40")
    texts = [title.get_text() for title in titles]
    assert texts == ["More options (Change this layer)", "Colour pins (1)", "Expert (Main colours)"]

    dialog.press("alt+r")

    wait_until(lambda: [title.get_text() for title in titles] == ["More options", "Colour pins", "Expert"])


@pytest.fixture
def pinned(gimp, document, open_dialog):
    """The dialog with one pin, on a picture whose right half is one blue that the palette changes."""
    pixels = TARGET.copy()
    pixels[:, 128:] = (40, 90, 200)
    gimp.write(document.photo, pixels)
    gimp.Gimp.context_set_default_colors()
    dialog = open_dialog(document.photo)
    section(dialog, "Colour pins").set_expanded(True)
    dialog["Keep a colour"].clicked()
    assert difference(dialog.after()[96, 200], pixels[96, 200]) > 20
    dialog.press("shift")
    return dialog


def test_a_pin_starts_from_the_original_colour_under_the_recoloured_side(gimp, pinned):
    gimp.keys.drag(pinned.place(pinned["Pick"]))
    gimp.keys.drag(pinned.place(pinned.dialog.before_after.picture, across=0.8))

    wait_until(lambda: any(pinned.dialog.form.choices.pins[0][0]))
    assert np.round(255 * np.array(pinned.dialog.form.choices.pins[0][0])).tolist() == [40, 90, 200]


def test_the_preview_shows_the_original_to_the_colour_dialogs_eyedropper(gimp, pinned):
    spot = pinned.place(pinned.dialog.before_after.picture, across=0.97, down=0.02)
    recoloured = gimp.keys.colour_at(spot)

    gimp.keys.drag(pinned.place(pinned["This colour"]))
    wait_until(lambda: gimp.keys.colour_at(spot) == (40, 90, 200))

    gimp.keys.press("^A colour in your picture", "Escape")
    wait_until(lambda: gimp.keys.colour_at(spot) == recoloured != (40, 90, 200))


def test_an_xcf_as_a_palette_file_is_explained(gimp, document, open_dialog):
    other = gimp.layer(gimp.image(), "sky", WARM).get_image()
    gimp.Gimp.file_save(gimp.Gimp.RunMode.NONINTERACTIVE, other, gimp.file("dusk.xcf"), None)
    dialog = open_dialog(document.photo)

    dialog["Open a file…"].clicked()
    dialog.give_file(gimp.profile.folder / "dusk.xcf")

    dialog.says("“dusk.xcf” is in GIMP's own format")


def test_what_cannot_be_a_palette_is_not_offered(gimp, document, open_dialog):
    gimp.Gimp.Palette.new("no colours yet")
    sky = gimp.layer(gimp.image(), "sky", WARM)
    sky.get_image().select_rectangle(gimp.Gimp.ChannelOps.REPLACE, 20, 20, 50, 50)
    gimp.Gimp.Selection.float(sky.get_image(), [sky], 5, 5)

    dialog = open_dialog(document.photo)

    rows = dialog.rows("Palette")
    assert [row.split(" (")[0] for row in rows[:5]] == ["photo", "warm", "cool", "sky", "None"]
    assert "Swatches: no colours yet" not in rows
    dialog.choose("Palette", rows[3])
    dialog.says("Anchor the floating selection on “sky”")


def test_hiding_a_soft_edged_original_is_announced_and_undone(gimp, document, show, open_dialog):
    flats = gimp.layer(document.image, "flats", with_alpha(TARGET, np.arange(256)))
    show(document.image)
    dialog = open_dialog(flats)
    dialog.says("Apply will hide “flats”")
    dialog.choose("Result", "Change this layer")
    wait_until(lambda: dialog.message() == "")
    dialog.choose("Result", "New layer")

    dialog.apply_by_keys()
    assert not flats.get_visible()

    gimp.keys.press(IMAGE_WINDOW, "ctrl+z")
    wait_until(flats.get_visible)
    assert len(document.image.get_layers()) == 4
