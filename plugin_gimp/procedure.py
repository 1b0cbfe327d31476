"""Registers plug-in-colour-transfer and runs it: with the dialog, from a script, or by Repeat Last."""

from __future__ import annotations

import sys
from typing import Any, Sequence

from gi.repository import Gegl, Gimp, GLib, GObject

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import menus, wording
from colour_transfer.editor.applying import apply
from colour_transfer.editor.choices import Choices
from colour_transfer.editor.session import describe
from colour_transfer.editor.transfer import Transfer
from colour_transfer.editor.worker import Task

from . import memory
from .arguments import add_arguments, choices_from
from .host import GimpHost
from .obstacles import may_be_in_transform
from .sources import source_of

NAME = "plug-in-colour-transfer"


class ColourTransfer(Gimp.PlugIn):
    def do_query_procedures(self) -> list[str]:
        return [NAME]

    def do_set_i18n(self, name: str) -> bool:
        return False

    def do_create_procedure(self, name: str) -> Gimp.Procedure:
        procedure = Gimp.ImageProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, run, None)
        # While its mask is being edited a layer counts as grey. Any other type gets a message.
        procedure.set_image_types("*")
        procedure.set_sensitivity_mask(Gimp.ProcedureSensitivityMask.DRAWABLE)
        procedure.set_menu_label(f"{wording.TITLE}...")
        procedure.add_menu_path("<Image>/Filters")
        procedure.set_documentation(
            "Give a layer the colours of other pictures, blended by a mask",
            "Fits a smooth change of colour from the layer to each palette, and blends by the masks.",
            name,
        )
        procedure.set_attribution("The Colour Transfer project", "The Colour Transfer project", "2026")
        add_arguments(procedure)
        memory.add_last_values(procedure)
        procedure.add_layer_return_value(
            "result",
            "Result",
            "The layer or group that holds the result.",
            True,
            GObject.ParamFlags.READWRITE,
        )
        return procedure


def run(
    procedure: Gimp.Procedure,
    run_mode: Gimp.RunMode,
    image: Gimp.Image,
    drawables: Sequence[Gimp.Drawable],
    config: Gimp.ProcedureConfig,
    _data: Any,
) -> Gimp.ValueArray:
    Gegl.init(None)
    # A call about a layer that the artist has just deleted must not raise one of GIMP's own error boxes.
    procedure.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    host = GimpHost(image, interactive=run_mode == Gimp.RunMode.INTERACTIVE)
    try:
        layer = _layer_of(drawables, image)
        target = source_of(layer, image)
        host.check_target(Choices(target))
        if run_mode == Gimp.RunMode.INTERACTIVE:
            from .dialog.window import run_dialog  # GTK is slow to load, and scripts have no need of it

            choices = run_dialog(host, menus.opening_choices(host.entries(), memory.stored(image), target))
            if choices is None:
                return procedure.new_return_values(Gimp.PDBStatusType.CANCEL, GLib.Error())
            memory.remember(config, image, host.documents.for_keeping(choices))
        elif run_mode == Gimp.RunMode.WITH_LAST_VALS:
            choices = memory.repeated(config, image, host.entries(), target)
            hidden = may_be_in_transform(layer) and not layer.get_visible()
            _apply_now(host, choices)
            if hidden and layer.get_visible():
                Gimp.message("GIMP cancelled the unfinished transform when the result was added.")
            memory.remember(config, image, choices)
        else:
            _apply_now(host, choices_from(config, layer))
    except Exception as error:
        return procedure.new_return_values(Gimp.PDBStatusType.EXECUTION_ERROR, GLib.Error(describe(error)))
    finally:
        host.forget()
    assert host.output
    values = procedure.new_return_values(Gimp.PDBStatusType.SUCCESS, GLib.Error())
    values.remove(1)
    values.insert(1, GObject.Value(Gimp.Layer, host.output.result))
    return values


def _layer_of(drawables: Sequence[Gimp.Drawable], image: Gimp.Image) -> Gimp.Layer:
    if len(drawables) != 1 or not (drawables[0].is_layer() or drawables[0].is_layer_mask()):
        raise ColourTransferError("Select the one layer to recolour.")
    drawable = drawables[0]
    if drawable.get_image() != image:
        raise ColourTransferError("The layer to recolour is not in the given image.")
    return Gimp.Layer.from_mask(drawable) if drawable.is_layer_mask() else drawable


def _apply_now(host: GimpHost, choices: Choices) -> None:
    transfer, task = Transfer(host), Task(progress=Gimp.progress_update)
    Gimp.progress_init(wording.APPLYING)
    try:
        host.hold(choices)
        apply(transfer, task, choices)
    finally:
        task.cancel()
        transfer.engine.close()
        Gimp.progress_end()


def main() -> None:
    Gimp.main(ColourTransfer.__gtype__, sys.argv)
