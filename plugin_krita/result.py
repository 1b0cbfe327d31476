"""Builds the result outside the document, and adds it as one undo step.

Krita cannot group undo steps, and records one for each `addChildNode`, blending mode and layer style. So the
layers are made and dressed in a scratch document, nested with `setChildNodes`, which records nothing, and
only the finished tree is added.
"""

from __future__ import annotations

from typing import Hashable, Sequence

from krita import Document, Node

from colour_transfer.client.pixels import DEPTH_BYTES, OPAQUE_BITS, Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.host import Plan, PlannedLayer, Rect
from colour_transfer.editor.moment import Changed
from colour_transfer.editor.wording import EDITABLE

from . import nodes, stamps
from .scratch import Space, blank_masks, scratch_document
from .stand_ins import hide_behind, is_hidden_behind_result


class Result:
    def __init__(self, document: Document, target: Node, masks_in_use: Sequence[Node], plan: Plan) -> None:
        self._document, self._target, self._space = document, target, Space.of(target)
        self._masks_in_use = masks_in_use
        self._copied = self._compositing()
        kept_masks = self._kept_masks()
        self._shows_through = _shows_through(target) or any(mask.visible() for mask in kept_masks)
        masked = [index for index, layer in enumerate(plan.layers) if layer.masked]
        self._masks = dict(zip(masked, blank_masks(len(masked))))
        editable = plan.choices.output == EDITABLE
        plain = not (editable or kept_masks or self._shows_through or target.inheritAlpha())
        if plain and self._space == Space.of(document):  # the usual case needs no scratch document
            self._top = document.createNode(plan.name, nodes.PAINT_LAYER)
            self._layers = [self._top]
            return
        with scratch_document(self._space) as scratch:
            self._layers = [self._new_layer(scratch, *numbered) for numbered in enumerate(plan.layers)]
            self._top = scratch.createGroupLayer(plan.name) if editable else self._layers[0]
            copies = [mask.duplicate() for mask in kept_masks]
            self._top.setChildNodes(self._layers + copies if editable else copies)
            _copy_compositing(target, self._top)

    def write(self, layer: int, rect: Rect, data: bytes) -> None:
        self._layers[layer].setPixelData(_opaque(data, self._space.depth.lower()) if layer else data, *rect)

    def write_mask(self, layer: int, rect: Rect, coverage: Pixels) -> None:
        self._masks[layer].setPixelData(bytes(coverage.data), *rect)

    def commit(self, translucent: bool) -> None:
        if self._compositing() != self._copied:
            raise Changed(f"“{self._target.name()}” changed")
        if not self._target.parentNode().addChildNode(self._top, self._target):
            raise ColourTransferError(f"Krita would not add a layer above “{self._target.name()}”.")
        would_show = self._target.visible() or is_hidden_behind_result(self._target)
        if would_show and (translucent or self._shows_through):
            hide_behind(self._document, self._target, self._top)
        elif nodes.children(self._top):  # Krita draws a new layer by itself, but not what is inside it
            self._document.refreshProjection()

    def discard(self) -> None:
        self._layers.clear()
        self._masks.clear()

    def summary(self) -> str:
        """What is still true of it."""
        if not nodes.is_in(self._document, self._top):
            return ""
        hidden = f" “{self._target.name()}” is now hidden, as it would show through."
        return f"Added “{self._top.name()}”." + (hidden if is_hidden_behind_result(self._target) else "")

    def _kept_masks(self) -> list[Node]:
        """Any but a paint layer is read with its masks applied."""
        own_masks = nodes.masks_of(self._target) if self._target.type() == nodes.PAINT_LAYER else []
        return [mask for mask in own_masks if mask not in self._masks_in_use]

    def _compositing(self) -> Hashable:
        return stamps.of_compositing(self._target, self._kept_masks())

    def _new_layer(self, scratch: Document, index: int, planned: PlannedLayer) -> Node:
        """Only the bottom layer has the target's alpha. The others are opaque and inherit it, since
        half-transparent edges would thicken with every copy."""
        layer = scratch.createNode(planned.name, nodes.PAINT_LAYER)
        layer.setOpacity(round(planned.opacity * 255))
        layer.setInheritAlpha(index > 0)
        if planned.masked:
            self._masks[index].setName("Blend")
            layer.setChildNodes([self._masks[index]])
        return layer


def _shows_through(layer: Node) -> bool:
    """Whether the layer would be seen through a copy of itself, even if all its pixels were opaque."""
    return layer.opacity() < 255 or layer.blendingMode() != "normal" or bool(layer.layerStyleToAsl())


def _copy_compositing(source: Node, copy: Node) -> None:
    copy.setOpacity(source.opacity())
    copy.setInheritAlpha(source.inheritAlpha())
    copy.setBlendingMode(source.blendingMode())
    if source.layerStyleToAsl():
        copy.setLayerStyleFromAsl(source.layerStyleToAsl())


def _opaque(data: bytes, depth: str) -> bytes:
    pixels, alpha = bytearray(data), OPAQUE_BITS[depth].to_bytes(DEPTH_BYTES[depth], "little")
    size = 4 * len(alpha)
    for offset, byte in enumerate(alpha, start=size - len(alpha)):
        pixels[offset::size] = bytes([byte]) * (len(pixels) // size)
    return bytes(pixels)
