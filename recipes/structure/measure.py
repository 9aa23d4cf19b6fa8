"""Structure's precision and recall on the pages that `pages.py` made.

python recipes/structure/measure.py PAGES.pdf...
"""

import sys
from collections import Counter
from collections.abc import Iterable
from itertools import groupby, pairwise

from samples import Sample, samples

from ocrtool.page import Page

KINDS = ("heading", "list_item", "caption", "table", "figure", "formula")


def found_in(page):
    """(role, box, header rows) of all that structure has named."""
    for block in page.blocks:
        if block.table:
            yield "table", block.box, block.table.header_rows
            continue
        if block.kind in KINDS:
            yield block.kind, block.drawing, 0
        yield from (
            (p.role, p.lines[0].words[-1].box, 0) for p in block.paragraphs if p.role != "formula"
        )


def order_counts(page: Page, sample: Sample) -> Counter:
    """Of neighbouring lines: whether a paragraph ends between them, and which comes first."""
    places = {id(element): place for place, element in enumerate(sample.truth)}
    lines = [
        (element, line is paragraph.lines[0])
        for paragraph in page.paragraphs
        for line in paragraph.lines
        if (element := sample.element_at(line.words[-1].box))
    ]
    counts = Counter()
    for (a, _), (b, opens) in pairwise(lines):
        if b["role"] not in ("table", "figure", "formula"):
            right = opens and a is not b
            counts.update({("break", "right"): right, ("break", "found"): opens})
            counts["break", "true"] += a is not b
    runs = [element for element, _ in groupby(element for element, _ in lines)]
    counts["interrupted"] = len(runs) - len(set(map(id, runs)))
    main = [places[id(element)] for element in runs if not element["aside"]]
    counts["backward"] = sum(b < a for a, b in pairwise(main))
    return counts


def main(pages: Iterable[Sample]) -> None:
    counts = Counter()
    for sample in pages:
        counts.update((element["role"], "true") for element in sample.truth)
        page, seen = sample.page(), []
        counts += order_counts(page, sample)
        for role, box, heads in found_in(page):
            counts[role, "found"] += 1
            element = sample.element_at(box)
            if element and element["role"] == role and element not in seen:
                seen.append(element)
                counts[role, "right"] += 1
                counts["header", element["heads"], heads == element["heads"]] += 1
        for paragraph in page.paragraphs:
            for word in (word for line in paragraph.lines for word in line.words):
                in_figure = (sample.element_at(word.box) or {}).get("role") == "figure"
                counts["label", in_figure, paragraph.role == "label"] += 1
    for kind in (*KINDS, "break"):
        right, found, true = (counts[kind, key] for key in ("right", "found", "true"))
        score = 2 * right / (found + true)
        print(f"{kind}: {right} right, {found} found, {true} true; F1 {score:.1%}")
    print(f"order: {counts['interrupted']} interruptions, {counts['backward']} steps back")
    for rows in (1, 2):
        right, wrong = (counts["header", rows, is_right] for is_right in (True, False))
        print(f"headers of {rows}: {right} right, {wrong} wrong")
    kinds = (True, True), (True, False), (False, True)
    print(
        "label words: {} right, {} missed, {} false".format(*(counts["label", *k] for k in kinds))
    )


if __name__ == "__main__":
    main(samples(sys.argv[1:]))
