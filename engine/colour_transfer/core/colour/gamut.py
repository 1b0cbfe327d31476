"""Keeps colours within the range that the pictures themselves use."""

import numpy as np

from .convert import from_space


def gamut_of(*colours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and highest level of each channel: sRGB, widened to hold these working-space colours."""
    together = np.vstack([*colours, np.zeros(3), np.full(3, 255)])
    return together.min(axis=0), together.max(axis=0)


def lab_within_gamut(lab: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Working-space colours of the same lightness and hue, with chroma reduced until they fit."""
    grey = np.clip(lab, 0, 100) * (1, 0, 0)
    chroma = lab * (0, 1, 1)
    kept = np.zeros((len(lab), 1))
    for step in 0.5 ** np.arange(10):
        trial = np.minimum(kept + step, 1)
        levels = from_space(grey + trial * chroma, "lab")
        kept = np.where(
            ((levels >= low - 0.01) & (levels <= high + 0.01)).all(axis=1, keepdims=True), trial, kept
        )
    return from_space(grey + kept * chroma, "lab")
