"""Peak memory and CPU time beside Tesseract's, on large pages whose ink spans the whole sheet.

    python benchmarks/memory.py FONT

FONT is a TrueType file, in which the pages are drawn.
"""

import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from compare import OCRTOOL, measure
from PIL import Image, ImageDraw, ImageFont

WORDS = ["the", "harbour", "master", "kept", "a", "ledger", "of", "every", "ship", "that", "passed"]


def letter(font: str, dpi: int, framed: bool) -> Image.Image:
    """A page of text, which may stand in a thin frame of halftone dots."""
    paper = np.ones((11 * dpi, 17 * dpi // 2), np.bool_)
    if framed:
        y, x = np.ogrid[: len(paper), : paper.shape[1]]
        step, outer, inner = 310 / dpi, dpi // 3, dpi // 3 + dpi // 10
        waves = np.cos(step * (x + y), dtype="f4") + np.cos(step * (x - y), dtype="f4")
        paper[outer:-outer, outer:-outer] = waves[outer:-outer, outer:-outer] < 0.4
        paper[inner:-inner, inner:-inner] = True
    page, random = Image.fromarray(paper), np.random.default_rng(0)
    face = ImageFont.truetype(font, dpi // 6)
    for row in range(34):
        text = " ".join(random.choice(WORDS, 13))
        ImageDraw.Draw(page).text((dpi, dpi + row * dpi // 4), text, 0, face)
    return page


def drawing(font: str, dpi: int = 300) -> Image.Image:
    """An A0 sheet of labelled rectangles that overlap."""
    page, random = Image.new("1", (47 * dpi, 33 * dpi), 1), np.random.default_rng(0)
    pen, face = ImageDraw.Draw(page), ImageFont.truetype(font, dpi // 7)
    for number in range(250):
        x, y, width, height = (dpi * random.uniform(1, (42, 29, 4, 3))).round().tolist()
        pen.rectangle((x, y, x + width, y + height), outline=0, width=3)
        pen.text((x + 20, y + 20), f"ROOM {number}", 0, face)
    return page


def noise(font: str) -> Image.Image:
    return Image.fromarray(np.random.default_rng(0).random((3300, 2550)) > 0.5)


PAGES: dict[str, Callable[[str], Image.Image]] = {
    "a letter at 600 dpi": partial(letter, dpi=600, framed=False),
    "the same in a tinted frame": partial(letter, dpi=600, framed=True),
    "that at 400 dpi": partial(letter, dpi=400, framed=True),
    "an A0 drawing at 300 dpi": drawing,
    "bilevel noise at 300 dpi": noise,
}


def write(name: str, font: str, path: Path) -> None:
    PAGES[name](font).save(path, compress_level=1)


def main(font: str) -> None:
    print(f"{'':28}{'MiB':>6}{'peer':>6}{'CPU s':>7}{'peer':>6}")
    # Drawn in another process, because a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        path = Path(folder, "page.png")
        for name in PAGES:
            pool.submit(write, name, font, path).result()
            own, peer = (measure([*c, path, "-"]) for c in ([*OCRTOOL, "recognize"], ["tesseract"]))
            memory = f"{own.peak_mib:6.0f}{peer.peak_mib:6.0f}"
            print(f"{name:28}{memory}{own.cpu_seconds:7.1f}{peer.cpu_seconds:6.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
