"""Checking the shape of what a client sent."""

import typing
from types import SimpleNamespace
from typing import Any

from ..common.errors import ColourTransferError

Binary = bytes | memoryview  # msgpack's own bin, or an attachment

_KIND_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    bytes: "bytes",
    list: "a list",
    dict: "a map",
}


def read_fields(value: object, what: str, /, **kinds: Any) -> SimpleNamespace:
    """The map's fields as attributes. A field whose kind admits None may be left out."""
    if not isinstance(value, dict):
        raise ColourTransferError(f"{what} must be a map.")
    for name in value:
        if name not in kinds:
            raise ColourTransferError(f"{what} has no field {repr(name)[:40]}; it has {', '.join(kinds)}.")
    for name, kind in kinds.items():
        allowed = typing.get_args(kind) or (kind,)
        if kind is not object and type(value.get(name)) not in allowed:  # isinstance takes True for an int
            wanted = " or ".join(_KIND_NAMES[one] for one in allowed if one in _KIND_NAMES)
            raise ColourTransferError(f"{what} needs {wanted} as its {name}.")
    return SimpleNamespace(**{name: value.get(name) for name in kinds})


def check_count(items: Any, most: int, what: str) -> None:
    if len(items) > most:
        raise ColourTransferError(f"The engine takes at most {most:,} {what}, not {len(items):,}.")
