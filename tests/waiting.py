"""Waiting for something that another process does."""

import time

PATIENCE = 180


def wait_until(condition, seconds=PATIENCE):
    """The condition's first true value."""
    start = time.monotonic()
    while not (outcome := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, "It never happened."
        time.sleep(min(0.02 + waited / 10, 0.1))  # asking slows down what is awaited
    return outcome
