"""`--match parts`: every picture gets looks and masks of its own."""

from collections.abc import Sequence

import numpy as np

from ..common.errors import ColourTransferError
from ..core.look import Look
from ..core.masks.stacking import Mask, coverage
from ..files.video.frames import Frame
from .batch_fit import fitting, target_of_frame
from .ingredients import Ingredients
from .outputs import Job

NO_SINGLE_LOOK = (
    "--match parts gives several looks and their masks, which no look or LUT can hold: use apply."
)


def check_jobs(ingredients: Ingredients, jobs: Sequence[Job]) -> None:
    if len(ingredients.palettes) > 1 or ingredients.mixed:
        raise ColourTransferError("--match parts takes one palette, with no weights.")
    if any(job.writes_video or job.reads_footage for job in jobs):
        raise ColourTransferError(
            "--match parts is for still pictures, as parts would flicker in a video: use --mood 1 alone."
        )


def stack_of_parts(
    ingredients: Ingredients, frame: Frame, within: Sequence[Mask]
) -> tuple[list[Look], list[Mask]]:
    """Upright masks. `within` is the palette's own mask, if it has one."""
    target, pixels = target_of_frame(ingredients, frame), frame.upright_pixels
    with fitting(ingredients, target._replace(sampled=target.sampled._replace(cover=()))) as (recipe, notes):
        looks, fields = recipe.looks_of_parts(notes)
    masks: list[Mask] = [field.mask(pixels, frame.picture.profile) for field in fields]
    outside = [1 - coverage(np.asarray(mask)) for mask in within]
    return [Look()] * len(outside) + looks, [*outside, *masks]
