"""What the artist has done to a result since it was made: what Update keeps, and what it would discard."""

from __future__ import annotations

import zlib
from typing import Collection, Hashable, NamedTuple

from krita import Document, Node

from colour_transfer.editor.host import Rect

from . import nodes, stamps
from .pixels import strips
from .qt import QtCore
from .records import Found

PAINTED = -1  # in place of the checksum of a mask that is the artist's own
_MOST_REMEMBERED = 64

_mask_checksums: dict[Hashable, int] = {}


class KeptMask(NamedTuple):
    node: Node  # to be copied
    origin: str = ""  # the id of the source's mask that it is, or that it began as a copy of


def is_edited(document: Document, result: Found) -> bool:
    """Whether it holds work that Update cannot carry over."""
    stored, layers = result.stored, result.layers()
    if not result.is_whole() or _is_cloned(document, [result.node, *layers]):
        return True
    if result.is_editable and any(_is_dressed(*numbered) for numbered in enumerate(layers)):
        return True
    return any(
        layer.animated()
        or not (layer.bounds().isEmpty() or QtCore.QRect(*stored.rect).contains(layer.bounds()))
        or _checksum(layer, stored.rect) != written
        for layer, written in zip(layers, stored.record.prints)
    )


def blended_masks(target: Node, old: Found | None, used: Collection[str]) -> list[str]:
    """Those of the target's masks that drive the blend, themselves or by way of an editable result's copy."""
    copies = {nodes.node_id(node) for node, _ in nodes.descendants(old.node)} if old else set()
    earlier = old.stored.blended if old and copies.intersection(used) else ()
    return [each for each in map(nodes.node_id, nodes.masks_of(target)) if each in used or each in earlier]


def kept_masks(target: Node, old: Found | None, used: Collection[str]) -> list[KeptMask]:
    """The masks of the next result: the old one's, but the source's own in place of untouched copies."""
    blended = blended_masks(target, old, used)
    masks = nodes.masks_of(target) if target.type() == nodes.PAINT_LAYER else []
    own = {nodes.node_id(mask): mask for mask in masks if nodes.node_id(mask) not in blended}
    copies, kept = old.stored.copies if old else {}, []
    for mask in nodes.masks_of(old.node) if old else ():
        assert old
        origin = next((key for key, (copy, _) in copies.items() if copy == nodes.node_id(mask)), "")
        if origin and PAINTED != copies[origin][1] == mask_checksum(mask, old.stored.rect):
            kept += [KeptMask(own[origin], origin)] if origin in own else []
        elif nodes.node_id(mask) != old.stored.record.selection:
            kept.append(KeptMask(mask, origin))
    return kept + [KeptMask(mask, key) for key, mask in own.items() if key not in copies]


def mask_checksum(mask: Node, rect: Rect) -> int:
    """The settings of a filter or transform mask cannot be compared, so those always count as edited."""
    if mask.type() != nodes.TRANSPARENCY_MASK:
        return PAINTED
    key = nodes.node_id(mask), nodes.revision(mask), mask.position().x(), mask.position().y(), rect
    if len(_mask_checksums) > _MOST_REMEMBERED:
        _mask_checksums.clear()
    if key not in _mask_checksums:
        _mask_checksums[key] = _checksum(mask, rect)
    return 2 * _mask_checksums[key] + mask.visible()


def state_of(document: Document, result: Found) -> Hashable:
    return nodes.is_in(document, result.node), stamps.of_layers(document, [result.node])


def _checksum(node: Node, rect: Rect) -> int:
    checksum = 0
    for strip in strips(rect):
        checksum = zlib.crc32(memoryview(node.pixelData(*strip)), checksum)
    return checksum


def _is_dressed(index: int, layer: Node) -> bool:
    """Each layer but the lowest may have one mask or an opacity, which become its palette's."""
    masks = nodes.masks_of(layer)
    settings = len(masks) + (layer.opacity() < 255)
    plain = layer.visible() and layer.blendingMode() == "normal" and not layer.layerStyleToAsl()
    return not plain or settings > min(index, 1) or any(m.type() != nodes.TRANSPARENCY_MASK for m in masks)


def _is_cloned(document: Document, layers: list[Node]) -> bool:
    """Krita turns a clone layer into a paint layer when its source goes."""
    ids = set(map(nodes.node_id, layers))
    clones = (node for node, _ in nodes.descendants(document.rootNode()) if hasattr(node, "sourceNode"))
    return any(source and nodes.node_id(source) in ids for source in (clone.sourceNode() for clone in clones))
