"""Cutting a picture into bands of rows, so that work on it needs no copy of the whole."""

from collections.abc import Iterator

BAND_PIXELS = 1 << 20


def bands(height: int, width: int) -> Iterator[tuple[int, int]]:
    """The top and bottom of each band. It has about `BAND_PIXELS`, and at least one row."""
    rows = max(BAND_PIXELS // max(width, 1), 1)
    return ((top, min(top + rows, height)) for top in range(0, height, rows))
