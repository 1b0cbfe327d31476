"""All the choices: the few that everyone needs, and the rest folded away."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, Sequence

from colour_transfer.common.options import LUT_SIZE, STRENGTH, Option
from colour_transfer.editor import menus, wording
from colour_transfer.editor.blending import selection_can_limit
from colour_transfer.editor.choices import FILE, OPTIONS, Choices, Source
from colour_transfer.editor.host import Entry
from colour_transfer.editor.transfer import Preview

from .basics import Button, Fold, Form, resize_list, row
from .fields import Field, Menu, add_option
from .file_dialogs import ask_to_open, ask_to_save
from .palette import PaletteForm
from .pins import PinsFold
from .state import FormState

# Krita's API cannot record a change to a layer's pixels as an undo step.
_OUTPUT = replace(
    wording.OUTPUT, choices=tuple(c for c in wording.OUTPUT.choices if c[0] != wording.IN_PLACE)
)


class _RegionRow(Form):
    def __init__(self, state: FormState, index: int) -> None:
        super().__init__()
        self._state, self._index = state, index
        menu = Menu(wording.PALETTE_REGION, lambda region: state.change_palette(index, region=region))
        self._menu = self.add(menu, wording.PALETTE_REGION)

    def refresh(self) -> None:
        entries, palette = self._state.entries, self._state.choices.palettes[self._index]
        parts, name = menus.region_menu(entries, palette.source), menus.name_of(entries, palette.source)
        self._menu.show_items([(part, f"{name}: {label}") for part, label in parts], palette.region)
        self.setVisible(len(parts) > 1)


class ChoicesForm(Form):
    def __init__(self, report: Callable[[Choices], None], export: Callable[[str, int], None]) -> None:
        """`export` is given a path and the size of a LUT."""
        super().__init__()
        self._state = FormState(report)
        self._options: dict[Option, Field] = {}
        self._settings: dict[Option, Field] = {}
        self._palettes: list[PaletteForm] = []
        self._regions: list[_RegionRow] = []
        self._lut_size = LUT_SIZE.default

        self._target = self.add(Menu(wording.TARGET, self._choose_target), wording.TARGET)
        self._palette_list = self.add(Form())
        self._add_option(self, STRENGTH)
        self._add_setting(self, wording.WITHIN_SELECTION)  # in sight, since it explains the preview
        self._more = self.add(Fold(wording.MORE))
        self._fill_more_options(self._more.body)
        self._pins = self.add(PinsFold(self._state))
        self._fill_looks(self.add(Fold(wording.LOOKS)).body, export)
        self._expert = self.add(Fold(wording.EXPERT))
        for option in OPTIONS:
            if option.expert:
                self._add_option(self._expert.body, option)

    def show_choices(self, entries: Sequence[Entry], choices: Choices) -> None:
        state, count = self._state, len(choices.palettes)
        state.entries, state.choices = entries, choices
        self._target.show_items(menus.target_menu(entries), choices.target)
        resize_list(self._palette_list, self._palettes, count, lambda index: PaletteForm(state, index))
        resize_list(self._region_list, self._regions, count, lambda index: _RegionRow(state, index))
        for palette, region in zip(self._palettes, self._regions):
            palette.refresh()
            region.refresh()
        self._pins.refresh()
        self._target_region.show_items(menus.region_menu(entries, choices.target), choices.target_region)
        for option, field in self._options.items():
            field.show_value(choices.value(option))
        for option, field in self._settings.items():
            field.show_value(getattr(choices, option.name))
        self.show_row(self._settings[wording.WITHIN_SELECTION], selection_can_limit(entries, choices))
        self._mark_folds(choices)

    def show_palettes(self, preview: Preview | None) -> None:
        for index, palette in enumerate(self._palettes):
            known = preview is not None and index < len(preview.colours)
            palette.thumbnail.show_picture(preview.thumbnails[index] if preview and known else None)
            palette.strip.show_colours(preview.colours[index] if preview and known else ())

    def _mark_folds(self, choices: Choices) -> None:
        changed = [option for option in OPTIONS if option.name in choices.options and option is not STRENGTH]
        regions = [choices.target_region, *(palette.region for palette in choices.palettes)]
        settings = choices.output != _OUTPUT.default or choices.cover != wording.COVER.default
        self._more.show_changed(settings or any(regions) or any(not option.expert for option in changed))
        self._expert.show_changed(any(option.expert for option in changed))

    def _fill_more_options(self, form: Form) -> None:
        state = self._state
        self._add_setting(form, _OUTPUT)
        for option in OPTIONS:
            if not option.expert and option is not STRENGTH:
                self._add_option(form, option)
        self._add_setting(form, wording.COVER)
        menu = Menu(wording.TARGET_REGION, lambda region: state.change(target_region=region))
        self._target_region = form.add(menu, wording.TARGET_REGION)
        self._region_list = form.add(Form())
        form.add(Button(wording.RESET, lambda: state.report(menus.with_defaults(state.choices))))

    def _fill_looks(self, form: Form, export: Callable[[str, int], None]) -> None:
        def load(path: str) -> None:
            self._state.change_palette(0, source=Source(FILE, path))

        def save(path: str) -> None:
            export(path, self._lut_size)

        luts = {"Cube LUT": "cube", "Hald CLUT": "png"}
        load_look = Button(
            wording.LOAD_LOOK, lambda: ask_to_open(self, wording.LOAD_LOOK, "Looks (*.json)", load)
        )
        save_look = Button(
            wording.SAVE_LOOK, lambda: ask_to_save(self, wording.SAVE_LOOK, {"Look": "json"}, save)
        )
        form.add(row(load_look, save_look))
        add_option(form, LUT_SIZE, lambda size: setattr(self, "_lut_size", size))
        form.add(Button(wording.EXPORT_LUT, lambda: ask_to_save(self, wording.EXPORT_LUT, luts, save)))

    def _add_option(self, form: Form, option: Option) -> None:
        state = self._state
        self._options[option] = add_option(
            form, option, lambda value: state.report(state.choices.with_option(option, value))
        )

    def _add_setting(self, form: Form, option: Option) -> None:
        """For an option that is a field of `Choices` itself."""
        self._settings[option] = add_option(
            form, option, lambda value: self._state.change(**{option.name: value})
        )

    def _choose_target(self, target: Source) -> None:
        self._state.report(menus.with_target(self._state.entries, self._state.choices, target))
