"""Reading Krita's settings file, and changing our one line in it.

It is KConfig's format, which configparser can neither read nor write back as it was, so we work on lines.
"""

from __future__ import annotations

import os
import re
from pathlib import Path

from colour_transfer.common.disk import write_bytes

from .deploy import KRITA_PLUGIN

_GROUP = b"[python]"
_KEY = f"enable_{KRITA_PLUGIN}".encode()
_ESCAPES = {b"s": b" ", b"t": b"\t", b"n": b"\n", b"r": b"\r"}


def is_enabled(kritarc: Path) -> bool:
    return _value(kritarc, _GROUP, _KEY) in (b"true", b"on", b"yes", b"1")


def resource_folder(kritarc: Path) -> Path | None:
    """The folder that holds pykrita, if Krita has noted one: the user can move it."""
    value = _value(kritarc, b"", b"ResourceDirectory")
    if not value:
        return None
    folder = Path(os.path.expandvars(_unescape(value).decode("utf-8", "surrogateescape")))
    return folder if folder.is_absolute() else None


def enable(kritarc: Path) -> None:
    """Tick the docker in Krita's plug-in manager. Every other byte stays as it is."""
    if is_enabled(kritarc):
        return
    lines = _read(kritarc)
    ending = b"\r" if lines[0].endswith(b"\r") else b""
    setting = _KEY + b"=true" + ending
    headers = [number for number, line in enumerate(lines) if _bare(line) == _GROUP]
    if ours := _find(lines, _GROUP, _KEY):
        lines[ours[-1]] = setting
    elif headers:
        lines.insert(headers[0] + 1, setting)
    else:
        end = len(lines) if lines[-1] else len(lines) - 1
        lines[end:end] = [_GROUP + ending, setting]
    _write(kritarc, lines)


def forget(kritarc: Path) -> None:
    """Take our line out again, and its group's heading if nothing else stands under it."""
    lines = _read(kritarc)
    ours = _find(lines, _GROUP, _KEY)
    for number in reversed(ours):
        del lines[number]
        following = next((_bare(line) for line in lines[number:] if _bare(line)), b"[")
        if _bare(lines[number - 1]) == _GROUP and following.startswith(b"["):
            del lines[number - 1]
    if ours:
        _write(kritarc, lines)


def _value(kritarc: Path, group: bytes, key: bytes) -> bytes | None:
    lines = _read(kritarc)
    found = _find(lines, group, key)
    return lines[found[-1]].partition(b"=")[2].strip() if found else None


def _find(lines: list[bytes], group: bytes, key: bytes) -> list[int]:
    """The lines that set `key`, with or without a marker such as [$e]. The last one counts."""
    found, current = [], b""
    for number, line in enumerate(map(_bare, lines)):
        if line.startswith(b"["):
            current = line
        elif current == group and re.match(re.escape(key) + rb"(\[\$\w+\])?\s*=", line):
            found.append(number)
    return found


def _bare(line: bytes) -> bytes:
    return line.removeprefix(b"\xef\xbb\xbf").strip()


def _unescape(value: bytes) -> bytes:
    def plain(match: re.Match[bytes]) -> bytes:
        return bytes.fromhex(match[1].decode()) if match[1] else _ESCAPES.get(match[2], match[2])

    return re.sub(rb"\\(?:x([0-9a-fA-F]{2})|(.))", plain, value)


def _read(kritarc: Path) -> list[bytes]:
    return (kritarc.read_bytes() if kritarc.is_file() else b"").split(b"\n")


def _write(kritarc: Path, lines: list[bytes]) -> None:
    kritarc.parent.mkdir(parents=True, exist_ok=True)
    write_bytes(kritarc, b"\n".join(lines))
