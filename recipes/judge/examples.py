"""The judge's examples: what the pipeline itself reads in drawn images, with its truth."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from drawing import pages, short
from drawing.sheet import Drawn, Materials
from ink_lines import DrawnHands, Ink, RealLines, hand_faces
from pictures import load_photographs, load_pictures
from PIL import Image
from rapidfuzz.distance import Levenshtein
from web_fonts import web_faces

from ocrtool.formats.crops import with_crop_network
from ocrtool.formats.traineddata import TrainedData
from ocrtool.image.gray import to_gray
from ocrtool.image.scan import Scan
from ocrtool.layout.finder import Layout
from ocrtool.models import BUNDLED, load_models
from ocrtool.pipeline.candidates import Candidates
from ocrtool.pipeline.choosing import read_and_choose
from ocrtool.pipeline.evidence import evidence
from ocrtool.pipeline.judge import Ratings
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import ONE_LINE_MODES
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned
from ocrtool.train.render.text_sampler import TextSampler

FONT_LISTS = Path(__file__).parents[2] / "langdata" / "eng"
PAGES = {
    "book": 9, "form": 7, "ledger": 4, "receipt": 5, "screen": 8, "scene": 12, "picture": 14,
    "manuscript": 8, "line": 16, "sign": 9, "glyph": 5,
}  # fmt: skip
SHARES = dict.fromkeys(short.WITH_TEXT, 3) | dict.fromkeys(short.WITHOUT_TEXT, 3) | PAGES
SHARES |= {"value": 9, "character": 6, "technical": 6, "empty cell": 5}
# The judge serves every model, so it also sees a lone network and the classic engine.
ENGINES = {"both networks": 68, "one network": 21, "classic": 11}
PLAIN = str.maketrans("‘’“”–—−", "''\"\"---")


class Examples(NamedTuple):
    evidence: Floats  # (words, features)
    truth: Floats  # (words, 2), as in `Ratings`


def load_materials(folder: Path, real: Path) -> Materials:
    """`folder` and `real` are as for the strong network. Its own real lines would read too well."""
    book, screen, display = (
        read_font_list(FONT_LISTS / f"{kind}_fonts.txt") for kind in ("line", "screen", "display")
    )
    lines, prose, written = (
        TextSampler((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("lines", "prose", "written")
    )
    drawn = DrawnHands.of(hand_faces(folder), written.line)
    hands, old, typed = (RealLines.within(real, kind)[1] for kind in ("hand", "print", "typed"))
    setter = LineSetter([*book, *(face for face in book if GlyphCache(face).is_fixed_pitch)])

    def worn_print(rng: Randomness) -> Ink | None:
        if not (line := setter.set(rng.choice((lines, lines, prose)).line(rng), rng)):
            return None
        gray, _, baseline, (_, ascent, descent) = scanned(line, rng)
        gray = gray[
            max(round(baseline.min() - 1.1 * ascent), 0) : round(baseline.max() + 1.2 * descent)
        ]
        paper = np.quantile(gray, 0.7)
        return Ink(np.float32((paper - gray) / max(paper - gray.min(), 20)), line.text)

    def script(*sources):
        def draw(rng: Randomness) -> tuple[Floats, str]:
            while not (ink := rng.choice(sources)(rng)):
                pass
            return ink.amounts, ink.text

        return draw

    return Materials(
        [*book, *15 * screen, *web_faces(folder / "web_fonts", "text")],
        [*display, *web_faces(folder / "web_fonts", "display"), *5 * screen],
        load_pictures(),
        load_photographs("RGB"),
        lambda rng: rng.choice((lines, prose)).line(rng),
        (script(hands, drawn), script(hands), script(old, old, typed), *3 * [script(worn_print)]),
    )


class Recorder(Pipeline):
    """Notes what the judge would be asked. A plain guess stands in for it."""

    asked: list[tuple[Candidates, Layout]]
    sure: float  # the confidence of a word that is not read again

    def rate(self, scan: Scan, found: Candidates, layout: Layout) -> Ratings:
        self.asked.append((found, layout))
        confidences = np.float32([word.confidence for word in found.words])
        accuracy = np.where(confidences > self.sure, 1, 0.3 + confidences / 160)
        return Ratings(np.ones_like(accuracy), accuracy)


@cache
def pipeline_of(engine: str, psm: int, whitelist: str, has_words: bool) -> Recorder:
    variables = {"tessedit_pageseg_mode": str(psm), "tessedit_char_whitelist": whitelist}
    variables["tessedit_ocr_engine_mode"] = "0" if engine == "classic" else "3"
    variables |= dict.fromkeys(("load_system_dawg", "load_freq_dawg"), str(int(has_words)))
    (model,) = load_models("eng", BUNDLED, variables)
    if engine == "one network":
        model = replace(model, data=TrainedData(with_crop_network(model.data, None)))
    return Recorder([model])


def scan_of(drawn: Drawn) -> Scan:
    colour = drawn.image if drawn.image.ndim == 3 else None
    return Scan(to_gray(Image.fromarray(drawn.image)), None, "", colour=colour)


def _words_near(line: str, extent: Ints, x: float) -> list[str]:
    """Where its words lie is not known, but a far one must not match by chance."""
    place = len(line) * (x - extent[0]) / max(np.ptp(extent), 1)
    words = list(re.finditer(r"\S+", line))
    misses = [max(word.start() - place, place - word.end(), 0) for word in words]
    return [w[0] for w, miss in zip(words, misses, strict=True) if miss <= min(misses) + 3]


def truth_of(found: Candidates, drawn: Drawn) -> Floats:
    """Whether each word lies on text, and the share of its characters that are right."""
    centres, along, sides = found.places
    u, v = (steps.ravel() for steps in np.meshgrid(np.linspace(-0.48, 0.48, 24), (-0.35, 0, 0.35)))
    across = along[:, ::-1] * (-1, 1)
    points = centres[:, None] + u[:, None] * (along * sides[:, :1])[:, None]
    points += v[:, None] * (across * sides[:, 1:])[:, None]
    x, y = points.astype(np.intp).clip(0, np.array(drawn.places.shape[::-1]) - 1).T
    rows, extent = [], cache(lambda n: np.flatnonzero((drawn.places == n).any(axis=0))[[0, -1]])
    for text, numbers, centre in zip(found.texts, drawn.places[y, x].T, centres, strict=True):
        counts = np.bincount(numbers, minlength=1)
        under = [n for n in np.flatnonzero(counts > 3).tolist() if n]
        printed = [" ".join(drawn.items[n - 1] for n in under)]
        if is_line := any(" " in drawn.items[n - 1] for n in under):
            printed = [
                word
                for n in under
                for word in _words_near(drawn.items[n - 1], extent(n), centre[0])
            ]
        right = max(
            Levenshtein.normalized_similarity(text.translate(PLAIN), own.translate(PLAIN))
            for own in printed
        )
        # Show-through may lie on a word too, but then has nothing in common with it.
        is_misread = right > 0.2 or max(map(len, printed)) < 3 or (is_line and len(text) > 2)
        is_text = right > 0.5 or (counts[0] < 0.4 * len(numbers) and is_misread)
        rows.append((is_text, right * is_text))
    return np.array(rows, np.float32)


def stages(seed: int, materials: Materials) -> Iterator[tuple[Drawn, Scan, Candidates, Layout]]:
    """What the judge would be asked about one image."""
    rng = Randomness(seed)
    kind, engine = (rng.choices(list(own), list(own.values()))[0] for own in (SHARES, ENGINES))
    if kind in PAGES:
        drawn = pages.draw(kind, f"fitting {seed}", materials)
    else:
        drawn = short.draw(kind, f"fitting {seed}", materials, rng.happens(0.3))
    if drawn.psm == 3 and rng.happens(0.08):
        turns = rng.randint(1, 3)
        drawn = drawn._replace(
            **{part: np.rot90(getattr(drawn, part), turns).copy() for part in ("image", "places")}
        )
    pipeline, scan = (
        pipeline_of(engine, drawn.psm, drawn.whitelist, rng.happens(0.85)),
        scan_of(drawn),
    )
    pipeline.asked, pipeline.sure = [], rng.choice((70, 80, 88, 92, 101))
    read_and_choose(
        pipeline.lay_out(scan), pipeline.engine, partial(pipeline.rate, scan), pipeline.settings
    )
    return ((drawn, scan, found, layout) for found, layout in pipeline.asked if found.words)


def examples_of(drawn: Drawn, scan: Scan, found: Candidates, layout: Layout) -> Examples:
    features = evidence(found, layout, scan.gray, drawn.psm in ONE_LINE_MODES)
    return Examples(features, truth_of(found, drawn))
