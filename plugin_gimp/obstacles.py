"""Why the choices cannot be applied to the images as they are now."""

from __future__ import annotations

import re
from dataclasses import replace

from gi.repository import Gimp

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import wording
from colour_transfer.editor.choices import CHANNEL, FILE, LAYER, MASK, SELECTION, VISIBLE, Choices, Source
from colour_transfer.editor.paths import file_name

from .documents import Documents
from .sources import all_layers, find_in, has_filters, is_generated, lineage, source_of

_XCF_NAME = re.compile(r"\.xcf(\.?(gz|bz2|xz))?$", re.IGNORECASE)


def in_images(documents: Documents, choices: Choices) -> list[tuple[Source, Gimp.Drawable]]:
    """What the choices name, with all that is in a group or the whole picture that is recoloured.

    A palette that has gone is left out if a keepsake stands for it.
    """
    present = (p.source for p in choices.palettes if p.source and (not p.kept or documents.has(p.source)))
    named = dict.fromkeys(filter(None, (choices.target, *present, *choices.coverages())))
    kinds = (LAYER, MASK, CHANNEL, SELECTION)
    found = {source: documents.find(source) for source in named if source.kind in kinds and source != VISIBLE}
    target = found.get(choices.target) if choices.target else None
    if choices.target and (target is None or target.is_group()):
        image = documents.image(choices.target)
        inside = (layer for layer in all_layers(image) if target is None or target in lineage(layer))
        found.update((source_of(layer, image), layer) for layer in inside)
    return list(found.items())


def check_rgb(image: Gimp.Image) -> None:
    if image.get_base_type() != Gimp.ImageBaseType.RGB:
        raise ColourTransferError("This image cannot hold colours freely: choose Image > Mode > RGB first.")


def check(documents: Documents, choices: Choices) -> None:
    if choices.target is None:
        raise ColourTransferError(wording.NO_TARGET)
    image = documents.image(choices.target)
    if image.get_floating_sel():
        raise ColourTransferError("Anchor the floating selection, or make it a layer, first.")
    drawables = dict(in_images(documents, choices))
    for drawable in filter(None, (*drawables.values(), find_in(image, replace(choices.target, kind=MASK)))):
        _check_finished(drawable)
    if choices.output == wording.IN_PLACE:
        _check_writable(drawables.get(choices.target))
    for source in (palette.source for palette in choices.palettes):
        if source and source.kind == FILE and _XCF_NAME.search(source.id):
            raise ColourTransferError(
                f"“{file_name(source.id)}” is in GIMP's own format, which cannot be used as a palette file: "
                "open it in GIMP, and choose one of its layers."
            )


def check_selections(documents: Documents, choices: Choices) -> None:
    """For the dialog. A script may pass an empty selection, which is a black mask."""
    for source in choices.coverages():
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


def _check_writable(layer: Gimp.Layer | None) -> None:
    subject = f"“{layer.get_name()}”" if layer else "The whole picture"
    obstacle = _obstacle_to_writing(layer) if layer else "is not one layer"
    if obstacle:
        raise ColourTransferError(
            f"{subject} {obstacle}, so it cannot be changed: put the result in a new layer."
        )


def _obstacle_to_writing(layer: Gimp.Layer) -> str | None:
    if layer.is_group():
        return "is a group"
    if is_generated(layer):
        return "is not plain pixels"
    if has_filters(layer):
        return "has live filters"
    return "has its pixels locked" if any(item.get_lock_content() for item in lineage(layer)) else None
