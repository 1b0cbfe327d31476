"""The one way from palettes, masks, regions and options to looks: for the API, the command and the server."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .fit.fitting import Palette, Pin, fit
from .fit.sampling import Sample
from .look import Look
from .masks.stacking import Mask, coverage, stack_weights
from .parallel import parallel_jobs


@dataclass(frozen=True)
class Recipe:
    """All that decides the looks, one for each palette.

    With `cover`, masks of the target's size that stack as for recolouring, each palette is fitted to the
    part that it will cover. Palettes that are `mixed` by weights instead all cover the first mask.
    """

    target: Sample | None
    palettes: Sequence[Palette]
    pins: Sequence[Pin] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    cover: Sequence[Mask] = ()
    mixed: bool = False

    def looks(self, only: Sequence[int] | None = None) -> list[Look]:
        """Fitted in parallel: those of all the palettes, or of `only` these."""
        targets = self._targets()
        return parallel_jobs(
            lambda index: fit(targets[index], self.palettes[index], self.pins, **self.options),
            range(len(self.palettes)) if only is None else only,
        )

    def _targets(self) -> list[Sample | None]:
        count = len(self.palettes)
        if self.target is None or not self.cover:
            return [self.target] * count
        whole = self.target.checked("target")
        shares = [stack_weights(self.cover, 1)[0]] * count if self.mixed else stack_weights(self.cover, count)
        return [_covered_part(whole, share) for share in shares]


def _covered_part(whole: Sample, share: np.ndarray) -> Sample:
    """A palette that covers nothing visible is fitted to the whole, ready for its mask to change."""
    region = np.broadcast_to(share, whole.pixels.shape[:2])
    part = replace(whole, region=region if whole.region is None else region * coverage(whole.region))
    return part if part.weights().any() else whole


def named_after(look: Look, palette_name: str | None) -> Look:
    """A saved look keeps its own name."""
    return look.named(look.name or palette_name or "")
