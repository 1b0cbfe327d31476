import numpy as np
import pytest

import colour_transfer as ct
from benchmarks.scores import look_scores
from colour_transfer.common.geometry import fit_step
from tests.core.reference import PSI, lab, look, photo, psnr

PHOTOS = ["astronaut", "chelsea", "coffee", "rocket"]


def scores(target, palette, **options):
    return look_scores(photo(target), photo(palette), look(target, palette, **options).apply(photo(target)))


def untouched(target, palette):
    return look_scores(photo(target), photo(palette), photo(target))["distance"]


@pytest.mark.parametrize(("target", "palette"), [(a, b) for a in PHOTOS for b in PHOTOS if a != b])
def test_the_default_takes_the_palettes_colours_and_keeps_the_picture_sound(target, palette):
    result = scores(target, palette)
    assert result["distance"] < 0.55 * untouched(target, palette)
    assert result["flips"] < 1
    assert result["noise"] < 2.6
    assert result["clipped"] < 2


@pytest.mark.parametrize(
    "options",
    [{"basis": basis, "space": space} for basis in PSI for space in ("rgb", "lab")]
    + [{"clustering": c, "space": s} for c in ("kmeans", "mean-shift", "median-cut") for s in ("rgb", "lab")],
    ids=str,
)
def test_every_variant_is_sound_at_its_defaults(options):
    result = scores("astronaut", "coffee", **options)
    assert result["distance"] < 0.55 * untouched("astronaut", "coffee")
    assert result["flips"] < 0.5
    assert result["noise"] < 2


def test_the_safeguards_are_what_keeps_tones_in_order():
    assert (
        scores("chelsea", "astronaut")["flips"] < scores("chelsea", "astronaut", preset="paper")["flips"] / 5
    )


@pytest.mark.parametrize(
    "setting",
    [{"clusters": 9}, {"regularisation": 1e-5}, {"epsilon": 0.02}, {"anneal_from": 25}, {"anneal_to": 70}],
    ids=str,
)
def test_each_expert_setting_has_an_effect(setting):
    pixels = photo("astronaut")
    assert (
        15 < psnr(look(basis="gaussian", **setting).apply(pixels), look(basis="gaussian").apply(pixels)) < 55
    )


@pytest.mark.parametrize("name", PHOTOS)
@pytest.mark.parametrize(
    "options", [{}, {"space": "lab"}, {"preset": "paper"}, {"match": "aligned"}], ids=str
)
def test_a_picture_as_its_own_palette_is_unchanged(name, options):
    assert psnr(look(name, name, **options).apply(photo(name)), photo(name)) >= 45


@pytest.mark.parametrize("options", [{}, {"preset": "paper"}], ids=str)
def test_fits_repeat_exactly_alone_and_in_parallel(options):
    palettes = ["coffee", "rocket", "chelsea"]
    together = ct.fit_all(photo("astronaut"), [photo(name) for name in palettes], **options)
    assert together == [look(palette=name, **options) for name in palettes]


def test_trimming_the_pictures_hardly_changes_the_result():
    trimmed = ct.fit(photo("astronaut")[5:, 5:], photo("coffee")[4:, 6:])
    assert psnr(trimmed.apply(photo("astronaut")), look().apply(photo("astronaut"))) > 40


def test_the_pixels_that_an_editor_sends_give_the_same_look_as_the_whole_picture():
    large = photo("astronaut").repeat(7, axis=0).repeat(7, axis=1)
    large[::37, ::41] = 255
    step = fit_step(*large.shape[1::-1])
    assert step > 1
    assert ct.fit(large[::step, ::step], photo("coffee")) == ct.fit(large, photo("coffee"))


def test_smoothness_runs_from_the_closest_match_to_gentle():
    close, usual, gentle = (scores("chelsea", "astronaut", smoothness=value) for value in (0, 0.5, 1))
    assert close["distance"] < usual["distance"] < gentle["distance"] < untouched("chelsea", "astronaut")
    assert close["noise"] > usual["noise"] > gentle["noise"]


@pytest.mark.parametrize("options", [{}, {"space": "lab"}, {"basis": "gaussian"}], ids=str)
def test_keep_lightness_gives_back_the_targets_lightness_and_keeps_the_palettes_colour(options):
    pixels = photo("astronaut")
    free, half, kept = (
        lab(look(palette="rocket", keep_lightness=amount, **options).apply(pixels)) for amount in (0, 0.5, 1)
    )
    drift = [np.abs(result - lab(pixels))[..., 0].mean() for result in (free, half, kept)]
    assert drift[0] > 5
    assert drift[1] == pytest.approx(drift[0] / 2, rel=0.2)
    assert drift[2] < 0.5
    assert np.abs(kept - free)[..., 1:].mean() < 0.3 * np.abs(lab(pixels) - free)[..., 1:].mean()
