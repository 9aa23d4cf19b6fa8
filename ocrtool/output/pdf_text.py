"""The invisible text of a PDF page: each word stretched over its ink."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.output import glyphless
from ocrtool.output.geometry import TextAxes
from ocrtool.page import Line

# Poppler cuts sloping words apart and shuffles their lines, so a line is set level unless it
# drifts by more line heights than this, which would leave its ends on another line's ink.
_LEVEL_DRIFT = 2.0
_SPARE_CODES = range(0xD800, 0xE000)  # no character has these
_COARSE = 20  # text of this size is placed in whole pixels
_SPACE_STEP = 20  # percent; what a space then leaves of its gap is too little to be another
_REPLACEMENT = 0xFFFD
_ENTRIES_PER_SECTION = 100  # the most that a CMap allows


class PlacedText(NamedTuple):
    """A word or a space, with its extent along the line."""

    text: str  # in the order in which it stands on the page
    start: float  # along the baseline
    width: float


class TextRow(NamedTuple):
    """One line of invisible text, in pixels with y counted upwards."""

    matrix: tuple[float, float, float, float, float, float]  # from its baseline to the page
    size: float
    runs: list[PlacedText]


def text_rows(lines: Iterable[Line], page_height: int) -> list[TextRow]:
    return [_row(line, page_height) for line in lines]


def _row(line: Line, page_height: int) -> TextRow:
    size = max(line.ascent + line.descent, 1.0)
    axes, (start, end) = TextAxes.of(line), line.baseline
    upright = TextAxes(round(axes.dx), round(axes.dy))
    drift = abs(upright.down(end) - upright.down(start))
    if abs(upright.dx) + abs(upright.dy) == 1 and drift < _LEVEL_DRIFT * size:
        axes = upright
    middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    matrix = (axes.dx, -axes.dy, axes.dy, axes.dx, middle[0], page_height - middle[1])
    return TextRow(matrix, size, list(_runs(line, axes, axes.along(middle), size)))


def _runs(line: Line, axes: TextAxes, origin: float, size: float) -> Iterator[PlacedText]:
    """A line's words and spaces from left to right. PDF viewers reorder right-to-left text."""
    placed = [(axes.span(word.box), word) for word in line.words]
    if any(is_mostly_right_to_left(word.text) for word in line.words):
        placed.sort(key=lambda pair: pair[0])
    for index, ((left, right), word) in enumerate(placed):
        text = word.text[::-1] if is_mostly_right_to_left(word.text) else word.text
        if index + 1 == len(placed):
            yield PlacedText(text, left - origin, right - left)
            break
        (next_left, _), following = placed[index + 1]
        # Readers find words by their gaps, so a space must have one, and no space none.
        least_gap = size / 5 if following.space_before else 0
        right = min(right, next_left - least_gap) if following.space_before else next_left
        width = max(right - left, 1.0)
        yield PlacedText(text, left - origin, width)
        if following.space_before:
            yield PlacedText(" ", left - origin + width, min(max(next_left - right, 1.0), size))


class Encoding:
    """The font's character codes: code points, with spare codes for those past 16 bits."""

    def __init__(self) -> None:
        self._spares: dict[str, int] = {}
        self._used = {ord(" ")}

    def operators(self, row: TextRow) -> str:
        """The PDF operators that draw a row. Numbers are rounded, as they are most of the bytes."""
        digits = 0 if row.size >= _COARSE else 1
        size = round(row.size, digits)
        axes, origin = row.matrix[:4], row.matrix[4:]
        matrix = [*(round(v, 4) for v in axes), *(round(v, digits) for v in origin)]
        parts = [
            f"{glyphless.KEY} {size:.10g} Tf {' '.join(f'{value:.10g}' for value in matrix)} Tm"
        ]
        position = 0.0
        for run in row.runs:
            stretch = 100 * run.width * glyphless.EM / (len(run.text) * size * glyphless.ADVANCE)
            codes = "".join(f"{self._code(character):04X}" for character in run.text)
            if run.text == " ":  # it follows its word by itself
                parts.append(f"{max(stretch // _SPACE_STEP, 1) * _SPACE_STEP:.10g} Tz<{codes}>Tj")
                continue
            start = round(run.start, digits)
            step, position = round(start - position, 1), start
            parts.append(f"{step:.10g} 0 Td {max(round(stretch), 1)} Tz<{codes}>Tj")
        return "\n".join(parts) + "\n"

    def to_unicode(self) -> str:
        """The CMap from the codes used so far back to text. Ghostscript garbles ranges."""
        texts = {code: chr(code) for code in self._used} | {c: s for s, c in self._spares.items()}
        entries = [f"<{c:04X}> <{texts[c].encode('utf-16-be').hex()}>" for c in sorted(texts)]
        return (
            "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
            "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
            "1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n"
            + "".join(_sections(entries))
            + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
        )

    def _code(self, character: str) -> int:
        code = ord(character)
        if code > 0xFFFF and len(self._spares) < len(_SPARE_CODES):
            self._spares.setdefault(character, _SPARE_CODES[len(self._spares)])
        if character in self._spares:
            return self._spares[character]
        if code > 0xFFFF or code in _SPARE_CODES:
            code = _REPLACEMENT
        self._used.add(code)
        return code


def _sections(entries: list[str]) -> Iterator[str]:
    for start in range(0, len(entries), _ENTRIES_PER_SECTION):
        section = entries[start : start + _ENTRIES_PER_SECTION]
        yield "\n".join([f"{len(section)} beginbfchar", *section, "endbfchar\n"])
