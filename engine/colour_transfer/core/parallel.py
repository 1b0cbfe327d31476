"""The one thread pool on which pixels are processed.

The kernels release the GIL and do not use numba's threading layer, which can abort when two threads
enter it at once. However many callers there are, the pool works on no more tiles than there are cores.
"""

import operator
import os
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import TypeVar

import numba

Item = TypeVar("Item")
Result = TypeVar("Result")

# The cores this process may use, unless NUMBA_NUM_THREADS says otherwise.
THREADS: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]

_ITEMS_PER_TURN = 16
_thread = threading.local()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child has none of its parent's threads."""
    cores: list[int] = []
    if sys.platform == "linux":
        cores += os.sched_getaffinity(0)
    takes_every_core = len(cores) == THREADS

    def start_thread() -> None:
        _thread.pooled = True
        # Linux tends to put threads that hand the GIL to each other on one core, for longer than a
        # picture takes. A thread whose core is busy simply takes fewer tiles.
        if sys.platform == "linux" and takes_every_core:
            with suppress(OSError):
                os.sched_setaffinity(0, [cores.pop()])

    return ThreadPoolExecutor(THREADS, "colour-transfer", start_thread)


def parallel_map(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Results in order. Items are queued a few at a time, so a long call lets a short one through."""
    pending = list(enumerate(items))[::-1]
    if len(pending) < 2 or getattr(_thread, "pooled", False):
        return [work(item) for _, item in reversed(pending)]
    results: dict[int, Result] = {}

    def take_turn() -> None:
        for _ in range(_ITEMS_PER_TURN):
            try:
                index, item = pending.pop()
            except IndexError:
                return
            results[index] = work(item)

    while pending:
        turns = [_pool(os.getpid()).submit(take_turn) for _ in range(min(THREADS, len(pending)))]
        try:
            wait(turns)
            for turn in turns:
                turn.result()
        except BaseException:
            pending.clear()
            raise
    return [results[index] for index in range(len(results))]


def in_parallel(*jobs: Callable[[], Result]) -> list[Result]:
    return parallel_map(operator.call, jobs)


def parallel_jobs(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """For jobs that may take seconds. They get threads of their own, so previews do not queue behind them."""
    jobs = list(items)
    if len(jobs) == 1:
        return [work(jobs[0])]
    with ThreadPoolExecutor(THREADS, "colour-transfer-job") as pool:
        return list(pool.map(work, jobs))
