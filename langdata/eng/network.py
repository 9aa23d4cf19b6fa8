"""Trains one stage of a bundled network. `eng.mk` says how the stages follow each other.

    python langdata/eng/network.py FOLDER BASE OUTPUT both|print|prose|books|crops LINES RATE

FOLDER holds what `line_text.py`, `wordlists.py` and `documents.py` wrote.
"""

import string
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from drawing.backgrounds import Pictures
from drawing.screen import on_screen
from drawing.training_lines import SceneCrops, ScreenLines
from pictures import load_pictures

from ocrtool.formats.traineddata import read_traineddata
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.settings import PageMode, Settings
from ocrtool.train.network import NetworkOptions
from ocrtool.train.network.batches import Mixture, Sample, Source
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.framing import in_any_framing
from ocrtool.train.network.job import NetworkJob
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import GlyphCache, Proportions
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import LineImage, scanned
from ocrtool.train.render.text_sampler import TextSampler
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.samples.line_boxes import BoxedLine, boxed_lines

SOURCES = Path(__file__).parent
SPEC = "[1,36,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S3,1 Cp1,3,96 S3,1 Cp1,3,192 Lbx128 O1c1]"
LONGEST = 90  # characters

# By what a stage is for: the shares of its lines that are print, screens, signs, documents, and
# each kind of short item.
SHARES = {
    "both": (36, 9, 46, 2, 0),
    "print": (80, 5, 0.5, 3, 2),
    "prose": (45, 3, 0.1, 4, 1.2),  # the rest is plain English
    "books": (45, 3, 0.1, 4, 1.2),  # as prose, with rarer forms of letters and numbered lists
    "crops": (14, 8, 58, 1.5, 2.5),
}


class Items(TextSampler):
    """Each line of the text is drawn whole, and as often as another."""

    line = TextSampler.paragraph


class BookLines(PrintedLines):
    habits = PrintedLines.habits._replace(variants=0.12, stubs=0.08)


class Cells(ScreenLines):
    habits = ScreenLines.habits._replace(borders=0.6)


class AskewCrops(SceneCrops):
    askew = True


class DocumentLines:
    """The lines of real pages. Those of print are worn, and those of screens left as they are."""

    def __init__(self, folder: Path, crops: float) -> None:
        self._crops = crops
        self._lines: dict[str, np.ndarray] = {}  # a text that recurs is kept once
        self._is_print = folder.name == "print"
        for path in sorted(folder.glob("*.box")):
            page = cv2.imread(str(path.with_suffix(".png")), cv2.IMREAD_GRAYSCALE)
            for line in boxed_lines(read_boxes(path), [len(page)]):
                if (
                    isinstance(line, BoxedLine)
                    and len(line.text) < LONGEST
                    and ". . ." not in line.text
                ):
                    left, top, right, bottom = line.box
                    crop = page[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1]
                    self._lines[line.text] = cv2.imencode(".png", crop)[1]
        self._texts = list(self._lines)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        text = rng.choice(self._texts)
        crop = cv2.imdecode(self._lines[text], cv2.IMREAD_GRAYSCALE)
        crop = ~crop if np.median(crop[[0, -1]]) < crop.mean() else crop
        margin, paper = len(crop) // 2 + 2, float(np.median(crop[[0, -1]]))
        gray = np.pad(crop, margin, constant_values=round(paper))
        if not (found := find_ink_lines(gray, PageMode.RAW_LINE, Settings())):
            return None
        line = found[0]
        baseline = line.frame.point(0, float(np.median(line.baseline)))[1]
        heights = Proportions(line.x_height, line.ascent, line.descent).scaled(line.frame.yy)
        if heights.ascent < 0.55 * len(crop):  # an underline was taken for the letters
            return None
        if not self._is_print:
            scan = LineImage(gray, False, np.full(gray.shape[1], baseline, np.float32), heights)
            return in_any_framing(scan, text, height, rng, self._crops)
        clean = SetLine(
            text, np.uint8(paper) - gray.clip(max=round(paper)), baseline, heights, False
        )
        scan = scanned(clean, rng) if rng.happens(0.6) else on_screen(clean, Pictures(), rng)
        return in_any_framing(scan, text, height, rng, self._crops)


def has_old_style_figures(font: GlyphCache) -> bool:
    return -font.glyph("1", "onum").top < 1.15 * font.proportions.x_height


def mixture(folder: Path, purpose: str, faces: Sequence[Face], text: TextSampler) -> Source:
    """Shares are of lines, and a sign is a quarter as long as a line of print."""
    display, screen, segment = (
        read_font_list(SOURCES / f"{kind}_fonts.txt") for kind in ("display", "screen", "segment")
    )
    signs, readings, prose, lists = (
        TextSampler((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("signs", "readings", "prose", "lists")
    )
    listing, cell, marks = (
        Items((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("listing", "cell", "small_marks")
    )
    fixed = [face for face in (*faces, *4 * screen) if GlyphCache(face).is_fixed_pitch]
    bold = [face for face in faces if "bold" in face.style.lower()]
    old_style = [face for face in faces if has_old_style_figures(GlyphCache(face))]
    painted, pictures = [*faces, *2 * bold, *3 * screen, *4 * display], load_pictures()
    characters = TextSampler(
        "\n".join(2 * string.ascii_uppercase + 2 * string.digits + string.ascii_lowercase)
    )
    printed, shown, signed, real, short = SHARES[purpose]

    def crops(usual: float) -> float:
        return {"both": usual, "crops": 1}.get(purpose, 0)

    return Mixture([
        (PrintedLines(faces, text, crops=crops(0.2)), printed),
        (PrintedLines(faces, prose, crops=0), 40 * (purpose == "prose")),
        (BookLines(faces, prose, crops=0), 45 * (purpose == "books")),
        (BookLines([*faces, *4 * old_style], lists, crops=0), 5 * (purpose == "books")),
        (PrintedLines(display, text, crops=crops(0.2)), 1),
        (ScreenLines(screen, text, crops(0.5), pictures), shown),
        (ScreenLines(faces, text, crops(0.5), pictures), 2),
        (SceneCrops(painted, signs, pictures=pictures), signed),
        (AskewCrops(painted, signs, pictures=pictures), 10 * (purpose == "crops")),
        (SceneCrops(painted, characters, pictures=pictures), 14 * (purpose == "crops")),
        (SceneCrops(segment, readings, pictures=pictures), signed / 65),
        (ScreenLines(fixed, listing, crops(0.5), pictures), 1.5 * short),
        (PrintedLines(fixed, listing, crops=crops(0.2)), 0.5 * short),
        (Cells([*faces, *12 * screen], cell, crops(0.5), pictures), 2 * short),
        (ScreenLines([*faces, *6 * screen], marks, crops(0.5), pictures), short),
        (PrintedLines(segment, readings, crops=crops(0.2)), 0.3),
        (DocumentLines(folder / "documents" / "print", crops(0.25)), real),
        (DocumentLines(folder / "documents" / "screen", crops(0.55)), 3),
    ])  # fmt: skip


def main(folder: Path, base: Path, output: Path, purpose: str, lines: int, rate: float) -> None:
    model, told = read_traineddata(base), set()

    def tell(stage: str, done: int, total: int) -> None:
        if stage not in told:
            told.add(stage)
            print(stage, file=sys.stderr)

    options = NetworkOptions(None if "lstm" in model else SPEC, None, lines, rate)
    job = NetworkJob(
        output, Inputs(), read_font_list(SOURCES / "line_fonts.txt"), folder / "lines.txt",
        folder / "cased.txt", model, options, tell, recipe=partial(mixture, folder, purpose),
    )  # fmt: skip
    print(job.run())


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(*map(Path, sys.argv[1:4]), sys.argv[4], int(sys.argv[5]), float(sys.argv[6]))
