"""The work of `makebox --text FILE.xml`: a box for each character of a PAGE or ALTO file."""

from pathlib import Path

import numpy as np

from ocrtool.formats.box import BoxEntry
from ocrtool.page import Box
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import PageMode
from ocrtool.train.align.transcripts import Alignment, Transcript, Unplaced, align
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.samples.xml_truth import transcribed_lines


def box_lines(image: Path, path: Path, pipeline: Pipeline) -> Alignment:
    settings, modes = pipeline.settings, [PageMode.SINGLE_LINE]
    found = list(transcribed_lines(image, path, settings))
    lines = [line for line in found if not isinstance(line, Skip)]
    unplaced = [Unplaced(s.line, "", s.cause) for s in found if isinstance(s, Skip)]
    pairings = [
        Transcript(line.text, line.number).pair([gray], settings, modes, (), pipeline.engine)
        for _, (line, _, gray) in lines
    ]
    entries, placed, total = [], 0, 0
    for (scan, cut), own in zip(lines, align(pairings), strict=True):
        height, width = scan.gray.shape
        for entry in own.entries:
            (edges,) = cut.outline.boxes(np.array([entry.box(len(cut.gray))]))
            box = Box(*edges.clip(0, (width, height) * 2).tolist())
            entries.append(BoxEntry.at(entry.label, box, height, scan.number, entry.line))
        unplaced += own.unplaced
        placed, total = placed + own.placed, total + own.total
    return Alignment(entries, sorted(unplaced), placed, total)
