"""Freezes the engine in the middle of Apply: after the fit, and before the first strip."""

import os
import signal

from colour_transfer_docker.host import KritaHost

_waiting = []


def freeze_when_result_begins(pid):
    _waiting[:] = [pid]


def has_frozen():
    return not _waiting


def _begin(host, plan, begin=KritaHost.begin):
    if _waiting:
        os.kill(_waiting.pop(), signal.SIGSTOP)
    return begin(host, plan)


KritaHost.begin = _begin
