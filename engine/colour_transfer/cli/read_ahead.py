"""Running one stage of a pipeline in its own thread."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Item = TypeVar("Item")


@contextmanager
def ahead(items: Iterable[Item], depth: int) -> Iterator[Iterator[Item]]:
    """The same items, made by another thread that keeps at most `depth` of them ready."""
    source = iter(items)
    finished: Any = object()
    pool = ThreadPoolExecutor(1)

    def results() -> Iterator[Item]:
        while (item := pending.popleft().result()) is not finished:
            pending.append(pool.submit(next, source, finished))
            yield item

    try:
        pending = deque(pool.submit(next, source, finished) for _ in range(depth))
        yield results()
    finally:
        pool.shutdown(cancel_futures=True)
