"""Arguments as people type them, and folders as people have them."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.files.samples import load, photo, save


@pytest.mark.parametrize(
    ("typed", "usual"),
    [
        ("--palette look.json --strength 70%", "--palette look.json --strength 0.7"),
        ("--palette look.json --strength 0,7", "--palette look.json --strength 0.7"),
        ("--palette look.json --weights 70%", "--palette look.json --weights 0.7"),
        ("--palette look.json --keep-color tan", "--palette look.json --keep-colour '#d2b48c'"),
        ("--palette teal,orange --space LAB --match colors", "--palette 008080-ffa500 --space lab"),
    ],
)
def test_other_spellings_mean_the_same(cli, typed, usual):
    cli(f"apply cat.png {typed} -o typed.png")
    cli(f"apply cat.png {usual} -o usual.png")
    np.testing.assert_array_equal(load("typed.png"), load("usual.png"))


def test_a_wildcard_that_the_shell_left_is_expanded(cli):
    os.mkdir("[2024]")
    for name in ("a.PNG", "b.PNG"):
        shutil.copy("cat.png", f"[2024]/{name}")
    cli("apply '[2024]/*.png' --palette look.json --format JPEG -o out")
    assert sorted(os.listdir("out")) == ["a.jpg", "b.jpg"]


def test_a_batch_says_what_it_wrote_instead_and_what_it_passed_over(cli, refused):
    os.mkdir("in")
    Path("in/a.raf").write_bytes(b"FUJIFILMCCD-RAW ")
    assert "a.raf is a camera RAW" in refused("apply in --palette look.json -o out")
    for name in ("a.png", "a.tga", "b.bmp"):
        save(f"in/{name}", photo("coffee"))
    notes = cli("apply in --palette look.json -o out")
    assert sorted(os.listdir("out")) == ["a-tga.png", "a.png", "b.png"]
    assert "camera RAW" in notes and "b.bmp is written as PNG" in notes


def test_a_lut_is_masked_and_weakened_like_any_palette(cli):
    cli("fit --palette look.json -o look.cube")
    for palette in ("look.json", "look.cube"):
        cli(f"apply cat.png --palette {palette} --mask mask.png --strength 0.6 -o {palette}.png")
    np.testing.assert_allclose(load("look.cube.png"), load("look.json.png").astype(int), atol=1)
