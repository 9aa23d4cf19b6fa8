"""Structure's precision and recall on the pages that `pages.py` made.

python recipes/structure/measure.py PAGES.pdf...
"""

import sys
from collections import Counter

from samples import samples

KINDS = ("heading", "list_item", "caption", "table", "figure", "formula")


def found_in(page):
    """(role, box, header rows) of all that structure has named."""
    for block in page.blocks:
        if block.table:
            yield "table", block.box, block.table.header_rows
            continue
        if block.kind in KINDS:
            yield block.kind, block.drawing, 0
        yield from ((p.role, p.lines[0].box, 0) for p in block.paragraphs if p.role != "formula")


def main(files):
    counts = Counter()
    for sample in samples(files):
        counts.update((element["role"], "true") for element in sample.truth)
        page, seen = sample.page(), []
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
    for kind in KINDS:
        right, found, true = (counts[kind, key] for key in ("right", "found", "true"))
        score = 2 * right / (found + true)
        print(f"{kind}: {right} right, {found} found, {true} true; F1 {score:.1%}")
    for rows in (1, 2):
        right, wrong = (counts["header", rows, is_right] for is_right in (True, False))
        print(f"headers of {rows}: {right} right, {wrong} wrong")
    kinds = (True, True), (True, False), (False, True)
    print(
        "label words: {} right, {} missed, {} false".format(*(counts["label", *k] for k in kinds))
    )


if __name__ == "__main__":
    main(sys.argv[1:])
