"""The labels and tooltips of both editors' controls. Those of the options are in `common.options`."""

from __future__ import annotations

from typing import NamedTuple

from ..common.options import Option

TITLE = "Colour Transfer"


class Control(NamedTuple):
    """Has `label` and `help` as an `Option` does, so one function can dress any widget."""

    label: str
    help: str


NEW_LAYER, IN_PLACE, EDITABLE = "new-layer", "in-place", "editable-layers"

OUTPUT = Option(
    "output",
    "Result",
    "A new layer leaves the original alone. Editable layers give one layer for each palette, with a copy "
    "of its mask, so that you can go on painting the blend with your own brushes.",
    str,
    NEW_LAYER,
    choices=((NEW_LAYER, "New layer"), (IN_PLACE, "Change this layer"), (EDITABLE, "Editable layers")),
)
AMOUNT = Option(
    "amount",
    "Mix",
    "With no mask, how much of this palette shows; the palettes below it make up the rest.",
    float,
    0.5,
)
INVERT = Option("invert", "Invert", "Use the mask's black parts instead of its white ones.", bool, False)
COVER = Option(
    "cover",
    "Match each palette to the part it covers",
    "Works out each palette's colours from only the part of the picture that its mask gives it: "
    "a sky palette from the sky, say.",
    bool,
    False,
)
WITHIN_SELECTION = Option(
    "within_selection",
    "Recolour only the selection",
    "Leaves everything outside the selection as it is. Has no effect while the selection is used as a mask.",
    bool,
    True,
)

TARGET = Control("Recolour", "The layer whose colours will change.")
PALETTE = Control(
    "Palette", "Where the colours come from: a layer, a picture, a saved look or a set of swatches."
)
PALETTE_COLOURS = Control("Colours", "The main colours of this palette, from dark to light.")
PALETTE_FILE = Control("Open a file…", "Take the colours from a picture, a swatch file or a saved look.")
MASK = Control(
    "Mask", "White shows this palette. Black shows the next palette or, after the last, the original."
)
ADD_PALETTE = Control("Add a palette", "Blend in another palette, by a mask or evenly.")
REMOVE_PALETTE = Control("Remove", "Take this palette out of the blend.")
SWAP = Control("Swap", "Swap this palette with the next one. The masks stay where they are.")
PALETTE_REGION = Control("Take colours from", "Use the colours of only this part of the palette.")
TARGET_REGION = Control(
    "Judge the picture by",
    "Work out the change from only this part of your picture. It does not limit where the change is made.",
)

MORE = Control("More options", "Finer control of the colours, and where the result goes.")
EXPERT = Control("Expert", "The settings of the method itself. The defaults suit nearly every picture.")
AUTOMATIC = Control("Automatic", "Let Colour Transfer choose this value.")
RESET = Control("Reset", "Put the sliders, pins and options back to their defaults.")

PINS = Control("Colour pins", "Say exactly what some colours become, with a palette or without one.")
ADD_PIN = Control("Change a colour", "Pin a colour of your picture to the colour it should become.")
KEEP_COLOUR = Control("Keep a colour", "Pin a colour, such as a skin tone, so that it stays as it is.")
PIN_FROM = Control("This colour", "A colour in your picture as it is now.")
PIN_TO = Control("becomes", "The colour it should become.")
EYEDROPPER = Control("Pick", "Click this, then a colour anywhere on the screen.")
REMOVE_PIN = Control("Remove", "Remove this pin.")

PREVIEW = Control("Preview", "Before on the left, after on the right. Drag to move the divide.")
BEFORE, AFTER = "Before", "After"
WORKING = "Working out the colours…"
APPLYING = "Transferring colours"
APPLY = Control("Apply", "Recolour the layer at full size, as one step that you can undo.")
CANCEL = Control("Cancel", "Stop, and leave the picture as it was.")

LOOKS = Control("Looks and LUTs", "Keep this change of colour in a file, or use one that you kept.")
LOAD_LOOK = Control("Load look…", "Use a saved look as the first palette.")
SAVE_LOOK = Control("Save look…", "Keep this change of colour in a file, to use on other pictures.")
EXPORT_LUT = Control(
    "Export LUT…", "Write this change of colour as a .cube or a Hald CLUT (.png) for other programs."
)

NO_PALETTE = "None (pins only)"
NO_MASK = "None"
WHOLE_LAYER = "The whole layer"
NOTHING_CHOSEN = "Choose a palette: another layer, a picture file or a set of swatches."
NO_TARGET = "Choose a layer to recolour."
IMAGE_CLOSED = "The image has been closed, so there is nothing left to recolour."
CHANGED_MEANWHILE = (
    "The layer or a mask changed during Apply, so Apply stopped and left your change as it is. Apply again."
)
CHANGED_AT_THE_END = (
    "The layer or a mask changed just as Apply finished, and the result does not include that change. "
    "Undo the colour transfer to get it back."
)


def numbered(control: Control, index: int, count: int) -> Control:
    """As in "Palette 2"; the only one of its kind needs no number."""
    return control if count == 1 else control._replace(label=f"{control.label} {index + 1}")
