"""Tab-separated rows for the page, and each block, paragraph, line and word."""

from collections.abc import Iterator

from ocrtool.output.escaping import field
from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Box

_LEVELS = 5
_COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text"


class TsvWriter(Utf8Writer):
    suffix = ".tsv"
    header = _COLUMNS.replace(" ", "\t") + "\n"

    def render(self, recognized: RecognizedPage) -> str:
        return "".join(_rows(recognized))


def _rows(recognized: RecognizedPage) -> Iterator[str]:
    page, number = recognized.page, recognized.index + 1
    yield _row((number,), Box(0, 0, page.width, page.height))
    for b, block in enumerate((block for block in page.blocks if block.paragraphs), 1):
        yield _row((number, b), block.box)
        for p, paragraph in enumerate(block.paragraphs, 1):
            yield _row((number, b, p), paragraph.box)
            for n, line in enumerate(paragraph.lines, 1):
                yield _row((number, b, p, n), line.box)
                for w, word in enumerate(line.words, 1):
                    yield _row((number, b, p, n, w), word.box, f"{word.confidence:f}", word.text)


def _row(place: tuple[int, ...], box: Box, confidence: str = "-1", text: str = "") -> str:
    counters = (*place, *(0,) * (_LEVELS - len(place)))
    cells = (len(place), *counters, box.left, box.top, box.width, box.height, confidence)
    return "\t".join((*map(str, cells), field(text))) + "\n"
