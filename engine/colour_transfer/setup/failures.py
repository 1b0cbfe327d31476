"""From what uv or the system said to a cause and a cure that an artist can follow."""

from __future__ import annotations

import re
from pathlib import Path

from ..common.errors import ColourTransferError
from .sources import Sources, host_of

_FULL = r"no space left|not enough space|disk quota|os error (28|112)\b"
_IN_USE = r"os error (5|32)\)|winerror (5|32)\]"  # how Windows refuses to replace a running program
_ALTERED = r"hash mismatch"
_NO_BUILD = r"no wheels with a matching|no usable wheels"
_CERTIFICATE = r"certificate|unknownissuer"
_PROXY = r"tunnel|proxy auth"
_REFUSED = r"(?:http error |status \w+ error \()([45]\d\d)"
_NOT_THERE = r"not found in the (package registry|provided)|there is no version of"
_UNREACHABLE = (
    r"urlopen error|error sending request|dns error|timed out|timeout|connection|failed to (fetch|download)"
    r"|incompleteread"
)


def explained(reason: str, sources: Sources, server: str, folder: Path) -> ColourTransferError:
    """`server` is what was being downloaded from, and `folder` where to."""

    def says(pattern: str) -> re.Match[str] | None:
        return re.search(pattern, reason, re.IGNORECASE)

    proxy = sources.proxies.get("https") or sources.proxies.get("http")
    refusal = says(_REFUSED)
    if says(_FULL):
        sentence = f"The disk that holds {folder} is full. Free some space and try again."
    elif says(_IN_USE):
        sentence = f"A file in {folder} is in use. Close your other editors and try again."
    elif says(_ALTERED):
        sentence = (
            f"A file from {server} is not the one that we tested, so it was not used. "
            "Try again, on another network if you can."
        )
    elif says(_NO_BUILD):
        sentence = "A package has no build for this version of your system; a system update may cure that."
    elif says(_CERTIFICATE):
        sentence = (
            f"This computer does not trust the certificate of {server}. Check its date and time; at work or "
            "school, ask for the network's certificate to be installed, or try another network."
        )
    elif proxy and (says(_PROXY) or (refusal[1] in ("407", "502") if refusal else says(_UNREACHABLE))):
        sentence = (
            f"Cannot reach {server} through the proxy {host_of(proxy)}. "
            "Check the proxy's address and password in your network settings, and try again."
        )
    elif refusal:
        sentence = f"{server} refused the download (error {refusal[1]}). Try later, or on another network."
    elif says(_NOT_THERE):
        sentence = f"{server} lacks a package that we need. If it is a mirror, ask for it to be updated."
    elif says(_UNREACHABLE):
        sentence = (
            f"Cannot reach {server}. Check that you are online and try again. "
            "If your network needs a proxy, enter it in the system's network settings first."
        )
    else:
        last = " ".join(line.strip() for line in reason.strip().splitlines()[-3:])
        sentence = f"Setting up failed: {without_passwords(last)[-400:].rstrip('.') or 'no reason given'}."
    return ColourTransferError(sentence)


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/\s]*@", "://", text)


def megabytes(size: int) -> str:
    return f"{max(round(size / 1e6), 1)} MB"
