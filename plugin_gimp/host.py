"""GIMP as `editor.host.Host`."""

from __future__ import annotations

from gi.repository import Gimp

from colour_transfer.client.pixels import Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import SELECTION, Choices, Colour, Source
from colour_transfer.editor.host import Entry, Plan, Rect
from colour_transfer.editor.wording import IN_PLACE

from . import obstacles
from .buffers import Reader, srgb
from .documents import Documents
from .output import InPlace, NewLayers
from .snapshot import Snapshot
from .watch import Watch

_THE_SELECTION = Source(SELECTION)


class GimpHost:
    """Each image is read as it was at the first read or at `hold`, until `forget`. Call that when done."""

    def __init__(self, image: Gimp.Image, interactive: bool = True) -> None:
        self.image = image
        self.documents = Documents(image)
        self.output: InPlace | NewLayers | None = None
        self._interactive = interactive
        self._snapshots: dict[str, Snapshot] = {}

    def entries(self) -> list[Entry]:
        entries = self.documents.entries()
        if "" in self._snapshots:  # whether there is a selection must agree with what will be read
            entries = [entry for entry in entries if entry.source != _THE_SELECTION]
            if not Gimp.Selection.is_empty(self._snapshots[""].copy):
                entries.append(Entry(_THE_SELECTION, ""))
        return entries

    def check_target(self, choices: Choices) -> None:
        obstacles.check(self.documents, choices)
        if self._interactive:
            obstacles.check_selections(self.documents, choices)

    def bounds(self, layer: Source) -> Rect:
        return self._reader(layer).bounds

    def read(self, source: Source, rect: Rect) -> Pixels:
        return self._reader(source).read(rect)

    def swatches(self, source: Source) -> list[Colour]:
        palette = Gimp.Palette.get_by_name(source.id)
        if palette is None:
            raise ColourTransferError(f"GIMP no longer has a palette named “{source.id}”.")
        if palette.get_color_count() == 0:
            raise ColourTransferError(f"GIMP's palette “{source.id}” has no colours.")
        return [srgb(colour) for colour in palette.get_colors()]

    def begin(self, plan: Plan) -> InPlace | NewLayers:
        assert plan.choices.target
        kind = InPlace if plan.choices.output == IN_PLACE else NewLayers
        self.output = kind(Watch(self.documents, self._snapshot(plan.choices.target), plan.choices), plan)
        return self.output

    def hold(self, choices: Choices) -> None:
        """Fixes the moment that Apply works from, in every image that it needs."""
        self.forget()
        self.check_target(choices)
        for source in obstacles.in_images(choices):
            # The preview of a filter whose dialog is open looks like a live filter, but is not duplicated.
            drawable, copy = self.documents.find(source), self._snapshot(source).find(source)
            if copy and len(copy.get_filters()) < len(drawable.get_filters()):
                raise obstacles.unfinished("A filter", drawable)

    def forget(self) -> None:
        while self._snapshots:
            self._snapshots.popitem()[1].delete()

    def _snapshot(self, source: Source) -> Snapshot:
        if source.document not in self._snapshots:
            self._snapshots[source.document] = Snapshot(self.documents.image(source))
        return self._snapshots[source.document]

    def _reader(self, source: Source) -> Reader:
        reader = self._snapshot(source).reader(source)
        if reader is None:
            raise self.documents.missing(source)
        return reader
