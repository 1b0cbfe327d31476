"""Weights that mix palettes: fixed, or moving between keyframes."""

import re
from typing import NamedTuple

import numpy as np

from ..common.errors import ColourTransferError
from ..core.masks.stacking import Mask, coverage
from ..files.video.frames import Moment

NUMBER = r"\d{1,9}(?:\.\d*)?|\.\d+"
TIME = re.compile(rf"(?:(?:(\d{{1,9}}):)?(\d{{1,9}}):)?({NUMBER})s?|({NUMBER})([f%])")


class Keyframe(NamedTuple):
    amount: float
    unit: str  # "s", "f" or "%"
    weights: list[float]

    def seconds(self, moment: Moment) -> float:
        timeline = moment.timeline
        if self.unit == "s":
            return self.amount
        if self.unit == "%":
            return timeline[-1] * self.amount / 100
        last = len(timeline) - 1
        if self.amount <= last:
            return timeline[round(self.amount)]
        return self.amount * (timeline[-1] / last if last else 1)


def parse_weights(text: str, counts: set[int]) -> list[float]:
    """With semicolons between them, or only one, they may have decimal commas."""
    decimal_commas = ";" in text or (counts == {1} and re.fullmatch(r"0,\d+", text.strip()))
    words = [
        word.strip() for word in (text.replace(",", ".").split(";") if decimal_commas else text.split(","))
    ]
    valid = all(re.fullmatch(rf"(?:{NUMBER})%?", word) for word in words)
    weights = (
        [float(word.rstrip("%")) / (100 if word.endswith("%") else 1) for word in words] if valid else []
    )
    if not valid or sum(weights) > 1 + 1e-6:
        raise ColourTransferError(
            f"The weights {text!r} must be numbers from 0 to 1 that add up to at most 1."
        )
    if len(words) not in counts:
        raise ColourTransferError(
            f"The weights {text!r} must be one number for each palette, {max(counts)} in all."
        )
    return weights


def parse_keyframes(texts: tuple[str, ...], palettes: int) -> list[Keyframe]:
    keyframes = []
    for text in texts:
        time, equals, weights = text.partition("=")
        match = TIME.fullmatch(time.strip())
        if not equals or not match:
            raise ColourTransferError(
                f"The keyframe {text!r} must be TIME=WEIGHTS, with a time such as 2.5, 1:30, 48f or 50%."
            )
        hours, minutes, seconds, amount = (float(part or 0) for part in match.groups()[:4])
        amount += (hours * 60 + minutes) * 60 + seconds
        keyframes.append(Keyframe(amount, match[5] or "s", parse_weights(weights, {1, palettes})))
    if len({len(keyframe.weights) for keyframe in keyframes}) > 1:
        raise ColourTransferError("Every keyframe must have the same number of weights.")
    return keyframes


def weights_at(keyframes: list[Keyframe], moment: Moment) -> list[float]:
    """Linear between keyframes, and held before the first and after the last."""
    ordered = sorted(keyframes, key=lambda keyframe: keyframe.seconds(moment))
    times = [keyframe.seconds(moment) for keyframe in ordered]
    tracks = zip(*(keyframe.weights for keyframe in ordered), strict=True)
    return [min(float(np.interp(moment.seconds, times, track)), 1.0) for track in tracks]


def stack_for_mix(weights: list[float], mask: np.ndarray | None) -> list[Mask]:
    """The stacked masks that give each palette its weight, wherever `mask` shows the mix."""
    shown = np.float32(1) if mask is None else coverage(mask)
    stack: list[Mask] = []
    for index, weight in enumerate(weights):
        share = np.minimum(shown * weight / np.maximum(1 - shown * sum(weights[:index]), 1e-6), 1)
        stack.append(float(share) if mask is None else share)
    return stack
