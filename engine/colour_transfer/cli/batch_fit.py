"""From a recipe and its targets to looks."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..common.disk import clause
from ..common.errors import ColourTransferError
from ..core.look import Look, interpolate
from ..core.masks.stacking import coverage, stack_weights
from ..files.video.frames import Frame
from .collage import SAMPLED_FRAMES, Sampled, combine
from .core_loading import wait_for_core
from .ingredients import Recipe
from .inputs import Input
from .messages import report_notes


def needs_target(recipe: Recipe) -> bool:
    return any(isinstance(palette.content, Sampled | list) for palette in recipe.palettes)


def fit_to_inputs(recipe: Recipe, inputs: Sequence[Input], skip_bad: bool = False) -> list[Look]:
    """One fit for all of them. With `skip_bad`, it is an error only if none of them can be read."""
    if not inputs or not (needs_target(recipe) or recipe.options["keep_lightness"]):
        return _fit(recipe, None, "")
    first = inputs[0]
    if len(inputs) == 1 and not first.is_video:
        return fit_to_frame(recipe, first.read(recipe.profile))
    if recipe.options["match"] != "colours":
        with first.sampled_frames(1, recipe.profile) as frames:
            which = f"the first frame of {first.path}" if first.is_video else first.path
            report_notes([f"The one look for all is fitted on {which}, since --match compares two pictures."])
            return fit_to_frame(recipe, next(frames))
    return _fit(
        recipe,
        combine(_samples(recipe, inputs, skip_bad)),
        str(first.path) if len(inputs) == 1 else "the inputs",
    )


def fit_to_frame(recipe: Recipe, frame: Frame) -> list[Look]:
    report_notes(frame.picture.notes)
    return _fit(recipe, _sampled(recipe, frame), frame.name)


def _samples(recipe: Recipe, inputs: Sequence[Input], skip_bad: bool) -> Iterator[Sampled]:
    """From each of up to SAMPLED_FRAMES equal runs of the inputs, the first that can be read."""
    runs = np.array_split(np.arange(len(inputs)), min(len(inputs), SAMPLED_FRAMES))
    errors = []
    for run in runs:
        for place in run:
            try:
                with inputs[place].sampled_frames(SAMPLED_FRAMES // len(runs), recipe.profile) as frames:
                    yield from (_sampled(recipe, frame) for frame in frames)
                break
            except ColourTransferError as error:
                if not skip_bad:
                    raise
                errors.append(error)
    if len(errors) == len(inputs):
        raise errors[0]


def _sampled(recipe: Recipe, frame: Frame) -> Sampled:
    region, count = recipe.region_for(frame), len(recipe.palettes)
    regions = [region] * count
    if recipe.cover and recipe.masks:
        masks = recipe.masks_for(frame)
        shares = [coverage(masks[0])] * count if recipe.mixed else stack_weights(masks, count)
        regions = [share if region is None else share * coverage(region) for share in shares]
    return Sampled(frame.upright_pixels, frame.picture.profile, regions)


def _fit(recipe: Recipe, target: Sampled | None, target_name: str) -> list[Look]:
    wait_for_core()
    from ..core.fit.fitting import Sample, fit_all

    contents = [palette.content for palette in recipe.palettes]
    palettes = [
        Sample(*item[:2], item.regions[0]) if isinstance(item, Sampled) else item for item in contents
    ]
    targets: list = [None] * len(palettes)
    if target:
        # A palette that covers nothing is fitted to the whole picture: a moving mask may yet reveal it.
        regions = [
            None if recipe.cover and part is not None and not part.any() else part for part in target.regions
        ]
        targets = [Sample(target.pixels, target.profile, region) for region in regions]
    try:
        looks = fit_all(targets, palettes, recipe.pins, **recipe.options)
    except ColourTransferError as error:
        labels = " and ".join(palette.label for palette in recipe.palettes)
        subject = f"{labels} to {target_name}" if target else labels
        raise ColourTransferError(f"Cannot fit {subject}: {clause(str(error))}.") from error
    looks = [
        look.named(look.name or palette.name) for look, palette in zip(looks, recipe.palettes, strict=True)
    ]
    return looks if recipe.weights is None else [interpolate(looks, recipe.weights)]
