"""Sends one private engine 5,000 mixed requests from four clients, and checks every reply and its memory.

python benchmarks/soak.py [--requests N] [--tcp]
"""

import argparse
import contextlib
import io
import os
import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import psutil
from PIL import Image
from skimage import data

from colour_transfer.client.engine import Engine
from colour_transfer.client.folders import HOME_VARIABLE
from colour_transfer.client.pipeline import Pipeline
from colour_transfer.client.pixels import Mask, PaletteSource, Pixels
from colour_transfer.common.errors import ColourTransferError
from colour_transfer.core.colour.convert import to_srgb8
from colour_transfer.core.fit.fitting import Sample, fit
from colour_transfer.core.look import Look
from colour_transfer.core.recolour.blend import blend
from colour_transfer.files.luts import encode_lut
from colour_transfer.server.control import engine_status, start_engine, stop_engine
from colour_transfer.server.rasters import DTYPES

CLIENTS = 4
ALLOWED_GROWTH = 0.1  # from the second fifth of the run, by when the caches are full, to the last
SHARES = {"recolour": 40, "preview": 25, "strips": 5, "new_fit": 8, "old_fit": 8, "export": 3}
SHARES |= {"coverage": 4, "bad_request": 5, "reconnect": 2}


def as_pixels(array: np.ndarray, profile: str | None = None) -> Pixels:
    depth = next(name for name, dtype in DTYPES.items() if dtype == array.dtype)
    height, width = array.shape[:2]
    return Pixels(width, height, depth, "Y" if array.ndim == 2 else "RGB", array.tobytes(), profile)


class Client:
    """Each of SHARES is a method that makes a random request and says whether the reply was right."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.engine = Engine()
        self.photos = [data.astronaut(), data.coffee(), data.chelsea(), data.rocket()]
        self.fitted: list[tuple[Pixels, PaletteSource, Look]] = []

    def crop(self) -> np.ndarray:
        top, left, height, width = (self.random.randint(40, 150) for _ in range(4))
        return self.random.choice(self.photos)[top : top + height, left : left + width]

    def new_fit(self) -> bool:
        target, palette, file = self.crop(), self.crop(), io.BytesIO()
        Image.fromarray(palette).save(file, "PNG")
        source = self.random.choice([PaletteSource(as_pixels(palette)), PaletteSource(file=file.getvalue())])
        look = fit(Sample(target), Sample(palette))
        self.fitted = [*self.fitted[-2:], (as_pixels(target), source, look)]
        return self.engine.fit(as_pixels(target), [source]) == [look.to_dict()]

    def old_fit(self) -> bool:
        target, source, look = self.random.choice(self.fitted)
        return self.engine.fit(target, [source]) == [look.to_dict()]

    def recolour(self, display: bool = False) -> bool:
        crop, strength = self.crop(), self.random.random()
        floats = [(crop / 255).astype(dtype) for dtype in (np.float16, np.float32)]
        picture = self.random.choice([crop, crop.astype(np.uint16) * 257, *floats])
        profile = None if picture is crop else self.random.choice([None, "linear-srgb", "adobe-rgb"])
        looks, mask = [self.random.choice(self.fitted)[2] for _ in range(2)], crop[..., 1]
        wanted = blend(picture, looks, [mask], strength, profile=profile)
        sent = as_pixels(picture, profile), [look.to_dict() for look in looks], [as_pixels(mask)]
        result = self.engine.recolour(*sent, strength, display=display)
        return result == (to_srgb8(wanted, profile) if display else wanted).tobytes()

    def preview(self) -> bool:
        return self.recolour(display=True)

    def strips(self) -> bool:
        picture, look = self.random.choice(self.photos), self.fitted[-1][2]
        with Pipeline([look.to_dict()]) as pipeline:
            results = pipeline.map((as_pixels(strip), []) for strip in np.array_split(picture, 5))
            return b"".join(results) == blend(picture, [look]).tobytes()

    def export(self) -> bool:
        look = self.fitted[-1][2]
        return self.engine.export(look.to_dict(), "cube", 17) == encode_lut(look, "cube", 17)

    def coverage(self) -> bool:
        grey = self.crop()[..., 0]
        return self.engine.coverage(Mask(as_pixels(grey), invert=True)) == as_pixels(255 - grey)

    def bad_request(self) -> bool:
        try:
            self.engine.fit(
                as_pixels(self.crop()), [PaletteSource(file=b"\x89PNG\r\n\x1a\n", name="cut.png")]
            )
        except ColourTransferError as error:
            return "cut.png" in str(error)
        return False

    def reconnect(self) -> bool:
        self.engine.close()
        return self.old_fit()


def run_client(seed: int, count: int, engine_pid: int) -> tuple[Counter[str], list[int]]:
    """The wrong replies by kind, and the engine's memory after each request."""
    client, engine, memory = Client(seed), psutil.Process(engine_pid), []
    wrong: Counter[str] = Counter()
    with contextlib.closing(client.engine):
        for kind in ["new_fit", *client.random.choices(list(SHARES), list(SHARES.values()), k=count - 1)]:
            if not getattr(client, kind)():
                wrong[kind] += 1
            memory.append(engine.memory_info().rss)
    return wrong, memory


def soak(requests: int, tcp: bool) -> bool:
    pid, count = start_engine(keep_running=True, tcp=tcp)["pid"], requests // CLIENTS
    with ProcessPoolExecutor(CLIENTS, get_context("spawn")) as pool:
        outcomes = list(pool.map(run_client, range(CLIENTS), [count] * CLIENTS, [pid] * CLIENTS))
    status = engine_status() or {}
    wrong = sum((wrong for wrong, _ in outcomes), Counter[str]())
    memory = np.array([sizes for _, sizes in outcomes])
    fifths = [float(np.median(part)) for part in np.array_split(memory, 5, axis=1)]
    growth = fifths[-1] / fifths[1] - 1
    print(f"{count * CLIENTS} jobs, {status.get('requests')} requests, {status.get('fits')} fits")
    print(f"wrong replies: {dict(wrong) or 'none'}")
    print(f"same engine throughout: {status.get('pid') == pid}")
    print("engine memory by fifths, MB:", *(round(size / 1e6) for size in fifths), f"({growth:+.1%})")
    return not wrong and status.get("pid") == pid and growth <= ALLOWED_GROWTH


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=5000)
    parser.add_argument("--tcp", action="store_true", help="use the transport of Windows")
    arguments = parser.parse_args()
    if arguments.requests < 5 * CLIENTS:
        parser.error(f"--requests must be at least {5 * CLIENTS}")
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        try:
            passed = soak(arguments.requests, arguments.tcp)
        finally:
            stop_engine()
    print("passed" if passed else "FAILED")
    sys.exit(not passed)


if __name__ == "__main__":
    main()
