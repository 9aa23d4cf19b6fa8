"""The pages that `pages.py` made, as structure gets them: lines, pixels and the truth."""

import json
import random
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import pypdfium2

from ocrtool.image.pdf_content import read_content
from ocrtool.owntext.words import CharacterLayout
from ocrtool.page import Box, Line, Page
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks
from ocrtool.structure.chunks import Chunk


class Sample(NamedTuple):
    lines: list[Line]
    gray: np.ndarray
    colour: np.ndarray | None
    truth: list[dict]  # each element's "role" and "box"

    def page(self) -> Page:
        whole = Box(0, 0, *self.gray.shape[::-1])
        region = ReadRegion(whole, "text", self.lines)
        return Page(*whole[2:], build_blocks([region], self.gray, PageMode.AUTO, self.colour))

    def element_at(self, box: Box) -> dict | None:
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        holding = (
            e for e in self.truth if e["box"][0] < x < e["box"][2] and e["box"][1] < y < e["box"][3]
        )
        return min(holding, key=lambda e: not e["aside"], default=None)  # an inset is in its text

    def element_of(self, line: Chunk) -> dict | None:
        """By its last word, since a list's number may stand outside its item."""
        return self.element_at(line.spans[-1].box)


def sample_of(page: pypdfium2.PdfPage, truth: list[dict], rng: random.Random) -> Sample:
    """Some are blurred or black and white, and sizes are as uncertain as in lines that are read."""
    dpi = rng.choice([110, 150, 150, 200])
    colour = cv2.cvtColor(page.render(scale=dpi / 72).to_numpy(), cv2.COLOR_BGR2RGB)
    gray = cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY)
    content = read_content(page, gray, None, dpi, lambda: page.render(scale=dpi / 72))
    setting = content and CharacterLayout(content)
    lines = list(setting.lines(np.ones(len(setting.edges) - 1, bool))) if setting else []
    noise = rng.choice([0, 0.02, 0.04])
    for index, line in enumerate(lines):
        spread = noise * rng.choices([1, 4], [len(line.text), 3])[0]
        x_height, ascent = (rng.lognormvariate(0, spread) * h for h in (line.x_height, line.ascent))
        shift = rng.gauss(0, noise) * line.ascent
        start, end = ((x, y + shift) for x, y in line.baseline)
        lines[index] = replace(line, x_height=x_height, ascent=ascent, baseline=(start, end))
    if rng.random() < 0.25:
        gray, colour = cv2.GaussianBlur(gray, None, rng.uniform(0.5, 1) * dpi / 150), None
        if rng.random() < 0.5:
            gray = cv2.threshold(gray, rng.uniform(160, 200), 255, cv2.THRESH_BINARY)[1]
    scaled = [{**element, "box": [v * dpi / 96 for v in element["box"]]} for element in truth]
    return Sample(lines, gray, colour, scaled)


def samples(files: Iterable[str]) -> Iterator[Sample]:
    for path in map(Path, files):
        rng, truths = random.Random(path.stem), json.loads(path.with_suffix(".json").read_text())
        with closing(pypdfium2.PdfDocument(path)) as document:
            for page, truth in zip(document, truths, strict=True):
                if (sample := sample_of(page, truth, rng)).lines:
                    yield sample
