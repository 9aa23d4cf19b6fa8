"""Draws this folder's images, as a scanner might give them: python draw.py Almendra-Italic.ttf

Almendra is by Ana Sanfelippo, under the SIL Open Font License.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).parent

PAGE = """\
When the fog came down, the keeper lit the lamp at four,
and wrote the hour in a book that lay by the window.
The quick brown fox jumps over the lazy dog, he wrote,
just to try a new pen. Then he began to count the ships.
Six barges went by, heavy with quartz, zinc and jute.
The next was a ferry, very late, that gave a dozen blasts.
When it had gone, he fixed a quiet meal of eggs and jam.
We know this because the book was saved, in a wax box.
The pages are brown, but every word of them is clear.
When you visit the tower, ask the guide to show it.
"""
PROOF = """\
The jolly keeper walked down to the quay at six,
and gave the lazy ferry boy a box of matches.
"""


def draw(path: Path, text: str, font: str, seed: int) -> None:
    path.parent.mkdir(exist_ok=True)
    transcript = path.with_suffix(".gt.txt")
    transcript.write_text(text, "utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        options = {"text": transcript, "font": font, "outputbase": f"{scratch}/page", "seed": seed}
        options |= {"xsize": 1300, "margin": 24, "char_spacing": 0.04}
        flags = [f"--{name}={value}" for name, value in options.items()]
        subprocess.run(["ocrtool", "text2image", *flags], check=True)
        with Image.open(f"{scratch}/page.tif") as page:
            page.save(path, dpi=(300, 300), optimize=True)


if __name__ == "__main__":
    font = sys.argv[1]
    draw(HERE / "scans" / "page.png", PAGE, font, 1)
    for folder, text in ("lines", PAGE), ("test", PROOF):
        for number, line in enumerate(text.splitlines(keepends=True)):
            draw(HERE / folder / f"{number}.png", line, font, 10 + number)
