"""Where Apply writes: out of the artist's reach, until the result enters the image as one undo step."""

from __future__ import annotations

import time
from contextlib import contextmanager
from typing import Iterator

from gi.repository import Gegl, Gimp

from colour_transfer.client.pixels import Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.host import Plan, Rect

from . import marks, placing
from .buffers import coverage_format, strips
from .watch import Watch

_IDLE_SECONDS = 0.25


class Output:
    """`result` is the layer or group that holds the result, once committed.

    Unless it `remembers`, it leaves nothing in the image for a later run to find.
    """

    def __init__(self, watch: Watch, plan: Plan, remembers: bool) -> None:
        self.result: Gimp.Layer = watch.target
        self._watch, self._image, self._target, self._plan = watch, watch.image, watch.target, plan
        self._remembers = remembers
        self._earlier = watch.earlier and watch.documents.find(watch.earlier.source)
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


class InPlace(Output):
    """The layer's shadow buffer is filled only at the end: it does not outlast a crop or a deletion."""

    def __init__(self, watch: Watch, plan: Plan, remembers: bool) -> None:
        super().__init__(watch, plan, remembers)
        self._buffers = [Gegl.Buffer.new(self._format, 0, 0, plan.bounds.width, plan.bounds.height)]

    def commit(self, translucent: bool) -> None:
        target = self.result
        try:
            self._fill_shadow()
            with self._watch.undo_step(replaces_work=True), selection_set_aside(self._image):
                if not target.merge_shadow(True):
                    raise ColourTransferError(f"GIMP would not change “{target.get_name()}”.")
                target.update(0, 0, self._plan.bounds.width, self._plan.bounds.height)
                if placing.mask_drives(self._plan.choices):
                    _switch_mask_off(target)
                if self._earlier:  # which would cover the change
                    placing.set_visible(self._earlier, False)
                if self._remembers:
                    placing.show_again(target)
                    marks.Marks(self._image).put_on(marks.sources_in(self._plan.choices))
        finally:
            self._buffers = []
            if target.is_valid():
                target.free_shadow()

    def _fill_shadow(self) -> None:
        self._watch.check_shape()
        shadow = self.result.get_shadow_buffer()
        for strip in strips(self._plan.bounds):
            area = self._area(strip)
            data = self._buffers[0].get(area, 1.0, self._format, Gegl.AbyssPolicy.NONE)
            self._watch.check_shape()
            shadow.set(area, self._format, data)
            shadow.flush()


def _switch_mask_off(layer: Gimp.Layer) -> None:
    """Or it would hide all that the second palette coloured."""
    layer.set_apply_mask(False)
    # GIMP 3.0 adds two empty steps when its menus learn of this, which they do when it is next idle.
    # Given the time, they do so within our step.
    if Gimp.version().startswith("3.0."):
        Gimp.displays_flush()
        time.sleep(_IDLE_SECONDS)


@contextmanager
def selection_set_aside(image: Gimp.Image) -> Iterator[None]:
    """GIMP's own operations honour the selection, which the pixels have allowed for already."""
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
