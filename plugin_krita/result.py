"""Builds the result outside the document, and adds it, or puts it in an earlier one's place.

Krita records an undo step for each `addChildNode`, blending mode and layer style. So the layers are made and
dressed in a scratch document, nested with `setChildNodes`, which records nothing, and only the finished tree
is added. An earlier result is never written to: it leaves whole, for undo to bring back.
"""

from __future__ import annotations

import zlib
from typing import Callable, Collection, Hashable, NamedTuple, Sequence

from krita import Document, Node

from colour_transfer.client.pixels import Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import MASK, Source
from colour_transfer.editor.host import Plan, PlannedLayer, Rect
from colour_transfer.editor.moment import Changed
from colour_transfer.editor.results import Record
from colour_transfer.editor.wording import EDITABLE

from . import alpha, nodes, records, revising, stamps, stand_ins, undo
from .brush import Brush
from .pixels import strips
from .qt import QtCore
from .scratch import Space, blank_masks, scratch_document


class Site(NamedTuple):
    """Where a result is going."""

    document: Document
    target: Node
    earlier: Sequence[Node]  # the target's results, top first
    old: records.Found | None  # the one to replace
    old_state: Hashable  # as the artist agreed to replace it
    masks_in_use: Collection[str]
    undo_stack: QtCore.QObject | None


class Result:
    def __init__(self, site: Site, plan: Plan, read: Callable[[Source, Rect], Pixels], brush: Brush) -> None:
        self._site, self._plan, self._brush, self._space = site, plan, brush, Space.of(site.target)
        target, old = site.target, site.old
        is_group = target.type() == nodes.GROUP_LAYER
        self._is_inside = is_group and (not old or nodes.is_child(old.node, target))  # see `beneath.py`
        self._model = old.node if old else None if self._is_inside else target  # whose settings it takes
        self._kept = revising.kept_masks(target, old, site.masks_in_use)
        self._copied = self._compositing()
        self._checksums = [0] * len(plan.layers)
        masked = [index for index, layer in enumerate(plan.layers) if layer.masked]
        blanks = blank_masks(len(masked) + bool(plan.selection))
        self._masks = dict(zip(masked, blanks))
        self._selection = [_copy_selection(plan, read, blanks[-1])] if plan.selection else []
        self._copies = [kept.node.duplicate() for kept in self._kept]
        self._top, self._layers = self._build()
        self._top.setInheritAlpha(self._model.inheritAlpha() if self._model else True)
        if old:
            _copy_identity(old, self._top)

    def write(self, layer: int, rect: Rect, data: bytes) -> None:
        if layer or self._is_inside:
            data = (alpha.opaque if layer else alpha.hardened)(data, self._space.depth.lower())
        self._layers[layer].setPixelData(data, *rect)
        self._checksums[layer] = zlib.crc32(data, self._checksums[layer])

    def write_mask(self, layer: int, rect: Rect, coverage: Pixels) -> None:
        self._masks[layer].setPixelData(bytes(coverage.data), *rect)

    def commit(self, translucent: bool) -> None:
        document, target, _, old, old_state, _, undo_stack = self._site
        if old and revising.state_of(document, old) != old_state:
            raise Changed(f"“{old.node.name()}” changed")
        if self._compositing() != self._copied:
            raise Changed(f"“{target.name()}” changed")
        parent, below = self._place()
        hidden, under_brush = self._to_hide(translucent), self._to_select()
        stored = self._stored(hidden)
        with undo.one_step(undo_stack):
            if not parent.addChildNode(self._top, below):
                raise ColourTransferError(f"Krita would not add a layer above “{target.name()}”.")
            if old:
                old.node.remove()
        records.store(document, self._top, stored)
        for layer in hidden:
            stand_ins.hide_behind(document, layer, self._top)
        if old:
            stand_ins.hand_over(document, old.node, self._top)
        if nodes.children(self._top):  # Krita draws a new layer by itself, but not what is inside it
            document.refreshProjection()
        if under_brush:
            self._brush.move_to(under_brush, paint_black=self._plan.paint)

    def discard(self) -> None:
        self._layers.clear()
        self._masks.clear()

    def summary(self) -> str:
        """What is still true of it."""
        target = self._site.target
        if not nodes.is_in(self._site.document, self._top):
            return ""
        if self._site.old:
            return f"Updated “{self._top.name()}”."
        hidden = f" “{target.name()}” is now hidden, as it would show through."
        return f"Added “{self._top.name()}”." + (hidden if stand_ins.is_hidden_behind_result(target) else "")

    def _build(self) -> tuple[Node, list[Node]]:
        plan, document, masks = self._plan, self._site.document, self._copies + self._selection
        editable, is_dressed = plan.choices.output == EDITABLE, self._model and _is_dressed(self._model)
        if not (editable or masks or is_dressed) and self._space == Space.of(document):
            top = document.createNode(
                plan.name, nodes.PAINT_LAYER
            )  # the usual case needs no scratch document
            return top, [top]
        with scratch_document(self._space) as scratch:
            layers = [self._new_layer(scratch, *numbered) for numbered in enumerate(plan.layers)]
            top = scratch.createGroupLayer(plan.name) if editable else layers[0]
            top.setChildNodes(layers + masks if editable else masks)
            if self._model:
                _copy_compositing(self._model, top)
        return top, layers

    def _new_layer(self, scratch: Document, index: int, planned: PlannedLayer) -> Node:
        """Only the bottom layer has the target's alpha. The others inherit it."""
        layer = scratch.createNode(planned.name, nodes.PAINT_LAYER)
        layer.setOpacity(round(planned.opacity * 255))
        layer.setInheritAlpha(index > 0)
        if planned.masked:
            self._masks[index].setName("Blend")
            layer.setChildNodes([self._masks[index]])
        return layer

    def _compositing(self) -> Hashable:
        site = self._site
        masks = [kept.node for kept in revising.kept_masks(site.target, site.old, site.masks_in_use)]
        return self._model and stamps.of_compositing(self._model, masks)

    def _place(self) -> tuple[Node, Node]:
        """Its parent, and the layer that it goes above. It never lands under an earlier result."""
        _, target, earlier, old, *_ = self._site
        if old:
            return old.node.parentNode(), old.node
        parent = target if self._is_inside else target.parentNode()
        ours = set(map(nodes.node_id, [target, *earlier]))
        layers = nodes.layers_in(parent)
        return parent, ([layer for layer in layers if nodes.node_id(layer) in ours] or layers)[-1]

    def _to_hide(self, translucent: bool) -> list[Node]:
        """What would show through it. On Update, what the artist has chosen to show stays shown."""
        document, target, earlier, old, *_ = self._site
        if self._is_inside:
            return []
        own_masks = any(kept.origin and kept.node.visible() for kept in self._kept)
        shows_through = translucent or own_masks or _is_dressed(target)
        if old:
            hidden = [
                n for n, _ in nodes.descendants(document.rootNode()) if stand_ins.is_behind(n, old.node)
            ]
            is_new = shows_through and target.visible() and nodes.node_id(target) not in old.stored.hides
            return hidden + [target] * is_new
        layers = [target, *(layer for layer in earlier if nodes.is_child(layer, target.parentNode()))]
        return [n for n in layers if shows_through and (n.visible() or stand_ins.is_hidden_behind_result(n))]

    def _to_select(self) -> Node | None:
        """So that the artist can go on painting where they were."""
        document, target, _, old, *_ = self._site
        if self._plan.paint:
            return self._masks[max(self._masks)]
        active = document.activeNode()
        if active is None:
            return None
        for kept, copy in zip(self._kept, self._copies):
            if old and kept.node.uniqueId() == active.uniqueId() and nodes.is_child(active, old.node):
                return copy
        for index, layer in enumerate(old.layers() if old else ()):
            if nodes.is_child(active, layer):
                return self._masks.get(index)
        around = {nodes.node_id(node) for node in (active, *nodes.ancestors(active))}
        if old:
            return None if nodes.node_id(old.node) in around else active
        return active if self._is_inside and nodes.is_within(active, target) else None

    def _stored(self, hidden: Sequence[Node]) -> records.Stored:
        plan, (_, target, _, old, _, masks_in_use, _) = self._plan, self._site
        choices = plan.remembered or plan.choices
        blended = revising.blended_masks(target, old, masks_in_use)
        copies = {key: copy for key, copy in (old.stored.copies if old else {}).items() if key not in blended}
        for (mask, origin), copy in zip(self._kept, self._copies):
            is_fresh = nodes.node_id(mask) == origin
            if origin:
                checksum = revising.mask_checksum(mask, plan.bounds) if is_fresh else revising.PAINTED
                copies[origin] = nodes.node_id(copy), checksum
            if not is_fresh:
                choices = choices.replacing(
                    Source(MASK, nodes.node_id(mask)), Source(MASK, nodes.node_id(copy))
                )
        selection = "".join(map(nodes.node_id, self._selection))
        record = Record(choices, list(map(nodes.node_id, self._layers)), self._checksums, selection)
        hides = sorted({*map(nodes.node_id, hidden), *(old.stored.hides if old else ())})
        return records.Stored(record, plan.name, plan.bounds, copies, blended, hides)


def _is_dressed(layer: Node) -> bool:
    """If so, the layer would be seen through a copy of itself, even if all its pixels were opaque."""
    return layer.opacity() < 255 or layer.blendingMode() != "normal" or bool(layer.layerStyleToAsl())


def _copy_compositing(source: Node, copy: Node) -> None:
    copy.setOpacity(source.opacity())
    copy.setBlendingMode(source.blendingMode())
    if source.layerStyleToAsl():
        copy.setLayerStyleFromAsl(source.layerStyleToAsl())


def _copy_identity(old: records.Found, copy: Node) -> None:
    """A name that Apply gave goes on naming the palettes."""
    if old.node.name() != old.stored.name:
        copy.setName(old.node.name())
    copy.setLocked(old.node.locked())
    copy.setColorLabel(old.node.colorLabel())
    copy.setCollapsed(old.node.collapsed())


def _copy_selection(plan: Plan, read: Callable[[Source, Rect], Pixels], mask: Node) -> Node:
    """As a mask that is switched off: a selection mask could become the selection again."""
    assert plan.selection
    for strip in strips(plan.bounds):
        mask.setPixelData(bytes(read(plan.selection, strip).data), *strip)
    mask.setName("Selection used")
    mask.setVisible(False)
    return mask
