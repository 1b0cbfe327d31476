"""A package index on loopback. It serves the lock's wheels, fetching each once from the machine's own."""

import contextlib
import functools
import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

from colour_transfer.install.bootstrap import CHECKOUT
from colour_transfer.setup import lock
from colour_transfer.setup.fetch import Fetcher
from colour_transfer.setup.job import Job
from colour_transfer.setup.sources import pips_default_index, users_sources

WHEELHOUSE = CHECKOUT / "build" / "wheelhouse"


class Mirror(ThreadingHTTPServer):
    """`faults` maps the start of a file's name to "stall", "cut", "alter" or an HTTP status."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.index = f"http://{self.host}/simple"
        self.pins = {pin.name: pin for pin in lock.pins(*lock.read(lock.this_system()))}
        sources = users_sources()
        self._upstream = Fetcher(Job(), sources, sources.index or pips_default_index(Job(), sys.executable))
        self.addresses = functools.cache(lambda name: self._upstream.addresses(self.pins[name]))
        self._fetching = threading.Lock()
        self.resume = threading.Event()
        self.reset()

    def reset(self):
        self.resume.set()
        self.faults, self.files, self.requests, self.password = {}, {}, [], None
        self.stalled, self.resume = threading.Event(), threading.Event()

    def downloads(self):
        """The packages that were asked for whole."""
        whole = (path for method, path, span in self.requests if method == "GET" and not span)
        return [lock.package_name(path.rpartition("/")[2].split("-")[0]) for path in whole if ".whl" in path]

    def content(self, path):
        name = path.rstrip("/").rpartition("/")[2]
        if path.startswith("/simple/") and name in self.pins:
            files = (_file_name(address) for address in self.addresses(name))
            return "".join(f'<a href="../../files/{file}">{file}</a>\n' for file in files).encode()
        if path.startswith("/files/") and name.endswith(".whl"):
            return self._wheel(name)
        return next((data for start, data in self.files.items() if name.startswith(start)), None)

    def _wheel(self, file):
        pin, path = self.pins[lock.package_name(file.split("-")[0])], WHEELHOUSE / file
        with self._fetching:
            if not path.exists():
                WHEELHOUSE.mkdir(parents=True, exist_ok=True)
                (address,) = (address for address in self.addresses(pin.name) if _file_name(address) == file)
                self._upstream.download(pin, address, path)
        return path.read_bytes()

    def handle_error(self, request, address):
        if not isinstance(sys.exception(), ConnectionError):  # clients hang up when they are cancelled
            super().handle_error(request, address)


class Handler(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        """As a proxy, it lets nobody through."""
        self.server.requests.append((self.command, self.path, None))
        self.send_error(407)

    def do_GET(self):
        mirror, path, span = self.server, unquote(self.path), self.headers["Range"]
        mirror.requests.append((self.command, path, span))
        name = path.rpartition("/")[2]
        fault = next((fault for start, fault in mirror.faults.items() if name.startswith(start)), None)
        if path.startswith("http:"):
            return self.send_error(407)
        if mirror.password and self.headers["Authorization"] != f"Basic {mirror.password}":
            return self.send_error(401)
        data = mirror.content(path)
        if data is None or isinstance(fault, int):
            return self.send_error(fault or 404)
        if fault == "alter":  # in the first entry's date, which leaves it a sound archive
            data = data[:10] + bytes([data[10] ^ 1]) + data[11:]
        self.send_response(206 if span else 200)
        if span:
            first, last = re.fullmatch(r"bytes=(\d+)-(\d*)", span).groups()
            first, last = int(first), min(int(last or len(data)), len(data) - 1)
            self.send_header("Content-Range", f"bytes {first}-{last}/{len(data)}")
            data = data[first : last + 1]
        self.send_header("Content-Type", "application/octet-stream" if "." in name else "text/html")
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Accept-Ranges", "bytes")
        self.send_header("Cache-Control", "max-age=3600, immutable")
        self.end_headers()
        if self.command == "GET":
            self._send(data, None if span else fault)

    do_HEAD = do_GET

    def _send(self, data, fault):
        resume = self.server.resume
        self.wfile.write(data[: len(data) // 2])
        if fault == "stall":
            self.server.stalled.set()
            resume.wait()
        if fault != "cut":
            self.wfile.write(data[len(data) // 2 :])

    def log_message(self, *_):
        pass


def _file_name(address):
    return unquote(urlsplit(address).path.rpartition("/")[2])


@contextlib.contextmanager
def running_mirror():
    with Mirror() as mirror:
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        try:
            yield mirror
        finally:
            mirror.reset()
            mirror.shutdown()
