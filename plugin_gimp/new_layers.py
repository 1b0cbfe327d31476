"""A result as a new layer or group, or in the place of an earlier one."""

from __future__ import annotations

import zlib

from gi.repository import Babl, Gegl, Gimp

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import CHANNEL
from colour_transfer.editor.host import Plan, PlannedLayer, Rect
from colour_transfer.editor.results import Record
from colour_transfer.editor.wording import EDITABLE

from . import placing, results
from .buffers import bounds_of, copy_pixels
from .output import Output, selection_set_aside
from .revising import has_own_mask, print_of
from .sources import find_in, lineage
from .watch import Watch

_FAINTEST = 1 / 255


class NewLayers(Output):
    """The layers are made in the snapshot, and go with it. The image is given copies."""

    def __init__(self, watch: Watch, plan: Plan, remembers: bool) -> None:
        super().__init__(watch, plan, remembers)
        self._drafts = [self._new_layer(index, planned) for index, planned in enumerate(plan.layers)]
        self._checksums = [0] * len(plan.layers)
        self._editable = plan.choices.output == EDITABLE
        self._old = self._earlier if plan.replaces else None
        target = self._target
        # Such a result lies on its source, which stays visible: the whole picture, or a group that holds it.
        self._covers = target is None or (remembers and placing.can_hold_result(target, plan.choices))
        self._goes_by_earlier = bool(self._earlier) and (
            target is None or self._covers == (target in lineage(self._earlier))
        )
        self._keeps_name = bool(self._old and watch.earlier and watch.earlier.renamed)

    def write(self, layer: int, rect: Rect, data: bytes) -> None:
        super().write(layer, rect, data)
        if self._remembers:
            self._checksums[layer] = zlib.crc32(data, self._checksums[layer])

    def commit(self, translucent: bool) -> None:
        image, plan = self._image, self._plan
        self._flush()
        hardened = self._covers and translucent
        prints = [self._print(index, hardened and index == 0) for index in range(len(self._drafts))]
        draft = self._group_of_drafts() if self._editable else self._drafts[0]
        mask_print = self._give_mask(draft)
        with self._watch.undo_step(replaces_work=bool(self._old)):
            selected = image.get_selected_layers()
            stays_selected = self._old and not any(self._old in lineage(layer) for layer in selected)
            result = Gimp.Layer.new_from_drawable(draft, image)
            if result:
                result.set_name(plan.name)
            if not (result and image.insert_layer(result, *self._place())):
                raise ColourTransferError("GIMP would not add the new layer.")
            self.result = result
            layers = result.get_children()[::-1] if self._editable else [result]
            if result.get_mask():
                result.set_edit_mask(False)
            self._stand_in(translucent)
            for layer, planned in zip(layers, plan.layers) if self._editable else ():
                layer.set_name(planned.name)
            if self._remembers and plan.remembered:
                ids = [str(layer.get_tattoo()) for layer in layers if self._editable]
                choices = self._watch.documents.for_keeping(plan.remembered)
                results.store(
                    result, Record(choices, ids, prints, self._keep_selection()), mask_print, self._keeps_name
                )
            image.set_selected_layers(selected if stays_selected and not plan.paint else [layers[-1]])
            if plan.paint:
                result.set_expanded(True)
                layers[-1].set_edit_mask(True)
                Gimp.context_set_default_colors()

    def _place(self) -> tuple[Gimp.Layer | None, int]:
        """A second result goes above the first."""
        earlier = self._earlier if self._goes_by_earlier else None
        beside = earlier or (None if self._covers else self._target)
        return (beside.get_parent(), self._image.get_item_position(beside)) if beside else (self._target, 0)

    def _stand_in(self, translucent: bool) -> None:
        """The result takes on how its source or its predecessor shows. What would show through is hidden."""
        target, result, choices = self._target, self.result, self._plan.choices
        model = self._old if self._old and self._goes_by_earlier else None if self._covers else target
        if model:
            placing.take_appearance(result, model)
        if self._covers and translucent:
            result.set_composite_mode(Gimp.LayerCompositeMode.CLIP_TO_BACKDROP)
        if target and not self._covers and placing.must_hide(target, choices, translucent, self._old):
            placing.hide_for_result(target)
        elif target and self._remembers and (self._covers or not self._old or self._old.get_opacity() == 100):
            placing.show_again(target)
        if self._old:
            name = self._old.get_name() if self._keeps_name else self._plan.name
            placing.take_identity(result, self._old, name)
        elif self._earlier and not self._covers and placing.shows_through(result, choices, translucent):
            placing.set_visible(self._earlier, False)

    def _new_layer(self, index: int, planned: PlannedLayer) -> Gimp.Layer:
        # Upper layers are opaque and clipped to the bottom one, so that soft edges stay as they were.
        alpha = index == 0 and self._has_alpha
        kind = Gimp.ImageType.RGBA_IMAGE if alpha else Gimp.ImageType.RGB_IMAGE
        copy, (x, y, width, height) = self._watch.start.copy, self._plan.bounds
        layer = Gimp.Layer.new(
            copy, planned.name, width, height, kind, 100 * planned.opacity, Gimp.LayerMode.NORMAL
        )
        layer.set_offsets(x, y)
        copy.insert_layer(layer, None, 0)
        if index > 0:
            layer.set_composite_mode(Gimp.LayerCompositeMode.CLIP_TO_BACKDROP)
            layer.set_composite_space(Gimp.LayerColorSpace.RGB_PERCEPTUAL)  # as the engine blends
        if planned.masked:
            layer.add_mask(layer.create_mask(Gimp.AddMaskType.WHITE))
            self._mask_buffers[index] = layer.get_mask().get_buffer()
        self._buffers.append(layer.get_buffer())
        return layer

    def _print(self, index: int, harden: bool) -> int:
        """A result that is clipped to its source takes its soft edges from there, so its own are hardened."""
        draft = self._drafts[index]
        if harden:
            with selection_set_aside(self._watch.start.copy):
                draft.levels(Gimp.HistogramChannel.ALPHA, 0, _FAINTEST, True, 1, 0, 1, True)
        is_as_written = not harden and Babl.get_name(draft.get_format()) == self._format
        return self._checksums[index] if is_as_written or not self._remembers else print_of(draft)

    def _group_of_drafts(self) -> Gimp.GroupLayer:
        copy = self._watch.start.copy
        group = Gimp.GroupLayer.new(copy, self._plan.name)
        copy.insert_layer(group, None, 0)
        for layer in self._drafts:
            copy.reorder_item(layer, group, 0)
        return group

    def _give_mask(self, draft: Gimp.Layer) -> int | None:
        """The artist's own for the result, or else the source's cut-out, whose print is returned."""
        start, original, earlier = self._watch.start, self._watch.original, self._watch.earlier
        if self._old and earlier and has_own_mask(start, earlier):
            old = start.find(earlier.source)
            assert old
            _copy_mask(old, bounds_of(old), draft)
            draft.set_apply_mask(old.get_apply_mask())
        elif original and not self._covers and placing.keeps_mask(original, self._plan.choices):
            _copy_mask(original, self._plan.bounds, draft)
            return print_of(draft.get_mask()) if self._remembers else None
        return None

    def _keep_selection(self) -> str:
        """The tattoo of a channel that holds the selection. One that no result needs any more is removed."""
        image, wanted, earlier = self._image, self._plan.selection, self._watch.earlier
        stale = earlier.selection if self._old and earlier and earlier.selection != wanted else None
        if stale and all(other.selection != stale for other in results.results_in(image)):
            channel = find_in(image, stale)
            if channel:
                image.remove_channel(channel)
        if wanted is None or wanted.kind == CHANNEL:
            return wanted.id if wanted else ""
        size, origin = (image.get_width(), image.get_height()), self._watch.start.find(wanted)
        channel = Gimp.Channel.new(
            image, f"Selection of {self._plan.name}", *size, 50, Gegl.Color.new("black")
        )
        copy_pixels(origin, channel, 0, 0)
        channel.set_visible(False)
        image.insert_channel(channel, None, 0)
        return str(channel.get_tattoo())


def _copy_mask(origin: Gimp.Layer, place: Rect, layer: Gimp.Layer) -> None:
    mask, new = layer.create_mask(Gimp.AddMaskType.WHITE), bounds_of(layer)
    copy_pixels(origin.get_mask(), mask, place.x - new.x, place.y - new.y)
    layer.add_mask(mask)
