"""The list of places that we have deployed to, so that upgrading and uninstalling reach them all."""

import json
from collections.abc import Iterable
from pathlib import Path

from colour_transfer.common.disk import write_bytes

from .editors import GIMP, KRITA, Editor, find_editors
from .places import record_file

_FORMAT = 1


def known_editors() -> list[Editor]:
    """Those found now, and those of earlier installs whose folders are still there."""
    recorded = [editor for editor in _read() if editor.folder.is_dir()]
    return distinct(find_editors() + recorded)


def distinct(editors: Iterable[Editor]) -> list[Editor]:
    by_folder: dict[tuple[Path, Path | None], Editor] = {}
    for editor in editors:
        by_folder.setdefault((editor.folder.resolve(), editor.kritarc), editor)
    return list(by_folder.values())


def remember(editors: Iterable[Editor]) -> None:
    entries = [
        {"program": editor.program, "folder": editor.folder, "kritarc": editor.kritarc} for editor in editors
    ]
    record_file().parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps({"format": _FORMAT, "editors": entries}, indent=2, default=str)
    write_bytes(record_file(), f"{text}\n".encode())


def _read() -> list[Editor]:
    """A missing or damaged record is an empty one: the next install writes it again."""
    try:
        return [
            Editor(entry["program"], Path(entry["folder"]), entry["kritarc"] and Path(entry["kritarc"]))
            for entry in json.loads(record_file().read_bytes())["editors"]
            if entry["program"] in (GIMP, KRITA)
        ]
    except (OSError, ValueError, LookupError, TypeError):
        return []
