"""Trains the fast network's last stages, which add clear, short text to the mixture for books.

python langdata/eng/clear.py FOLDER BASE OUTPUT PURPOSE LINES RATE [PAUSE]

PURPOSE is a key of `SHARES`. PAUSE is as for `strong.py`.
"""

import sys
from pathlib import Path

import cv2
from network import SOURCES, Cells, Items, mixture
from stage import train
from strong import ClearLines
from vocabulary import FRACTIONS
from web_fonts import web_faces

from ocrtool.formats.traineddata import format_traineddata, read_traineddata
from ocrtool.support.files import write_file
from ocrtool.train.network.batches import Mixture
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.start import network_of
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.text_sampler import TextSampler

# By what a stage is for: its shares of the mixture for books, of lone letters and marks, and of
# codes. Other clear text has 60.
SHARES = {"clear": (40, 0, 0), "symbols": (40, 45, 0), "all": (130, 25, 45)}


def main(folder: Path, base: Path, output: Path, purpose: str, *schedule: str) -> None:
    lines, rate, *pause = schedule
    book, screen = (read_font_list(SOURCES / f"{kind}_fonts.txt") for kind in ("line", "screen"))
    faces = [*book, *20 * screen, *web_faces(folder / "web_fonts", "text")]
    fixed = [face for face in faces if GlyphCache(face).is_fixed_pitch]
    clear, marks, symbols, codes = (
        Items((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("clear", "marks", "symbols", "codes")
    )
    books, lone, coded = SHARES[purpose]
    text = TextSampler((folder / "lines.txt").read_text("utf-8"))
    source = Mixture([
        (mixture(folder, "books", book, text), books),
        (ClearLines(faces, clear, crops=0), 18),
        (ClearLines(faces, marks, crops=0), 28),
        (PrintedLines(faces, clear, crops=0), 6),
        (PrintedLines(faces, marks, crops=0), 8),
        (Cells(faces, symbols, crops=0), 0.7 * lone),
        (PrintedLines(faces, symbols, crops=0), 0.3 * lone),
        (ClearLines(faces, codes, crops=0), 0.5 * coded),
        (ClearLines(fixed, codes, crops=0), 0.35 * coded),
        (PrintedLines([*faces, *fixed], codes, crops=0), 0.15 * coded),
    ])  # fmt: skip
    model = read_traineddata(base)
    train(
        network_of(model, FRACTIONS), source, {}, output, int(lines), float(rate), *map(int, pause)
    )
    if pause:
        return
    write_file(
        output, format_traineddata({**model.components, **read_traineddata(output).components})
    )


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(*map(Path, sys.argv[1:4]), *sys.argv[4:])
