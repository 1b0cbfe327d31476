"""Recolouring a layer in strips, while the editor reads the next strip and writes the last."""

from __future__ import annotations

import queue
import threading
from collections import deque
from concurrent.futures import Future
from typing import Iterable, Iterator, Sequence, Tuple, Union

from .connection import Cancelled
from .engine import Engine
from .pixels import LookData, MaskLike, Pixels, Window

STRIP_BYTES = 4 << 20  # a good size for a strip's pixels
STRIPS_IN_FLIGHT = 3

_LANES = 2  # one strip crosses a socket while the engine works on another

Strip = Union[Tuple[Pixels, Sequence[MaskLike]], Tuple[Pixels, Sequence[MaskLike], Union[Window, None]]]


class Pipeline:
    """Only socket work leaves the caller's thread, so editor calls stay where editors want them.

    with Pipeline(looks, strength) as pipeline:
        for data in pipeline.map((read(rows), read_masks(rows)) for rows in strips):
            write(data)  # and show progress; leave the loop to cancel
    """

    def __init__(self, looks: Sequence[LookData], strength: float = 1.0, regrain: bool = False) -> None:
        self._looks, self._strength, self._regrain = looks, strength, regrain
        self._waiting: queue.SimpleQueue = queue.SimpleQueue()
        self._closed = False
        self._closing = threading.Lock()
        self._engines = [Engine() for _ in range(_LANES)]
        for engine in self._engines:
            threading.Thread(target=self._serve, args=(engine,), name="strip lane", daemon=True).start()

    def submit(
        self, pixels: Pixels, masks: Sequence[MaskLike] = (), window: Window | None = None
    ) -> Future[bytes]:
        """The future of `Engine.recolour` for one strip. Its callbacks run on another thread."""
        future: Future[bytes] = Future()
        with self._closing:
            if self._closed:
                raise Cancelled
            self._waiting.put((future, pixels, masks, window))
        return future

    def map(self, strips: Iterable[Strip]) -> Iterator[bytes]:
        """Each strip's result, in order. `strips` is read only a few strips ahead."""
        in_flight: deque[Future[bytes]] = deque()
        for strip in strips:
            in_flight.append(self.submit(*strip))
            if len(in_flight) == STRIPS_IN_FLIGHT:
                yield in_flight.popleft().result()
        while in_flight:
            yield in_flight.popleft().result()

    def close(self) -> None:
        """Unfinished strips raise Cancelled. Returns at once, and may be called from any thread."""
        with self._closing:
            self._closed = True
        for engine in self._engines:
            engine.cancel()
            self._waiting.put(None)

    def __enter__(self) -> Pipeline:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _serve(self, engine: Engine) -> None:
        with engine:
            for future, pixels, masks, window in iter(self._waiting.get, None):
                if not future.set_running_or_notify_cancel():
                    continue
                try:
                    if self._closed:
                        raise Cancelled
                    data = engine.recolour(
                        pixels, self._looks, masks, self._strength, self._regrain, window=window
                    )
                except Exception as error:
                    future.set_exception(error)
                else:
                    future.set_result(data)
