"""Where Apply writes: out of the artist's reach, until the result enters the image as one undo step."""

from __future__ import annotations

from contextlib import contextmanager
from dataclasses import replace
from typing import Iterator

from gi.repository import Gegl, Gimp

from colour_transfer.client.pixels import Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import MASK, Choices
from colour_transfer.editor.host import Plan, PlannedLayer, Rect
from colour_transfer.editor.wording import EDITABLE, IN_PLACE

from .buffers import bounds_of, coverage_format, strips
from .watch import Watch

_NORMAL_MODES = (Gimp.LayerMode.NORMAL, Gimp.LayerMode.NORMAL_LEGACY)


def will_hide(target: Gimp.Layer, choices: Choices, translucent: bool) -> bool:
    """Whether the target would show through its result, and so has to be hidden."""
    if choices.output == IN_PLACE or not target.get_visible():
        return False
    plain = target.get_opacity() == 100 and target.get_mode() in _NORMAL_MODES
    return translucent or not plain or _keeps_mask(target, choices)


def _mask_drives(choices: Choices) -> bool:
    assert choices.target
    return any(palette.mask == replace(choices.target, kind=MASK) for palette in choices.palettes)


def _keeps_mask(target: Gimp.Layer, choices: Choices) -> bool:
    return bool(target.get_mask() and target.get_apply_mask()) and not _mask_drives(choices)


class _Output:
    """`result` is the layer or group that holds the result, once committed."""

    def __init__(self, watch: Watch, plan: Plan) -> None:
        self.result = watch.target
        self._watch, self._image, self._target, self._plan = watch, watch.image, watch.target, plan
        assert plan.choices.target
        reader = watch.start.reader(plan.choices.target)
        assert reader
        self._format, self._has_alpha = reader.format, reader.channels == "RGBA"
        self._buffers: list[Gegl.Buffer] = []
        self._mask_buffers: dict[int, Gegl.Buffer] = {}

    def write(self, layer: int, rect: Rect, data: bytes) -> None:
        self._buffers[layer].set(self._area(rect), self._format, data)

    def write_mask(self, layer: int, rect: Rect, coverage: Pixels) -> None:
        self._mask_buffers[layer].set(self._area(rect), coverage_format(coverage.depth), coverage.data)

    def discard(self) -> None:
        self._flush()

    def _area(self, rect: Rect) -> Gegl.Rectangle:
        bounds = self._plan.bounds
        return Gegl.Rectangle.new(rect.x - bounds.x, rect.y - bounds.y, rect.width, rect.height)

    def _flush(self) -> None:
        """GIMP ends a plug-in whose writes arrive after their drawable has gone."""
        for buffer in (*self._buffers, *self._mask_buffers.values()):
            buffer.flush()
        self._buffers, self._mask_buffers = [], {}


class InPlace(_Output):
    """The layer's shadow buffer is filled only at the end: it does not outlast a crop or a deletion."""

    def __init__(self, watch: Watch, plan: Plan) -> None:
        super().__init__(watch, plan)
        self._buffers = [Gegl.Buffer.new(self._format, 0, 0, plan.bounds.width, plan.bounds.height)]

    def commit(self, translucent: bool) -> None:
        target = self._target
        try:
            self._fill_shadow()
            with self._watch.undo_step(), _selection_set_aside(self._image):
                if not target.merge_shadow(True):
                    raise ColourTransferError(f"GIMP would not change “{target.get_name()}”.")
                target.update(0, 0, self._plan.bounds.width, self._plan.bounds.height)
                if _mask_drives(self._plan.choices):  # or it would hide all that the second palette coloured
                    target.set_apply_mask(False)
        finally:
            self._buffers = []
            if target.is_valid():
                target.free_shadow()

    def _fill_shadow(self) -> None:
        self._watch.check_shape()
        shadow = self._target.get_shadow_buffer()
        for strip in strips(self._plan.bounds):
            area = self._area(strip)
            data = self._buffers[0].get(area, 1.0, self._format, Gegl.AbyssPolicy.NONE)
            self._watch.check_shape()
            shadow.set(area, self._format, data)
            shadow.flush()


class NewLayers(_Output):
    """The layers are made in the snapshot, and go with it. The image is given copies."""

    def __init__(self, watch: Watch, plan: Plan) -> None:
        super().__init__(watch, plan)
        self._drafts = [self._new_layer(index, planned) for index, planned in enumerate(plan.layers)]

    def commit(self, translucent: bool) -> None:
        image, target, plan = self._image, self._target, self._plan
        self._flush()
        editable = plan.choices.output == EDITABLE
        draft = self._group_of_drafts() if editable else self._drafts[0]
        if _keeps_mask(self._watch.original, plan.choices):
            _copy_mask(self._watch.original, draft)
        with self._watch.undo_step():
            result = Gimp.Layer.new_from_drawable(draft, image)
            if result:
                result.set_name(plan.name)
            if not (result and image.insert_layer(result, target.get_parent(), self._place())):
                raise ColourTransferError("GIMP would not add the new layer.")
            self.result = result
            layers = result.get_children()[::-1] if editable else [result]
            for layer, planned in zip(layers, plan.layers) if editable else ():
                layer.set_name(planned.name)
            if result.get_mask():
                result.set_edit_mask(False)
            self._stand_in_for_target(translucent)
            image.set_selected_layers([layers[-1]])

    def _place(self) -> int:
        return self._image.get_item_position(self._target)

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

    def _group_of_drafts(self) -> Gimp.GroupLayer:
        copy = self._watch.start.copy
        group = Gimp.GroupLayer.new(copy, self._plan.name)
        copy.insert_layer(group, None, 0)
        for layer in self._drafts:
            copy.reorder_item(layer, group, 0)
        return group

    def _stand_in_for_target(self, translucent: bool) -> None:
        """The result takes on how the target shows; the target is hidden if both would show."""
        target, result = self._target, self.result
        mode = target.get_mode()
        if mode != Gimp.LayerMode.PASS_THROUGH:
            result.set_mode(mode)
            result.set_blend_space(target.get_blend_space())
            result.set_composite_space(target.get_composite_space())
            result.set_composite_mode(target.get_composite_mode())
        result.set_opacity(target.get_opacity())
        if will_hide(target, self._plan.choices, translucent):
            locked = target.get_lock_visibility()
            if locked:
                target.set_lock_visibility(False)
            target.set_visible(False)
            if locked:
                target.set_lock_visibility(True)


def _copy_mask(origin: Gimp.Layer, layer: Gimp.Layer) -> None:
    mask = layer.create_mask(Gimp.AddMaskType.BLACK)
    old, new = bounds_of(origin), bounds_of(layer)
    buffer = mask.get_buffer()
    origin.get_mask().get_buffer().copy(
        Gegl.Rectangle.new(0, 0, old.width, old.height),
        Gegl.AbyssPolicy.NONE,
        buffer,
        Gegl.Rectangle.new(old.x - new.x, old.y - new.y, old.width, old.height),
    )
    buffer.flush()
    layer.add_mask(mask)


@contextmanager
def _selection_set_aside(image: Gimp.Image) -> Iterator[None]:
    """Merging a shadow buffer honours the selection, which the pixels have allowed for already."""
    if Gimp.Selection.is_empty(image):
        yield
        return
    selected = image.get_selected_layers()
    saved = Gimp.Selection.save(image)
    Gimp.Selection.none(image)
    try:
        yield
    finally:
        Gimp.context_push()
        Gimp.context_set_feather(False)
        image.select_item(Gimp.ChannelOps.REPLACE, saved)
        Gimp.context_pop()
        image.remove_channel(saved)
        image.set_selected_layers(selected)
