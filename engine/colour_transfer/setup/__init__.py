"""Making the engine's environment: a pinned uv, a Python, and the packages of the lock.

It runs in the editors and in a bare Python, so it needs only Python 3.8 and the standard library.
"""
