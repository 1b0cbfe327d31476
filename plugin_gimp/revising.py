"""What the artist has done to a result since it was made. All of it is judged from a snapshot."""

from __future__ import annotations

import zlib
from dataclasses import replace

from gi.repository import Gimp

from colour_transfer.editor.choices import MASK, VISIBLE

from .buffers import Reader, bounds_of, strips
from .results import Result
from .snapshot import Snapshot


def print_of(drawable: Gimp.Drawable) -> int:
    reader, checksum = Reader(drawable), 0
    for strip in strips(reader.bounds):
        checksum = zlib.crc32(reader.read(strip).data, checksum)
    return checksum


def is_painted(snapshot: Snapshot, result: Result) -> bool:
    """Whether it holds work that Update cannot carry over."""
    holder = snapshot.find(result.source)
    if holder is None:
        return False
    layers = [snapshot.find(layer.source) for layer in result.layers] if holder.is_group() else [holder]
    if holder.is_group() and (layers != holder.get_children()[::-1] or not all(map(_is_as_made, layers))):
        return True
    if any(layer and layer.get_filters() for layer in (holder, *layers)):
        return True
    return list(map(print_of, layers)) != list(result.prints)


def has_own_mask(snapshot: Snapshot, result: Result) -> bool:
    """Whether its mask is the artist's work, and not merely a copy of its source's."""
    mask = snapshot.find(replace(result.source, kind=MASK))
    return mask is not None and print_of(mask) != result.mask_print


def displacement(snapshot: Snapshot, result: Result) -> tuple[int, int]:
    """How far it has been moved from a hidden source. Update leaves it there."""
    target = result.choices.target
    source, holder = (
        snapshot.find(target) if target and target != VISIBLE else None,
        snapshot.find(result.source),
    )
    if source is None or holder is None or source.get_visible():
        return 0, 0
    old, new = bounds_of(source), bounds_of(holder)
    return (new.x - old.x, new.y - old.y) if old[2:] == new[2:] else (0, 0)


def _is_as_made(layer: Gimp.Layer) -> bool:
    """Of an editable result's layer. The opacity of one without a mask comes back as its palette's mix."""
    masked_plainly = not layer.get_mask() or (layer.get_apply_mask() and layer.get_opacity() == 100)
    return masked_plainly and layer.get_visible() and layer.get_mode() == Gimp.LayerMode.NORMAL
