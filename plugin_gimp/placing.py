"""How a result stands among the artist's layers: where it goes, how it shows, and what it hides."""

from __future__ import annotations

from dataclasses import replace

from gi.repository import Gimp

from colour_transfer.editor.choices import MASK, Choices
from colour_transfer.editor.wording import IN_PLACE

from . import parasites
from .sources import has_filters

NORMAL_MODES = (Gimp.LayerMode.NORMAL, Gimp.LayerMode.NORMAL_LEGACY)
_SPACES = ("blend_space", "composite_space", "composite_mode")
_TRIMMINGS = ("color_tag", "lock_content", "lock_position", "lock_visibility")


def mask_drives(choices: Choices) -> bool:
    assert choices.target
    return any(palette.mask == replace(choices.target, kind=MASK) for palette in choices.palettes)


def keeps_mask(target: Gimp.Layer, choices: Choices) -> bool:
    return _is_masked(target) and choices.cut_out and not mask_drives(choices)


def can_hold_result(target: Gimp.Layer, choices: Choices) -> bool:
    """A group with its result inside stays visible, and so its layers can still be painted."""
    if not target.is_group() or target.get_mode() == Gimp.LayerMode.PASS_THROUGH:
        return False
    return not has_filters(target) and (keeps_mask(target, choices) or not _is_masked(target))


def shows_through(layer: Gimp.Layer, choices: Choices, translucent: bool) -> bool:
    """Whether `layer` would show through a result that is just like it."""
    plain = layer.get_opacity() == 100 and layer.get_mode() in NORMAL_MODES
    return translucent or not plain or keeps_mask(layer, choices)


def must_hide(target: Gimp.Layer, choices: Choices, translucent: bool, updated: Gimp.Layer | None) -> bool:
    """Not under a result that the artist has faded into it."""
    if choices.output == IN_PLACE or (updated and updated.get_opacity() < target.get_opacity()):
        return False
    return shows_through(target, choices, translucent)


def set_visible(layer: Gimp.Layer, visible: bool) -> None:
    if layer.get_visible() == visible:
        return
    locked = layer.get_lock_visibility()
    if locked:
        layer.set_lock_visibility(False)
    layer.set_visible(visible)
    if locked:
        layer.set_lock_visibility(True)


def hide_for_result(layer: Gimp.Layer) -> None:
    if layer.get_visible():
        set_visible(layer, False)
        parasites.write(layer, parasites.HID, "1", undoable=True)


def was_hidden_for_result(layer: Gimp.Layer) -> bool:
    return not layer.get_visible() and parasites.has(layer, parasites.HID)


def show_again(layer: Gimp.Layer) -> None:
    if was_hidden_for_result(layer):
        set_visible(layer, True)
        layer.detach_parasite(parasites.HID)


def take_appearance(result: Gimp.Layer, model: Gimp.Layer) -> None:
    if model.get_mode() != Gimp.LayerMode.PASS_THROUGH:
        _copy(model, result, "mode", *_SPACES)
    _copy(model, result, "opacity")


def take_identity(result: Gimp.Layer, old: Gimp.Layer, name: str) -> None:
    """`result` becomes `old`, which leaves the image, to the artist and to whatever refers to it."""
    tattoo, expanded = old.get_tattoo(), old.get_expanded()
    for key in old.get_parasite_list() or ():
        if key not in (parasites.RESULT, parasites.HID):
            parasites.attach(result, old.get_parasite(key))
    _copy(old, result, *_TRIMMINGS)
    if old.is_group() and result.is_group():
        result.set_expanded(expanded)
    old.get_image().remove_layer(old)
    result.set_name(name)
    result.set_tattoo(tattoo)


def _is_masked(layer: Gimp.Layer) -> bool:
    return bool(layer.get_mask() and layer.get_apply_mask())


def _copy(model: Gimp.Layer, layer: Gimp.Layer, *properties: str) -> None:
    for name in properties:
        value = getattr(model, f"get_{name}")()
        if value != getattr(layer, f"get_{name}")():
            getattr(layer, f"set_{name}")(value)
