"""Frames, and video through PyAV. That is optional, so enter by opening.py."""
