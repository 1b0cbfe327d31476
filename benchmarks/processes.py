"""The command and the engine as real processes."""

import importlib
import itertools
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np
import psutil
from PIL import Image

from colour_transfer.client.engine import Engine
from colour_transfer.client.pipeline import Pipeline
from colour_transfer.client.pixels import LookData, PaletteSource, Pixels
from colour_transfer.server.control import stop_engine

from . import peers
from .photographs import gradient, photograph
from .timing import Row, race, run, run_watched

COMMAND = (sys.executable, "-m", "colour_transfer")
_PREVIEW = (900, 600)  # larger than either editor's


def command(folder: Path) -> Iterator[Row]:
    Image.fromarray(photograph("astronaut")).save(folder / "target.png")
    Image.fromarray(photograph("coffee")).save(folder / "palette.png")
    apply = (*COMMAND, "apply", "target.png", "--palette", "palette.png", "-o", "ours.png")
    ours, theirs = race(partial(run, folder, apply), partial(run, folder, peers.GMIC), rounds=3)
    memory = "peak {:.0f} MB against {:.0f}".format(
        *(run_watched(folder, each)[1] for each in (apply, peers.GMIC))
    )
    yield Row("whole command, PNG to PNG", ours, "G'MIC transfer_rgb", theirs, memory)
    yield Row("`--help`", race(partial(run, folder, (*COMMAND, "--help")))[0])
    yield _largest_jpeg(folder)


def _largest_jpeg(folder: Path) -> Row:
    pixels = np.tile(photograph("astronaut", (4000, 3000)), (4, 5, 1))
    (folder / "large.jpg").write_bytes(imagecodecs.jpeg8_encode(pixels, 92))
    megabytes = pixels.nbytes / 1e6
    del pixels
    seconds, peak = run_watched(
        folder, (*COMMAND, "apply", "large.jpg", "--palette", "palette.png", "-o", "out.jpg")
    )
    note = f"peak {peak:.0f} MB, {peak / megabytes:.1f} times its pixels"
    return Row("whole command, 240 MP JPEG to JPEG", seconds, note=note)


def engine(folder: Path) -> Iterator[Row]:
    with importlib.import_module("tests.server.homes").private_home(folder / "engine"), Engine() as client:
        (start,) = race(_first_pixel, rounds=5, before=stop_engine)
        yield Row("engine start, to its first recoloured pixel", start)

        target, mask = _pixels(photograph("astronaut", _PREVIEW)), _pixels(gradient(_PREVIEW))
        looks = client.fit(
            target, [PaletteSource(_pixels(photograph(name))) for name in ("coffee", "rocket")]
        )
        fits, strengths = client.status()["fits"], itertools.cycle(np.linspace(0.1, 1, 99).tolist())
        (seconds,) = race(lambda: client.recolour(target, looks, [mask], next(strengths), display=True))
        note = f"{client.status()['fits'] - fits} new fits"
        yield Row("preview at 900 x 600, two palettes and a mask", seconds, note=note)

        process = psutil.Process(client.status()["pid"])
        small, large = (partial(_stream, looks, megapixels, process) for megapixels in (24, 240))
        note = f"engine peaks at {large():.0f} MB against {small():.0f}"
        short, long = race(small, large, rounds=3)
        yield Row("240 MP in strips through the socket", long, "24 MP", short, note)

        def four_clients() -> None:
            with ThreadPoolExecutor(4) as pool:
                list(pool.map(lambda _: _stream(looks, 24, process), range(4)))

        together, in_turn = race(four_clients, lambda: _stream(looks, 96, process), rounds=3)
        yield Row("four clients at once, 24 MP each", together, "one client, 96 MP", in_turn)


def _pixels(array: np.ndarray) -> Pixels:
    return Pixels(array.shape[1], array.shape[0], "u8", "Y" if array.ndim == 2 else "RGB", array.tobytes())


def _first_pixel() -> None:
    with Engine() as client:
        pixel = Pixels(1, 1, "u8", "RGB", b"abc")
        client.recolour(pixel, client.fit(pixel, [PaletteSource(colours=["#804020"])]))


def _stream(looks: list[LookData], megapixels: int, process: psutil.Process) -> float:
    """The engine's peak resident megabytes meanwhile."""
    strip = _pixels(photograph("astronaut", (4000, 250))), [_pixels(gradient((4000, 250)))]
    with Pipeline(looks) as pipeline:
        return max(process.memory_info().rss for _ in pipeline.map([strip] * megapixels)) / 1e6
