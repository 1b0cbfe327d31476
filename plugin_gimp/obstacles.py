"""Why the choices cannot be applied to the images as they are now."""

from __future__ import annotations

import re
from dataclasses import replace

from gi.repository import Gimp

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import wording
from colour_transfer.editor.choices import FILE, MASK, SELECTION, SWATCHES, Choices, Source
from colour_transfer.editor.paths import file_name

from .documents import Documents
from .sources import find_in, has_filters, is_generated, lineage

_XCF_NAME = re.compile(r"\.xcf(\.?(gz|bz2|xz))?$", re.IGNORECASE)


def in_images(choices: Choices) -> list[Source]:
    """The layers, masks, channels and selections that the choices name."""
    sources = [choices.target, choices.target_region]
    sources += [source for p in choices.palettes for source in (p.source, p.region, p.mask)]
    return [source for source in dict.fromkeys(sources) if source and source.kind not in (FILE, SWATCHES)]


def check(documents: Documents, choices: Choices) -> None:
    if choices.target is None:
        raise ColourTransferError(wording.NO_TARGET)
    if documents.image(choices.target).get_floating_sel():
        raise ColourTransferError("Anchor the floating selection, or make it a layer, first.")
    layer = documents.find(choices.target)
    if not layer.is_rgb():
        raise ColourTransferError("This image cannot hold colours freely: choose Image > Mode > RGB first.")
    own_mask = find_in(layer.get_image(), replace(choices.target, kind=MASK))
    for drawable in filter(None, (*map(documents.find, in_images(choices)), own_mask)):
        _check_finished(drawable)
    obstacle = _obstacle_to_writing(layer) if choices.output == wording.IN_PLACE else None
    if obstacle:
        raise ColourTransferError(
            f"“{layer.get_name()}” {obstacle}, so it cannot be changed: put the result in a new layer."
        )
    for source in (palette.source for palette in choices.palettes):
        if source and source.kind == FILE and _XCF_NAME.search(source.id):
            raise ColourTransferError(
                f"“{file_name(source.id)}” is in GIMP's own format, which cannot be used as a palette file: "
                "open it in GIMP, and choose one of its layers."
            )


def check_selections(documents: Documents, choices: Choices) -> None:
    """For the dialog. A script may pass an empty selection, which is a black mask."""
    for source in in_images(choices):
        if source.kind == SELECTION and Gimp.Selection.is_empty(documents.image(source)):
            raise documents.missing(source)


def may_be_in_transform(layer: Gimp.Layer) -> bool:
    """A transform tool hides the layers that it works on, and that is all that a plug-in can see of it.

    GIMP drops the unfinished transform when a plug-in changes the image.
    """
    selected = layer.get_image().get_selected_layers()
    return any(item in selected and not item.get_visible() for item in lineage(layer))


def unfinished(tool: str, drawable: Gimp.Drawable) -> ColourTransferError:
    return ColourTransferError(
        f"{tool} is still at work on “{drawable.get_name()}”: finish or cancel it first."
    )


def _check_finished(drawable: Gimp.Drawable) -> None:
    if drawable == drawable.get_image().floating_sel_attached_to():
        raise ColourTransferError(f"Anchor the floating selection on “{drawable.get_name()}” first.")
    for effect in drawable.get_filters():
        if effect.get_operation_name() in ("GraphNode", None):  # a tool's preview, not a live filter
            raise unfinished(effect.get_name(), drawable)


def _obstacle_to_writing(layer: Gimp.Layer) -> str | None:
    if layer.is_group():
        return "is a group"
    if is_generated(layer):
        return "is not plain pixels"
    if has_filters(layer):
        return "has live filters"
    return "has its pixels locked" if any(item.get_lock_content() for item in lineage(layer)) else None
