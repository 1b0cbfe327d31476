"""Remembers the dialog's choices: in the image for next time, and in GIMP's last values for Repeat Last."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from gi.repository import Gimp, GObject

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import menus
from colour_transfer.editor.choices import FILE, MASK, SELECTION, SWATCHES, Choices, Source
from colour_transfer.editor.host import Entry

from .sources import document_key, open_images, passing_key

PARASITE = "colour-transfer-choices"
_LAST_CHOICES, _LAST_DOCUMENT = "last-choices", "last-document"


def add_last_values(procedure: Gimp.Procedure) -> None:
    for name in (_LAST_CHOICES, _LAST_DOCUMENT):
        procedure.add_string_aux_argument(name, name, "For Repeat Last.", "", GObject.ParamFlags.READWRITE)


def remember(config: Gimp.ProcedureConfig, image: Gimp.Image, choices: Choices) -> None:
    """The parasite is not undoable, so the choices are still there after Undo, ready for another try."""
    text = choices.to_json()
    image.attach_parasite(Gimp.Parasite.new(PARASITE, Gimp.PARASITE_PERSISTENT, list(text.encode("ascii"))))
    config.set_property(_LAST_CHOICES, text)
    config.set_property(_LAST_DOCUMENT, document_key(image))


def stored(image: Gimp.Image) -> bytes | None:
    parasite = image.get_parasite(PARASITE)
    return bytes(byte & 0xFF for byte in parasite.get_data()) if parasite else None


def repeated(
    config: Gimp.ProcedureConfig, image: Gimp.Image, entries: Sequence[Entry], target: Source
) -> Choices:
    """The last choices, for a layer of any image. Its own mask stands in for the last layer's."""
    if not config.get_property(_LAST_CHOICES):
        raise ColourTransferError("There is nothing to repeat yet: choose Filters > Colour Transfer first.")
    last = Choices.from_json(config.get_property(_LAST_CHOICES))
    old_home, new_home = config.get_property(_LAST_DOCUMENT), document_key(image)
    # A duplicate has the original's stored choices, but its layers have other tattoos.
    elsewhere = any(old_home in (document_key(i), passing_key(i)) for i in open_images() if i != image)
    same_image = old_home == new_home or (stored(image) == last.to_json().encode("ascii") and not elsewhere)
    own_mask = menus.own_mask(entries, target)

    def of_palette(source: Source | None) -> Source | None:
        if source is None or source.kind in (FILE, SWATCHES) or (same_image and not source.document):
            return source
        document = source.document or old_home
        return replace(source, document="" if document == new_home else document)

    def of_target(source: Source | None) -> Source | None:
        if own_mask and last.target and source == replace(last.target, kind=MASK):
            return own_mask
        if source and not same_image and source.kind != SELECTION:
            raise ColourTransferError(
                "The mask used last time is in another image: open the dialog to choose one."
            )
        return source

    palettes = tuple(
        replace(old, source=of_palette(old.source), region=of_palette(old.region), mask=of_target(old.mask))
        for old in last.palettes
    )
    choices = replace(last, target=target, palettes=palettes, target_region=of_target(last.target_region))
    if menus.repaired(entries, choices) != choices:
        raise ColourTransferError(
            "A palette, mask or selection used last time is gone: open the dialog to choose."
        )
    return choices
