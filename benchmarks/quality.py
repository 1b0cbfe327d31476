"""Scores every variant, and the peers, on a folder of photographs: the tables of docs/method.md.

python -m benchmarks.quality DATA [PART ...]

DATA/aligned/SCENE/ holds input.png, reference.png and reference_aligned.png (Hwang et al.'s scenes).
DATA/photos/ holds unrelated photographs. DATA/authors-results/ holds the authors' own two outputs.
"""

import argparse
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import colour_transfer as ct
from colour_transfer.core.colour.convert import convert
from colour_transfer.core.warp import BASES, SPACES

from . import peers
from .scores import ciede2000, look_scores, psnr, reference_scores

Transfer = Callable[[np.ndarray, np.ndarray], np.ndarray]
Scores = Mapping[str, float]

PEERS: dict[str, Transfer] = {
    "color-matcher MKL": peers.colour_matcher,
    "color-matcher hm-mkl-hm": partial(peers.colour_matcher, method="hm-mkl-hm"),
    "G'MIC transfer_rgb": peers.gmic,
}


def ours(regrain: bool = False, **options: Any) -> Transfer:
    return lambda target, palette: ct.fit(target, palette, **options).apply(target, regrain=regrain)


def read(path: Path, longest: int = 1 << 16) -> np.ndarray:
    with Image.open(path) as file:
        picture = file.convert("RGB")
    picture.thumbnail((longest, longest), Image.Resampling.LANCZOS)
    return np.asarray(picture)


def table(title: str, rows: Mapping[str, Mapping[str, str]]) -> str:
    columns = list(next(iter(rows.values())))
    lines = [
        [title, *columns],
        ["---"] * (len(columns) + 1),
        *([name, *row.values()] for name, row in rows.items()),
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def figure(measure: str, value: float) -> str:
    return f"{value:.3f}" if measure == "SSIM" else f"{value:.2f}"


def summary(cases: Sequence[Scores], aside: Callable[[str, list[float]], float]) -> dict[str, str]:
    """Each measure's mean, with another figure in brackets."""
    values = {measure: [case[measure] for case in cases] for measure in cases[0]}
    return {m: f"{figure(m, float(np.mean(v)))} ({figure(m, aside(m, v))})" for m, v in values.items()}


def standard_error(_: str, values: list[float]) -> float:
    return float(np.std(values, ddof=len(values) > 1) / np.sqrt(len(values)))


def worst(measure: str, values: list[float]) -> float:
    return min(values) if measure == "stability" else max(values)


def scenes(data: Path) -> Iterator[str]:
    """The paper's tables of variants and of scenes."""
    methods = {"unchanged": lambda target, _: target, **PEERS}
    methods |= {"default, aligned": ours(match="aligned"), "default, scene": ours(match="scene")}
    methods |= {"default, colours": ours()}
    for basis in BASES:
        for space in SPACES:
            methods[f"paper, aligned, {basis}, {space}"] = ours(
                preset="paper", match="aligned", basis=basis, space=space
            )
    for clustering in ("kmeans", "mean-shift", "min-variance", "median-cut"):
        methods[f"paper, colours, {clustering}"] = ours(preset="paper", clustering=clustering)

    results: dict[str, dict[str, Scores]] = {name: {} for name in methods}
    for scene in sorted((data / "aligned").iterdir()):
        target, truth, as_shot = (
            read(scene / f"{name}.png") for name in ("input", "reference_aligned", "reference")
        )
        for name, transfer in methods.items():
            result = transfer(target, as_shot if name.endswith("scene") else truth)
            results[name][scene.name] = reference_scores(result, truth)
    yield table(
        "mean (standard error)", {name: summary([*r.values()], standard_error) for name, r in results.items()}
    )
    for measure in ("PSNR", "SSIM", "CIEDE2000"):
        rows = {
            scene: {name: figure(measure, results[name][scene][measure]) for name in methods}
            for scene in results["unchanged"]
        }
        yield table(measure, rows)


def unrelated_pairs(data: Path) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each photograph takes the colours of the next but one and of the fifth after it, by name."""
    photos = [read(path, 480) for path in sorted((data / "photos").iterdir())]
    return [
        (photo, photos[(index + step) % len(photos)]) for index, photo in enumerate(photos) for step in (2, 5)
    ]


def looks(data: Path) -> Iterator[str]:
    pairs = unrelated_pairs(data)
    methods = {
        **PEERS,
        "paper": ours(preset="paper"),
        "default": ours(),
        "default, regrain": ours(regrain=True),
    }
    methods |= {f"smoothness {value}": ours(smoothness=value) for value in (0, 1)}
    methods |= {
        f"{b}, {s}": ours(basis=b, space=s) for s in SPACES for b in BASES if (b, s) != ("tps", "rgb")
    }

    def trimmed(picture: np.ndarray) -> np.ndarray:
        return picture[len(picture) // 50 :, picture.shape[1] // 50 :]

    def scores(transfer: Transfer, target: np.ndarray, palette: np.ndarray) -> Scores:
        result, again = transfer(target, palette), transfer(trimmed(target), trimmed(palette))
        return {**look_scores(target, palette, result), "stability": psnr(trimmed(result), again)}

    rows = {
        name: summary([scores(transfer, *pair) for pair in pairs], worst)
        for name, transfer in methods.items()
    }
    yield table("mean (worst)", rows)


def profiles(data: Path) -> Iterator[str]:
    """Both pictures stored in another profile, against the result in 8-bit sRGB."""

    def scores(profile: str, dtype: type, target: np.ndarray, palette: np.ndarray) -> Scores:
        look, peak = ct.fit(target, palette), np.iinfo(dtype).max
        ours, theirs = (
            np.rint(convert(p, None, profile).clip(0, 1) * peak).astype(dtype) for p in (target, palette)
        )
        looks = {
            "saved look": look,
            "fitted again": ct.fit(ours, theirs, profile=profile, palette_profile=profile),
        }
        results = {
            name: convert(each.apply(ours, profile=profile), profile, None) for name, each in looks.items()
        }
        return {name: ciede2000(result.clip(0, 1), look.apply(target)) for name, result in results.items()}

    pairs = unrelated_pairs(data)
    formats: list[tuple[str, type]] = [(name, np.uint16) for name in ("linear-srgb", "adobe-rgb", "prophoto")]
    formats += [(name, np.uint8) for name in ("display-p3", "adobe-rgb", "prophoto")]
    rows = {
        f"{profile}, {np.iinfo(dtype).bits}-bit": summary(
            [scores(profile, dtype, *pair) for pair in pairs], worst
        )
        for profile, dtype in formats
    }
    yield table("CIEDE2000, mean (worst)", rows)


def robustness(data: Path) -> Iterator[str]:
    """Wrong pairs, on the playground scene."""
    target, truth = (
        read(data / "aligned" / "playground" / f"{name}.png") for name in ("input", "reference_aligned")
    )
    random = np.random.default_rng(0)
    wrong = random.random((*truth.shape[:2], 1)) < 0.3
    references = {
        "clean": truth,
        "30 % random": np.where(wrong, random.integers(0, 256, truth.shape, np.uint8), truth),
        "15 px right": np.roll(truth, 15, axis=1),
        "15 px left": np.roll(truth, -15, axis=1),
    }
    rows = {
        preset: {
            name: f"{psnr(ours(preset=preset, match='aligned')(target, reference), truth):.2f}"
            for name, reference in references.items()
        }
        for preset in ("default", "paper")
    }
    yield table("PSNR", rows)


def authors(data: Path) -> Iterator[str]:
    """How near the paper preset comes to what the authors' own code made."""
    cases = {
        "parrot-2_to_parrot-1": ("photos/parrot-2.jpg", "photos/parrot-1.jpg", "colours"),
        "playground": ("aligned/playground/input.png", "aligned/playground/reference_aligned.png", "aligned"),
    }
    rows = {}
    for name, (target, palette, match) in cases.items():
        result = ours(preset="paper", match=match)(read(data / target), read(data / palette))
        rows[name] = {"PSNR": f"{psnr(result, read(data / 'authors-results' / f'{name}.png')):.1f}"}
    yield table("the authors' output", rows)


PARTS = {part.__name__: part for part in (looks, scenes, profiles, robustness, authors)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    for part in arguments.parts or PARTS:
        for text in PARTS[part](arguments.data):
            print(text, flush=True)


if __name__ == "__main__":
    main()
