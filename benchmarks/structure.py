"""The figures of structure. Needs apted, besides the `test` extra.

python benchmarks/structure.py tables FOLDER    TEDS of each image's first table, by NAME.gt.html
python benchmarks/structure.py outline FOLDER   F1 of headings and list items, by NAME.gt.md
python benchmarks/structure.py cost FOLDER      the stage's share of the time to read a page

TEDS (Zhong and others, 2020) is 1 - tree edit distance / nodes. Only the table, its rows and their
cells are nodes here. A heading or item is found if its first 40 letters and digits are 80 % alike.
"""

import re
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import lxml.html
import numpy as np
from compare import OCRTOOL, dispatch, measure, pages_in
from rapidfuzz.distance import Levenshtein

import ocrtool
from ocrtool.structure.blocks import build_blocks
from ocrtool.train.check.scoring import Scoring

KINDS = {"headings": r"^#+ (.*)", "items": r"^ *(?:[-*+]|\d+[.)]) (.*)"}


class Node(NamedTuple):
    kind: tuple
    text: str = ""
    children: tuple = ()


def outputs(folder, name):
    """(the truth, ocrtool's output) of each image that has a truth in this format."""
    for image in pages_in(Path(folder)):
        if (truth := image.with_suffix(f".gt.{name}")).exists():
            yield (
                truth.read_text("utf-8"),
                measure([*OCRTOOL, "recognize", image, "-", name]).output,
            )


def tree(markup, with_text):
    def cell(element):
        text = "".join(Scoring("characters").symbols(element.text_content())) * with_text
        return Node((element.get("rowspan", "1"), element.get("colspan", "1")), text)

    rows = lxml.html.document_fromstring(markup).xpath("(//table)[1]//tr")
    return Node(("table",), "", tuple(Node(("tr",), "", tuple(map(cell, row))) for row in rows))


def tables(scratch, folder):
    from apted import APTED, Config

    class Costs(Config):
        def rename(self, a, b):
            return 1 if a.kind != b.kind else Levenshtein.normalized_distance(a.text, b.text)

    def teds(trees):
        nodes = max(1 + sum(1 + len(row.children) for row in own.children) for own in trees)
        return bool(trees[1].children) * (
            1 - APTED(*trees, Costs()).compute_edit_distance() / nodes
        )

    scores = [
        [teds([tree(markup, with_text) for markup in pair]) for with_text in (True, False)]
        for pair in outputs(folder, "html")
    ]
    print("TEDS {:.1%}, structure alone {:.1%}".format(*np.mean(scores, axis=0)))


def outline(scratch, folder):
    right, total = Counter(), Counter()
    for pair in outputs(folder, "md"):
        for kind, pattern in KINDS.items():
            wanted, found = (
                [
                    re.sub(r"[\W_]", "", text).casefold()[:40]
                    for text in re.findall(pattern, md, re.M)
                ]
                for md in pair
            )
            total[kind] += len(wanted) + len(found)
            for text in wanted:
                if alike := [f for f in found if Levenshtein.normalized_distance(text, f) <= 0.2]:
                    found.remove(alike[0])
                    right[kind] += 2
    print(*(f"{kind}: {right[kind] / total[kind]:.1%}" for kind in +total), sep="; ")


def cost(scratch, folder):
    seconds = []

    def timed(*arguments):
        started, blocks = time.process_time(), build_blocks(*arguments)
        seconds.append(time.process_time() - started)
        return blocks

    reader, started = ocrtool.Reader(), time.process_time()
    with patch("ocrtool.structure.blocks.build_blocks", timed):
        count = sum(len(reader.read(image).tables) for image in pages_in(Path(folder)))
    print(f"{sum(seconds) / (time.process_time() - started):.1%} of the time; {count} tables")


if __name__ == "__main__":
    dispatch(__doc__, tables, outline, cost)
