"""The half of gimp_apply.py that runs inside GIMP."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from gi.repository import Gegl, Gimp, GLib

from colour_transfer.common.options import STRENGTH
from colour_transfer.editor.choices import Choices, Palette
from colour_transfer.editor.session import Session
from plugin_gimp.host import GimpHost
from plugin_gimp.procedure import NAME
from plugin_gimp.sources import source_of


class Window:
    """Listens to a session as the dialog does, without the drawing."""

    def __init__(self) -> None:
        self.heard: dict[str, tuple[Any, ...]] = {}

    def __getattr__(self, method: str) -> Callable[..., None]:
        return lambda *arguments: self.heard.update({method: arguments})

    def wait_for(self, method: str) -> None:
        while self.heard.pop(method, None) is None:
            if "show_error" in self.heard:
                raise RuntimeError(*self.heard["show_error"])
            GLib.MainContext.default().iteration(True)


def measure(layer: Gimp.Layer, palettes: Sequence[Gimp.Layer], rounds: int) -> list[tuple[str, float]]:
    image = layer.get_image()
    host = GimpHost(image)
    window = Window()
    session = Session(host, GLib.idle_add, window)
    warm, cool = (Palette(source_of(palette, image)) for palette in palettes)
    one = Choices(source_of(layer, image), (warm,))
    two = replace(one, palettes=(replace(warm, mask=source_of(layer.get_mask(), image)), cool))

    def gimp_read_write() -> float:
        start = time.perf_counter()
        source, shadow = layer.get_buffer(), layer.get_shadow_buffer()
        area, encoding = source.get_extent(), "R'G'B'A u8"
        shadow.set(area, encoding, source.get(area, 1.0, encoding, Gegl.AbyssPolicy.NONE))
        shadow.flush()
        layer.merge_shadow(True)
        layer.update(0, 0, area.width, area.height)
        return time.perf_counter() - start

    def gimp_read_mask() -> float:
        start = time.perf_counter()
        mask = layer.get_mask().get_buffer()
        mask.get(mask.get_extent(), 1.0, "Y u8", Gegl.AbyssPolicy.NONE)
        return time.perf_counter() - start

    def from_the_dialog(choices: Choices) -> float:
        """From the click on Apply, once the preview is showing."""
        session.preview(host.entries(), choices)
        window.wait_for("show_preview")
        start = time.perf_counter()
        host.forget()
        session.apply(choices)
        window.wait_for("show_applied")
        return time.perf_counter() - start

    def preview_after_a_change_of_strength() -> float:
        session.preview(entries := host.entries(), two)
        window.wait_for("show_preview")
        start = time.perf_counter()
        session.preview(entries, two.with_option(STRENGTH, 0.5))
        window.wait_for("show_preview")
        return time.perf_counter() - start

    def from_a_script() -> float:
        """This also starts the plug-in and samples the layer. The engine remembers the fit."""
        procedure = Gimp.get_pdb().lookup_procedure(NAME)
        config = procedure.create_config()
        config.set_properties(image=image, palette=palettes[0])
        config.set_core_object_array("drawables", [layer])
        layer.set_apply_mask(False)
        start = time.perf_counter()
        if procedure.run(config).index(0) != Gimp.PDBStatusType.SUCCESS:
            raise RuntimeError(Gimp.get_pdb().get_last_error())
        return time.perf_counter() - start

    jobs: dict[str, Callable[[], float]] = {
        "read_write": gimp_read_write,
        "read_mask": gimp_read_mask,
        "apply": lambda: from_the_dialog(one),
        "apply_two_palettes": lambda: from_the_dialog(two),
        "preview": preview_after_a_change_of_strength,
        "whole_procedure": from_a_script,
    }
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            times[name].append(job())
            if image.get_layers()[0] != layer:
                image.remove_layer(image.get_layers()[0])
    return [(name, min(seconds)) for name, seconds in times.items()]
