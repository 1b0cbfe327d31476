"""Downloading one locked wheel with the standard library. It is how uv arrives; uv fetches the rest."""

from __future__ import annotations

import base64
import hashlib
import html
import os
import re
import urllib.request
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from ..common.errors import ColourTransferError
from .job import Job
from .lock import Pin
from .sources import Sources, host_of, system_certificates

_PATIENCE_SECONDS = 60
_CHUNK = 1 << 18
_PARTIAL_CONTENT = 206


class Fetcher:
    """Network faults come as they are: an OSError or an HTTPException."""

    def __init__(self, job: Job, sources: Sources, index: str | None) -> None:
        self._job, self._sources, self._index = job, sources, index

    def addresses(self, pin: Pin) -> list[str]:
        """Of the pin's wheels, those that the index vouches for first. Only the download's hash is proof."""
        pages = self._sources.links or [f"{str(self._index).rstrip('/')}/{pin.name}/"]
        start = f"{pin.name}-{pin.version}-".replace("_", "-")
        vouched, unknown = [], []
        for link in (link for page in pages for link in self._links(page)):
            address, fragment = urldefrag(link)
            name = unquote(urlsplit(address).path.rpartition("/")[2]).lower().replace("_", "-")
            if name.startswith(start) and name.endswith(".whl"):
                if not fragment.startswith("sha256="):
                    unknown.append(address)
                elif fragment.partition("=")[2] in pin.hashes:
                    vouched.append(address)
        return vouched + unknown

    def download(self, pin: Pin, address: str, path: Path) -> None:
        """Goes on from whatever an earlier attempt left."""
        part = path.with_name(f"{path.name}.part")
        part.touch()
        if _digest(part) not in pin.hashes:
            self._append(address, part, pin.size)
        if _digest(part) not in pin.hashes:
            part.unlink()
            raise OSError(f"hash mismatch for {pin.name}")
        part.replace(path)

    def _append(self, address: str, part: Path, size: int) -> None:
        have = part.stat().st_size
        headers = {"Range": f"bytes={have}-"} if 0 < have < size else {}
        response = self._job.wait_for(lambda: self._open(address, headers))
        with open(part, "ab" if response.getcode() == _PARTIAL_CONTENT else "wb") as file:
            end = file.tell() + int(response.headers.get("Content-Length") or 0)
            while chunk := self._job.wait_for(lambda: response.read(_CHUNK)):
                file.write(chunk)
                self._job.fraction = min(file.tell() / size, 1)
            response.close()  # only now: on Cancel it would wait for the read that was left behind
            if file.tell() < end:
                raise OSError("the connection broke")

    def _links(self, page: str) -> list[str]:
        if page.startswith("file:"):
            folder = Path(urllib.request.url2pathname(urlsplit(page).path))
            if (folder / "index.html").is_file():
                page = (folder / "index.html").as_uri()
            elif folder.is_dir():
                return [path.as_uri() for path in folder.iterdir()]

        def read() -> list[str]:
            with self._open(page, {"Accept": "text/html"}) as response:
                found = re.findall(r"""href=["']([^"']+)""", response.read().decode("utf-8", "replace"))
                return [urljoin(response.geturl(), html.unescape(link)) for link in found]

        return self._job.wait_for(read)

    def _open(self, address: str, headers: dict[str, str]) -> Any:
        request = urllib.request.Request(re.sub(r"://[^/]*@", "://", address, count=1), headers=headers)
        for known in map(urlsplit, (*self._sources.links, self._index or "", address)):
            if known.username and host_of(known.geturl()) == host_of(address):
                secret = base64.b64encode(unquote(f"{known.username}:{known.password or ''}").encode())
                request.add_unredirected_header("Authorization", f"Basic {secret.decode()}")
        handlers: list[Any] = [urllib.request.ProxyHandler(self._sources.proxies)]
        if address.startswith("https:"):
            context = self._tls(host_of(address))
            handlers.append(urllib.request.HTTPSHandler(context=context))
        return urllib.request.build_opener(*handlers).open(request, timeout=_PATIENCE_SECONDS)

    def _tls(self, host: str) -> Any:
        try:
            import ssl
        except ImportError:
            raise ColourTransferError(
                "This editor's Python cannot make secure connections. Set the engine up in another editor, "
                "or install an official build of this one."
            ) from None
        context = ssl.create_default_context()
        # An editor's own OpenSSL looks for certificates where the machine that built it had them.
        for file in (self._sources.certificates, system_certificates()):
            if file and os.path.isfile(file):
                context.load_verify_locations(file)
        if {host, host.partition(":")[0]} & set(self._sources.trusted_hosts):  # the user's own choice for pip
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
