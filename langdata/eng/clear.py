"""Trains the fast network's last stages, which add clear, short text to the mixture for books.

python langdata/eng/clear.py FOLDER BASE OUTPUT SYMBOLS LINES RATE

SYMBOLS is the share of lone letters and marks, where the rest has 100.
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
from ocrtool.train.render.text_sampler import TextSampler


def main(folder: Path, base: Path, output: Path, share: int, lines: int, rate: float) -> None:
    book, screen = (read_font_list(SOURCES / f"{kind}_fonts.txt") for kind in ("line", "screen"))
    faces = [*book, *20 * screen, *web_faces(folder / "web_fonts", "text")]
    clear, marks, symbols = (
        Items((folder / f"{name}.txt").read_text("utf-8")) for name in ("clear", "marks", "symbols")
    )
    text = TextSampler((folder / "lines.txt").read_text("utf-8"))
    source = Mixture([
        (mixture(folder, "books", book, text), 40),
        (ClearLines(faces, clear, crops=0), 18),
        (ClearLines(faces, marks, crops=0), 28),
        (PrintedLines(faces, clear, crops=0), 6),
        (PrintedLines(faces, marks, crops=0), 8),
        (Cells(faces, symbols, crops=0), 0.7 * share),
        (PrintedLines(faces, symbols, crops=0), 0.3 * share),
    ])  # fmt: skip
    model = read_traineddata(base)
    train(network_of(model, FRACTIONS), source, {}, output, lines, rate)
    write_file(
        output, format_traineddata({**model.components, **read_traineddata(output).components})
    )


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(*map(Path, sys.argv[1:4]), *map(int, sys.argv[4:6]), float(sys.argv[6]))
