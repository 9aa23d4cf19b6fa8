"""Draws this example's two pages and their transcripts, with an unsteady pen."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

CELL, SIZE, ZOOM = 60, 40, 4


def ring(corners, radius=1.0, step=1):
    angles = 2 * np.pi * step * np.arange(corners + 1) / corners
    return list(zip(radius * np.sin(angles), -radius * np.cos(angles), strict=True))


# Each symbol's strokes, within -1 to 1.
STROKES = {
    "○": [ring(16)],
    "◎": [ring(16), ring(10, 0.4)],
    "△": [[(0, -1), (1, 1), (-1, 1), (0, -1)]],
    "◇": [ring(4)],
    "☆": [ring(5, 1.1, 2)],
    "⌂": [[(0, -1), (0.9, -0.2), (0.9, 1), (-0.9, 1), (-0.9, -0.2), (0, -1)]],
    "⚐": [[(-0.7, 1), (-0.7, -1), (0.9, -0.5), (-0.7, 0)]],
    "≋": [[(x / 2, y + 0.15 * (-1) ** x) for x in range(-2, 3)] for y in (-0.8, 0, 0.8)],
}


def draw_page(name, lines, random):
    size = CELL * (2 + max(map(len, lines))), CELL * (2 * len(lines) + 1)
    page = Image.new("L", (ZOOM * size[0], ZOOM * size[1]), 255)
    pen = ImageDraw.Draw(page)
    for row, line in enumerate(lines):
        for column, symbol in enumerate(line):
            centre = CELL * np.array([column + 1.5, 2 * row + 1.5])
            for stroke in STROKES.get(symbol, ()):
                points = np.array(stroke) + random.normal(0, 0.035, (len(stroke), 2))
                path = (ZOOM * (centre + points * SIZE / 2)).ravel().tolist()
                pen.line(path, 0, 3 * ZOOM, "curve")
    folder = Path(__file__).parent
    bilevel = page.reduce(ZOOM).convert("1", dither=Image.Dither.NONE)
    bilevel.save(folder / f"{name}.png", dpi=(300, 300))
    (folder / f"{name}.gt.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def shuffled(random):
    """Every symbol twice, in groups of four."""
    symbols = "".join(random.permutation(2 * list(STROKES)))
    return " ".join(symbols[start : start + 4] for start in range(0, len(symbols), 4))


if __name__ == "__main__":
    random = np.random.default_rng(1)
    draw_page("sheet", [shuffled(random) for _ in range(5)], random)
    draw_page("proof", [shuffled(random) for _ in range(3)], random)
