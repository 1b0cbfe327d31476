"""One Krita document, as the shared workflow sees it."""

from __future__ import annotations

import html
from typing import Collection, Iterator, Sequence

from krita import Document, Node

from colour_transfer.client.pixels import Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor import wording
from colour_transfer.editor.choices import LAYER, MASK, SELECTION, SWATCHES, Choices, Colour, Source
from colour_transfer.editor.host import Busy, Entry, Plan, Rect, Stamp

from . import activity, colours, nodes, stamps, windows
from .pixels import LayerReader, extent, read_coverage
from .qt import QtCore, QtGui, QtWidgets
from .result import Result

ANNOTATION = "colour-transfer-choices"
_MODELS = {"GRAYA": "greyscale", "CMYKA": "CMYK", "LABA": "Lab", "XYZA": "XYZ", "YCbCrA": "YCbCr"}
_BLANK_TEST_SIDE = 16
_ANNOUNCEMENT_MS = 5000


class KritaHost:
    def __init__(self, document: Document, panel: QtWidgets.QWidget) -> None:
        self.document, self._panel = document, panel
        self.result: Result | None = None  # of the latest Apply
        self._nodes: dict[Source, Node] = {}  # as of the last call of `entries`
        self._documents: dict[str, Document] = {"": document}
        self._readers: dict[Source, LayerReader] = {}

    @property
    def is_open(self) -> bool:
        return self.document in nodes.open_documents()

    def stored_choices(self) -> bytes:
        return bytes(self.document.annotation(ANNOTATION))

    def store_choices(self, choices: Choices) -> None:
        text = choices.to_json().encode()
        if text != self.stored_choices():
            self.document.setAnnotation(ANNOTATION, "Colour Transfer's choices", QtCore.QByteArray(text))

    def active_layer(self) -> Source | None:
        """While a mask is being painted, its layer."""
        node = windows.active_node(self._panel, self.document)
        if node and node.type().endswith("mask"):
            node = node.parentNode()
        return Source(LAYER, nodes.node_id(node)) if node else None

    def is_busy(self) -> bool:
        return activity.is_busy(self.document)

    def finish_move_or_transform(self) -> None:
        activity.finish_move_or_transform(self.document, windows.main_window(self._panel))

    def announce(self, text: str) -> None:
        """On the canvas, where an artist at work is looking."""
        if view := windows.view_of(self._panel):
            view.showFloatingMessage(html.escape(text), QtGui.QIcon(), _ANNOUNCEMENT_MS, 0)

    def stamps(self, sources: Collection[Source]) -> dict[Source, Stamp]:
        shown = nodes.open_documents()
        if self.document not in shown:
            raise ColourTransferError("The document has been closed.")
        used = {"", *(source.document for source in sources)}
        documents = {key: each for key, each in self._documents.items() if key in used and each in shown}
        if any(map(activity.is_busy, documents.values())):
            raise Busy
        found = ((s, self._stamp(documents[s.document], s)) for s in sources if s.document in documents)
        return {source: stamp for source, stamp in found if stamp}

    def entries(self) -> Sequence[Entry]:
        others = [document for document in nodes.open_documents() if document != self.document]
        self._documents = {"": self.document, **{nodes.document_id(other): other for other in others}}
        self._nodes = {}
        entries = [entry for key in self._documents for entry in self._entries_of(key)]
        self._readers = {source: reader for source, reader in self._readers.items() if source in self._nodes}
        return entries + [Entry(Source(SWATCHES, name), name) for name in colours.palette_names()]

    def check_target(self, choices: Choices) -> None:
        target = self._node(choices.target)
        name, model = f"“{target.name()}”", target.colorModel()
        if model != "RGBA":
            raise ColourTransferError(
                f"{name} is {_MODELS.get(model, model)}, and only RGB can be recoloured: "
                "use Convert Image Color Space in the Image menu first."
            )
        if target.animated():
            raise ColourTransferError(
                f"{name} is animated: copy a frame to a still layer, then export a LUT for the whole clip."
            )
        if target.type() != nodes.PAINT_LAYER:
            for mask in self._masks_in_use(choices):
                if mask.visible() and mask.parentNode() == target:
                    raise ColourTransferError(
                        f"The mask “{mask.name()}” cuts holes in {name}: hide the mask in the Layers docker, "
                        "and it will still work here."
                    )

    def bounds(self, layer: Source) -> Rect:
        return extent(self._node(layer))

    def read(self, source: Source, rect: Rect) -> Pixels:
        if source.kind == SELECTION:
            document = self._documents.get(source.document)
            selection = document.selection() if document else None
            if selection is None:
                raise ColourTransferError("Nothing is selected any more.")
            return read_coverage(selection, rect)
        node = self._node(source)
        if source.kind == MASK:
            return read_coverage(node, rect)
        return self._readers.setdefault(source, LayerReader(node)).read(rect)

    def swatches(self, source: Source) -> Sequence[Colour]:
        return colours.palette_colours(source.id)

    def begin(self, plan: Plan) -> Result:
        target, masks = self._node(plan.choices.target), self._masks_in_use(plan.choices)
        self.result = Result(self.document, target, masks, plan)
        return self.result

    def _node(self, source: Source | None) -> Node:
        if source is None:
            raise ColourTransferError(wording.NO_TARGET)
        node = self._nodes.get(source)
        if node is None or not nodes.is_in(self._documents[source.document], node):
            raise ColourTransferError("A layer or mask in use has been deleted, or its document closed.")
        return node

    def _stamp(self, document: Document, source: Source) -> Stamp | None:
        if source.kind == SELECTION:
            state = stamps.of_selection(document) if document.selection() is not None else None
            return Stamp(state, "The selection", "was dropped") if state is not None else None
        node = self._nodes.get(source)
        if node is None or not nodes.is_in(document, node):
            return None
        if_gone = "was deleted or closed" if source.document else "was deleted or merged"
        return Stamp(stamps.of_pixels(node), f"“{node.name()}”", if_gone)

    def _masks_in_use(self, choices: Choices) -> list[Node]:
        return [self._node(p.mask) for p in choices.palettes if p.mask and p.mask.kind == MASK]

    def _entries_of(self, key: str) -> Iterator[Entry]:
        document = self._documents[key]
        title = key and nodes.title(document)
        for node, parent in nodes.descendants(document.rootNode()):
            owner = Source(LAYER, nodes.node_id(parent), key)
            if nodes.is_picture_layer(node):
                source = Source(LAYER, nodes.node_id(node), key)
                self._nodes[source] = node
                yield Entry(source, node.name(), title, suggest=_is_picture(node))
            elif node.type() in (nodes.TRANSPARENCY_MASK, nodes.SELECTION_MASK) and owner in self._nodes:
                source = Source(MASK, nodes.node_id(node), key)
                self._nodes[source] = node
                usual = node.type() == nodes.TRANSPARENCY_MASK and parent.type() == nodes.PAINT_LAYER
                yield Entry(source, node.name(), title, owner, suggest=usual and node.visible())
        if document.selection() is not None:
            yield Entry(Source(SELECTION, document=key), "", title)


def _is_picture(layer: Node) -> bool:
    """False for what makes a poor first guess at a palette, such as a new document's blank layers."""
    if layer.type() not in (nodes.PAINT_LAYER, "filelayer"):
        return False
    thumbnail = layer.thumbnail(_BLANK_TEST_SIDE, _BLANK_TEST_SIDE)
    if thumbnail.isNull():
        return False
    flat = thumbnail.copy()
    flat.fill(thumbnail.pixel(0, 0))
    return thumbnail != flat
