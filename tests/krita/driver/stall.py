"""Freezes the engine in the middle of Apply: after the fit, and before the first strip."""

import os
import signal

from colour_transfer_docker.host import KritaHost

from colour_transfer.client import startup
from colour_transfer.common import limits

# On a busy machine, what a test does meanwhile can take longer than a plug-in waits for its engine.
startup.START_SECONDS = limits.SILENCE_SECONDS = 600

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
