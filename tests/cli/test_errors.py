import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.files.samples import load, photo, ramp, save

PLAIN = "apply cat.png --palette look.json -o out.png"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("apply missing.png --palette look.json -o out.png", "missing.png: no such file"),
        ("apply look.json --palette look.json -o out.png", "look.json: it is not a JPEG"),
        ("apply 'two\nlines.png' --palette look.json -o out.png", "two lines.png"),
        ("apply cat.png --palette missing.gpl -o out.png", "missing.gpl"),
        ("apply cat.png --palette '#12345' -o out.png", "#12345"),
        ("apply cat.png --palette '*.tif' -o out.png", "No file matches"),
        ("apply cat.png -o out.png", "--palette"),
        ("apply cat.png --palette look.json -o out.xcf", "must end in"),
        ("apply cat.png --palette look.json -o missing/out.png", "folder does not exist"),
        ("apply cat.png rocket.png --palette look.json -o out.png", "give a folder"),
        ("apply %04d.png --palette look.json -o out", "No file matches"),
        ("apply cat.png --palette rocket.png --match scene -o out.png", "rocket.png to cat.png"),
        (f"{PLAIN} --mask tall.png", "64 x 96 but cat.png is 96 x 64"),
        (f"{PLAIN} --palette rocket.png", "2 palettes and 0 masks"),
        (f"{PLAIN} --strength 2", "from 0 to 1"),
        (f"{PLAIN} --strength nan", "from 0 to 1"),
        (f"{PLAIN} --weights 0.5,0.5", "one number for each palette"),
        (f"{PLAIN} --weights 1.5", "at most 1"),
        (f"{PLAIN} --keyframe soon=1", "TIME=WEIGHTS"),
        (f"{PLAIN} --frame-rate 0", "frame rate"),
        (f"{PLAIN} --pin '#ff0000'", "two hex colours"),
        (f"{PLAIN} --profile cinema", "neither an ICC file"),
        (f"{PLAIN} --profile mask.png", "not an ICC profile"),
        (f"{PLAIN} --palette-region mask.png", "not a picture"),
        ("apply cat.png --palette rocket.png --target-region 200,0,9,9 -o out.png", "covers none of cat.png"),
        ("fit cat.png look.json --palette rocket.png -o out.json", "look.json"),
        ("fit --palette rocket.png -o out.json", "TARGET"),
        ("fit missing.png --palette look.json -o out.json", "missing.png"),
        ("fit cat.png --palette rocket.png -o out.3dl", ".cube"),
    ],
)
def test_bad_input_gets_one_sentence_and_changes_nothing(refused, line, cause):
    save("tall.png", ramp(64, 96))
    assert cause in refused(line)


@pytest.mark.parametrize(
    "line", ["recolour", "apply", f"{PLAIN} --wrong", f"{PLAIN} --match x", f"{PLAIN} --invert-mask"]
)
def test_bad_usage_gets_one_sentence_and_status_2(refused, line):
    assert refused(line, 2).startswith("Error: ")


@pytest.mark.parametrize("output", ["cat.png", "./rocket.png", "mask.png", "link.png", "."])
def test_an_input_is_never_overwritten_unasked(refused, output):
    Path("link.png").symlink_to("cat.png")
    assert "--overwrite" in refused(f"apply cat.png --palette rocket.png --mask mask.png -o {output}")


def test_a_hald_clut_does_not_overwrite_its_target(refused):
    assert "--overwrite" in refused("fit cat.png --palette rocket.png -o cat.png")


def test_an_input_is_overwritten_when_asked(cli):
    cli(PLAIN)
    cli("apply cat.png --palette look.json -o cat.png --overwrite")
    assert (load("cat.png") == load("out.png")).all()


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "avif", "mp4"])
def test_a_full_disk_leaves_the_old_output(cli, folder, extension):
    save("large.png", photo("astronaut", 256, 256))
    line = f"apply large.png --palette look.json -o out.{extension}"
    cli(line)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        errors = cli(f"{line} --strength 0.5", 1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert errors.startswith(f"Error: Cannot write out.{extension}")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_the_command_leaves_no_partial_file(folder, stop):
    # The second frame is a pipe, which holds the command in mid-write for as long as the test likes.
    os.mkfifo("pipe.png")
    before = set(folder.iterdir())
    line = "apply cat.png pipe.png --palette look.json -o out.mp4"
    with subprocess.Popen(
        [sys.executable, "-m", "colour_transfer", *line.split()],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),  # a shell's background jobs ignore SIGINT
    ) as command:
        with open("pipe.png", "wb"):
            while set(folder.iterdir()) == before and command.poll() is None:
                time.sleep(0.01)
            command.send_signal(stop)
        errors = command.stderr.read()
    assert command.returncode == 130
    assert errors.strip().startswith(b"Error: Interrupted")
    assert set(folder.iterdir()) == before


def test_help_imports_nothing_heavy():
    code = "from colour_transfer.cli.main import *; run(['-h']); run(['apply', '-h']); print(*sys.modules)"
    words = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "--palette" in words
    assert not {"numpy", "numba", "PIL", "av"} & set(words)
