"""Runs the `sh` and `python` examples of a page, among the files that they name."""

import os
import re
import shlex
import shutil
from pathlib import Path

from PIL import Image
from skimage import data

from colour_transfer.cli.main import run


def examples(text):
    return re.findall(r"^```(sh|python)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def run_examples(text):
    """In the current folder, which should be empty."""
    _make_files()
    names, before = {}, set(os.listdir())
    for language, code in examples(text):
        if language == "python":
            exec(compile(code, "example", "exec"), names)
            continue
        for line in code.splitlines():
            program, *arguments = shlex.split(line)
            assert (program, run(arguments)) == ("colour-transfer", 0), line
    assert set(os.listdir()) > before


def _make_files():
    for name, pixels in {"photo": data.chelsea(), "sunset": data.coffee(), "forest": data.rocket()}.items():
        Image.fromarray(pixels).resize((192, 128)).save(f"{name}.jpg")
    Image.linear_gradient("L").resize((192, 128)).save("mask.png")
    Path("swatches.gpl").write_text("GIMP Palette\n18 48 63 shadow\n232 160 112 sky\n")
    Path("shots").mkdir()
    for number in range(6):
        shutil.copy("photo.jpg", f"shots/{number}.jpg")
    assert run(["apply", "shots", "--palette", "forest.jpg", "-o", "clip.mp4"]) == 0
