"""What the quality benchmarks share: the methods, the pictures and the tables."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import colour_transfer as ct

from . import peers
from .scores import look_scores, psnr

Transfer = Callable[[np.ndarray, np.ndarray], np.ndarray]
Scores = Mapping[str, float]
Measures = Callable[[np.ndarray, np.ndarray, np.ndarray], dict[str, float]]  # of target, palette and result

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


def trimmed(picture: np.ndarray) -> np.ndarray:
    return picture[len(picture) // 50 :, picture.shape[1] // 50 :]


def stability(transfer: Transfer, target: np.ndarray, palette: np.ndarray, result: np.ndarray) -> float:
    return psnr(trimmed(result), transfer(trimmed(target), trimmed(palette)))


def judge(transfer: Transfer, target: np.ndarray, palette: np.ndarray, *more: Measures) -> Scores:
    result = transfer(target, palette)
    scores: dict[str, float] = {}
    for measures in (*more, look_scores):
        scores |= measures(target, palette, result)
    return {**scores, "stability": stability(transfer, target, palette, result)}
