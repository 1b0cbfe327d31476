"""A fitted colour map, its stored form, and interpolation in theta."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from ..common.errors import ColourTransferError
from .warp import AFFINE_TERMS, BASES, SPACES, Basis, Warp, Warps

FORMAT = "colour-transfer-look"
VERSION = 1
MAX_WARPS = 64
MAX_COLOURS = 64
MAX_NAME = 1000
# Far above any fitted coefficient, and low enough that float32 sums stay finite.
MAX_NUMBER = 1e9


@dataclass(frozen=True)
class Look:
    """The sum of its warps' displacements: one warp, unless unlike looks were interpolated.

    `colours` are the palette's main colours as "#rrggbb", dark to light.
    """

    warps: Warps = ()
    colours: tuple[str, ...] = ()
    name: str = ""

    @classmethod
    def identity(cls) -> Self:
        """The look that changes nothing."""
        return cls()

    def named(self, name: str) -> Self:
        """A copy with this name, which becomes the title of an exported LUT."""
        # File names can hold lone surrogates, which no encoder accepts.
        return replace(self, name=name[:MAX_NAME].encode("utf-8", "replace").decode())

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON or msgpack."""
        return {
            "format": FORMAT,
            "version": VERSION,
            "name": self.name,
            "colours": list(self.colours),
            "warps": [_write_warp(warp) for warp in self.warps],
        }

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """The inverse of `to_dict`. Anything else is a ColourTransferError."""
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise ColourTransferError("This is not a Colour Transfer look.")
        version = data.get("version")
        if type(version) is not int or version < 1:
            raise _damaged("version")
        if version > VERSION:
            raise ColourTransferError(
                f"The look has format version {version}: upgrade Colour Transfer to open it."
            )
        name, colours, warps = data.get("name", ""), data.get("colours", []), data.get("warps")
        if not isinstance(name, str):
            raise _damaged("name")
        if not _is_list(colours, MAX_COLOURS) or not all(map(_is_hex, colours)):
            raise _damaged("colours")
        if not _is_list(warps, MAX_WARPS):
            raise _damaged("warps")
        return cls(tuple(map(_read_warp, warps or ())), tuple(colours)).named(name)


def interpolate(looks: Sequence[Look], weights: Sequence[float]) -> Look:
    """The weighted mean of the looks' theta. What the weights leave of 1 goes to the identity."""
    if len(looks) != len(weights):
        raise ColourTransferError(f"{len(looks)} looks need {len(looks)} weights, not {len(weights)}.")
    if not all(isinstance(weight, Real) and weight >= 0 for weight in weights) or sum(weights) > 1 + 1e-6:
        raise ColourTransferError("The weights must be numbers, none negative, that add up to at most 1.")
    used = [(look, float(weight)) for look, weight in zip(looks, weights, strict=True) if weight > 0]
    colours = [colour for look, _ in used for colour in look.colours[:: len(used)]]
    colours.sort(key=lambda colour: sum(bytes.fromhex(colour[1:])))
    warps = sum_warps([(weight, look.warps) for look, weight in used])
    return Look(warps, tuple(colours[:MAX_COLOURS])).named(
        " + ".join(look.name for look, _ in used if look.name)
    )


def sum_warps(terms: Sequence[tuple[float, Warps]]) -> Warps:
    """A weighted sum, with one warp for each basis."""
    sums: dict[Basis, np.ndarray] = {}
    for weight, warps in terms:
        for warp in warps:
            sums[warp.basis] = sums.get(warp.basis, 0) + weight * warp.theta
    if len(sums) > MAX_WARPS:
        raise ColourTransferError(f"At most {MAX_WARPS} different kinds of look can be combined.")
    return tuple(Warp.of(basis, theta) for basis, theta in sums.items())


def _write_warp(warp: Warp) -> dict[str, Any]:
    return {
        "space": warp.basis.space,
        "basis": warp.basis.kind,
        "epsilon": warp.basis.epsilon,
        "offset": warp.theta[0].tolist(),
        "linear": warp.theta[1:AFFINE_TERMS].tolist(),
        "weights": warp.theta[AFFINE_TERMS:].tolist(),
    }


def _read_warp(data: Any) -> Warp:
    if not isinstance(data, dict):
        raise _damaged("warps")
    for key, allowed in (("space", SPACES), ("basis", BASES)):
        if data.get(key) not in allowed:
            raise _damaged(key)
    if not _is_number(data.get("epsilon")) or not 0 <= data["epsilon"] <= 1000:
        raise _damaged("epsilon")
    parts = {
        "offset": ([data.get("offset")], 1),
        "linear": (data.get("linear"), 3),
        "weights": (data.get("weights"), 125),
    }
    theta: list[Any] = []
    for key, (rows, count) in parts.items():
        if not isinstance(rows, list | tuple) or len(rows) != count or not all(map(_is_triple, rows)):
            raise _damaged(key)
        theta.extend(rows)
    return Warp.of(Basis(data["space"], data["basis"], float(data["epsilon"])), np.array(theta, float))


def _is_list(value: Any, longest: int) -> bool:
    return isinstance(value, list | tuple) and len(value) <= longest


def _is_hex(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch("#[0-9a-fA-F]{6}", value) is not None


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= MAX_NUMBER


def _is_triple(row: Any) -> bool:
    return isinstance(row, list | tuple) and len(row) == 3 and all(map(_is_number, row))


def _damaged(key: str) -> ColourTransferError:
    return ColourTransferError(f'The look is damaged: its "{key}" entry is missing or not valid.')
