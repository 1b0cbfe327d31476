"""Turns the choices into the stack of looks and masks that the engine blends."""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

from ..client.pixels import LookData, Mask, MaskLike, Pixels
from .choices import SELECTION, Choices, Source
from .host import Entry
from .menus import has_selection

THE_SELECTION = Source(SELECTION)


class Stencil(NamedTuple):
    """A mask that has yet to be read. Without a source it covers evenly, by `amount`."""

    source: Source | None = None
    invert: bool = False
    amount: float = 1.0

    def read(self, pixels_of: Callable[[Source], Pixels]) -> MaskLike:
        return Mask(pixels_of(self.source), self.invert) if self.source else self.amount


class Blend(NamedTuple):
    """One stencil for each look."""

    looks: Sequence[LookData]
    stencils: Sequence[Stencil]

    def within_selection(self, identity: LookData) -> Blend:
        """The unchanged picture goes on top, showing wherever the selection is not."""
        return Blend([identity, *self.looks], [Stencil(THE_SELECTION, invert=True), *self.stencils])

    def read_masks(self, pixels_of: Callable[[Source], Pixels]) -> list[MaskLike]:
        masks = [stencil.read(pixels_of) for stencil in self.stencils]
        return masks[:-1] if self.stencils[-1] == Stencil() else masks


def stencils(choices: Choices) -> list[Stencil]:
    last = len(choices.palettes) - 1
    return [
        Stencil(palette.mask, palette.invert)
        if palette.mask
        else Stencil(amount=1.0 if index == last else palette.amount)
        for index, palette in enumerate(choices.palettes)
    ]


def selection_can_limit(entries: Sequence[Entry], choices: Choices) -> bool:
    """A selection that serves as a mask would otherwise count twice, and hide the palette outside it."""
    return has_selection(entries) and all(palette.mask != THE_SELECTION for palette in choices.palettes)
