"""Masks from pictures, series of pictures and videos."""
