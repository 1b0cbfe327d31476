"""Notices when the artist has changed what Apply is about to cover or replace.

GIMP has no signal or counter for edits that a plug-in can see, so snapshots are compared pixel for pixel.
"""

from __future__ import annotations

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, Iterator

from gi.repository import Gimp

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import MASK, SELECTION, Choices
from colour_transfer.editor.wording import CHANGED_AT_THE_END, CHANGED_MEANWHILE

from . import obstacles
from .buffers import babl_format, bounds_of
from .documents import Documents
from .snapshot import Snapshot


class Watch:
    """`target` is the artist's layer, and `original` its copy in `start`, the snapshot that Apply reads."""

    def __init__(self, documents: Documents, start: Snapshot, choices: Choices) -> None:
        assert choices.target
        self.start, self._documents, self._choices = start, documents, choices
        self.image, self.target = documents.image(choices.target), documents.find(choices.target)
        self.original: Gimp.Layer = start.find(choices.target)
        self._shape = _shape(self.original)
        # A new selection or palette loses nothing by being left out of this result.
        masks = (p.mask for p in choices.palettes if p.mask and p.mask.kind != SELECTION)
        self._sources = {choices.target, replace(choices.target, kind=MASK), *masks}

    def check_shape(self) -> None:
        """Quick: everything but the pixels."""
        assert self._choices.target
        obstacles.check(self._documents, Choices(self._choices.target, output=self._choices.output))
        if self._documents.find(self._choices.target) != self.target or _shape(self.target) != self._shape:
            raise ColourTransferError(CHANGED_MEANWHILE)

    @contextmanager
    def undo_step(self) -> Iterator[None]:
        """For putting the result in the image. It raises first if that would cover or replace an edit."""
        self.check_shape()
        with self._now() as now:
            if not self._unchanged(now):
                raise ColourTransferError(CHANGED_MEANWHILE)
        self.check_shape()
        with ExitStack() as stack:
            self.image.undo_group_start()  # at which some tools finish what they were doing
            try:
                last = stack.enter_context(self._now())
                yield
            finally:
                self.image.undo_group_end()
                Gimp.displays_flush()
            # Comparing takes a moment, in which the artist may have begun another stroke.
            if not self._unchanged(last):
                Gimp.message(CHANGED_AT_THE_END)

    @contextmanager
    def _now(self) -> Iterator[Snapshot]:
        snapshot = Snapshot(self.image)
        try:
            yield snapshot
        finally:
            snapshot.delete()

    def _unchanged(self, now: Snapshot) -> bool:
        return all(self.start.same(now, source) for source in self._sources)


def _shape(layer: Gimp.Layer) -> tuple[Any, ...] | None:
    if not layer.is_valid():
        return None
    masked = bool(layer.get_mask() and layer.get_apply_mask())
    return bounds_of(layer), babl_format(layer), masked, layer.get_visible()  # a transform tool hides it
