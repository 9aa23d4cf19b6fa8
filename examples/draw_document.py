"""Draws document.png, the page whose Markdown the README shows. Needs the `test` extra."""

from pathlib import Path

import font_source_serif_pro
from PIL import Image, ImageDraw, ImageFont

FONTS = Path(font_source_serif_pro.font_directory)
LEFT = """\
The harbour master kept a
ledger of every ship that
passed the light. In winter,
when few came, he cop-"""
RIGHT = """\
ied its pages into a new
book, and found that his
father had done the same.
He noted two things:"""
TABLE = [
    ("Vessel", "Tons", "Fate"),
    ("Heron", "96", "Sold"),
    ("Tern", "815", "Lost in the\nwinter gales"),
]


def main():
    page = Image.new("L", (840, 700), 250)
    draw = ImageDraw.Draw(page)

    def write(text, x, y, size=28, weight="Regular"):
        font = ImageFont.truetype(FONTS / f"SourceSerifPro-{weight}.otf", size)
        for row, line in enumerate(text.split("\n")):
            draw.text((x, y + 35 * row), line, 0, font)

    write("Harbour notes", 60, 25, 18)
    write("17", 760, 25, 18)
    write("The Outer Light", 60, 85, 52, "Bold")
    write(LEFT, 60, 170)
    write(RIGHT, 460, 170)
    write("•  Her flag, her cargo and the port that she came from\n•  The hour", 80, 345)
    for row, cells in enumerate(TABLE):
        for x, text in zip((70, 330, 520), cells, strict=True):
            write(text, x, 460 + 50 * row, weight="Regular" if row else "Bold")
    for y in (454, 504, 644):
        draw.line((60, y, 780, y), 0)
    page.save(Path(__file__).with_name("document.png"), optimize=True)


if __name__ == "__main__":
    main()
