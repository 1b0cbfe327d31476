"""The column of controls beside the preview."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

from gi.repository import Gtk

from colour_transfer.common.options import FIT_OPTIONS, REGRAIN, STRENGTH, Option
from colour_transfer.editor import menus, wording
from colour_transfer.editor.blending import selection_can_limit
from colour_transfer.editor.choices import Choices

from .form import Form, button, column, row
from .palettes import PaletteStack
from .pictures import BeforeAfter
from .pins import pin_list

_MORE = [option for option in (*FIT_OPTIONS, REGRAIN) if not option.expert]
_EXPERT = [option for option in FIT_OPTIONS if option.expert]


def controls(
    form: Form,
    palettes: PaletteStack,
    preview: BeforeAfter,
    load_look: Callable[[], None],
    export: Callable[[wording.Control], None],
) -> Gtk.Widget:
    def field(option: Option) -> Gtk.Widget:
        name = option.name
        return form.option(
            option,
            lambda: getattr(form.choices, name),
            lambda value: replace(form.choices, **{name: value}),
        )

    region = form.menu(
        wording.TARGET_REGION,
        lambda: menus.region_menu(form.entries, form.choices.target),
        lambda: form.choices.target_region,
        lambda region: replace(form.choices, target_region=region),
    )
    return column(
        palettes.widget,
        form.option(STRENGTH),
        form.when(lambda: selection_can_limit(form.entries, form.choices), field(wording.WITHIN_SELECTION)),
        form.folded(
            wording.MORE,
            lambda: _set_under_more(form.choices),
            field(wording.OUTPUT),
            *map(form.option, _MORE),
            field(wording.COVER),
            palettes.regions,
            form.labelled(wording.TARGET_REGION, region),
        ),
        form.folded(
            wording.PINS,
            lambda: [str(len(form.choices.pins))] if form.choices.pins else [],
            pin_list(form, preview),
        ),
        form.folded(
            wording.LOOKS,
            list,
            row(
                button(wording.LOAD_LOOK, load_look),
                button(wording.SAVE_LOOK, lambda: export(wording.SAVE_LOOK)),
                button(wording.EXPORT_LUT, lambda: export(wording.EXPORT_LUT)),
            ),
        ),
        form.folded(wording.EXPERT, lambda: _set_among(_EXPERT, form.choices), *map(form.option, _EXPERT)),
        spacing=12,
    )


def _set_among(options: list[Option], choices: Choices) -> list[str]:
    return [option.label for option in options if choices.value(option) != option.default]


def _set_under_more(choices: Choices) -> list[str]:
    labels = {
        dict(wording.OUTPUT.choices)[choices.output]: choices.output != wording.OUTPUT.default,
        **dict.fromkeys(_set_among(_MORE, choices), True),
        wording.COVER.label: choices.cover,
        wording.PALETTE_REGION.label: any(palette.region for palette in choices.palettes),
        wording.TARGET_REGION.label: choices.target_region is not None,
    }
    return [label for label, is_set in labels.items() if is_set]
