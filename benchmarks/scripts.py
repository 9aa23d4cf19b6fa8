"""Character error of a model on pages that are set in fonts it has not seen.

    python benchmarks/scripts.py build/chi_sim.traineddata benchmarks/texts/chi_sim.txt FONT...

Each font sets the text in rows at three sizes. A text without spaces is also set in columns, in
columns under a heading, and in rows beside a block of columns. Pages are blurred, noisy and tilted
a little, and are read with `--psm 3`. For scans, use `compare.py`.
"""

import argparse
import re
import time
from collections import Counter
from pathlib import Path

import numpy as np
from noisy_pages import scanned, set_rows
from PIL import Image, ImageDraw

import ocrtool
from ocrtool.engines.classic.syllabic.symbols import is_unspaced
from ocrtool.train.check.scoring import Scoring
from ocrtool.train.render.fonts import find_font

SIZES = (22, 32, 44)  # pixels to the em
MEASURE = 26  # ems to a line
LEADING = 1.7


def wrapped(text, font, measure):
    """Lines of at most `measure` ems, but that punctuation stays with what it follows."""
    lines = []
    for paragraph in text.splitlines():
        lines.append("")
        unit = r"\w[\x21-\x7e]*" if is_unspaced(text) else r"\S+"
        for word in re.findall(rf"[“（《]?{unit}[^\w“（《]*", paragraph):
            if font.getlength(lines[-1] + word) > measure * font.size:
                lines.append("")
            lines[-1] += word
    return [line.strip() for line in lines]


def set_columns(lines, font):
    """Marks take the font's vertical forms, and ASCII lies along the column."""
    em = font.size
    page = Image.new("L", (round(LEADING * em * len(lines)), (MEASURE + 3) * em))
    for number, line in enumerate(lines):
        x, y = round(page.width - (LEADING * number + 0.85) * em), 0
        for run in re.findall(r"[ -~]+|.", line):
            if run.isascii():
                lying = set_rows([run], font).rotate(-90, expand=True)
                page.paste(255, (x - round(0.98 * em), y), lying)
                y += lying.height
            else:
                ImageDraw.Draw(page).text((x - em / 2, y), run, 255, font, direction="ttb")
                y += em
    return page.crop((0, 0, page.width, page.getbbox()[3]))


def joined(parts, em, *, across):
    sizes = np.array([part.size for part in parts]) + 3 * em
    size = sizes.max(axis=0)
    size[1 - across] = sizes[:, 1 - across].sum()
    page, place = Image.new("L", tuple(size + 3 * em)), np.array([3 * em, 3 * em])
    for part, room in zip(parts, sizes, strict=True):
        page.paste(part, tuple(place))
        place[1 - across] += room[1 - across]
    return page


def pages(text, face, size):
    """Each layout's name, picture and text. They are drawn at twice their size."""
    font = face.sized(2 * size)
    em, lines = font.size, wrapped(text, font, MEASURE)
    yield "rows", joined([set_rows(lines, font)], em, across=True), lines
    if not is_unspaced(text):
        return
    # Columns have corner brackets for quotation marks.
    upright = [line.replace("“", "「").replace("”", "」") for line in lines]
    yield "columns", joined([set_columns(upright, font)], em, across=True), upright
    parts = [set_rows(lines[:2], font), set_columns(upright[2:], font)]
    yield "columns under rows", joined(parts, em, across=False), lines[:2] + upright[2:]
    parts = [set_rows(lines[:-5], font), set_columns(upright[-5:], font)]
    yield "rows beside columns", joined(parts, em, across=True), lines[:-5] + upright[-5:]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("text", type=Path)
    parser.add_argument("fonts", nargs="+")
    options = parser.parse_args()
    text, random = options.text.read_text("utf-8"), np.random.default_rng(0)
    reader = ocrtool.Reader(str(options.model))
    scoring = Scoring("characters", ignore_spaces=is_unspaced(text))
    errors, lengths, seconds = Counter(), Counter(), Counter()
    for face in map(find_font, options.fonts):
        for size in SIZES:
            for layout, page, lines in pages(text, face, size):
                ink = page.rotate(random.uniform(-0.7, 0.7), Image.Resampling.BILINEAR).reduce(2)
                gray = scanned(ink, random, blur=0.6, noise=5, paper=235, contrast=0.8)
                started = time.process_time()
                read = reader.read(gray).text
                seconds[layout] += time.process_time() - started
                count = scoring.count("\n".join(lines), read)
                errors[layout] += count.errors
                lengths[layout] += count.total
                print(f"{face.name}, {size} px, {layout}: {count.percent:.2f}%", flush=True)
    print("\n| Layout | Characters | Error, % | CPU s |\n|---|---|---|---|")
    for layout, length in lengths.items():
        error = 100 * errors[layout] / length
        print(f"| {layout} | {length:,} | {error:.2f} | {seconds[layout]:.1f} |")


if __name__ == "__main__":
    main()
