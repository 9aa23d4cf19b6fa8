"""How a line is set, measured against the page's body text."""

import re
from collections.abc import Sequence
from functools import cached_property
from statistics import median

from ocrtool.language import cues
from ocrtool.structure.phrases import Phrase, is_monospaced, usual_size
from ocrtool.structure.pixels import Pixels

_BOLD = 1.22  # times the body's stroke width
_CODE = re.compile(r"[{}\[\]=<>_#$\\|]|\w\(|[a-z][./:]\w{2}|\);|--\w|//")


class Style:
    def __init__(self, phrases: Sequence[Phrase], pixels: Pixels) -> None:
        self._phrases, self._pixels = phrases, pixels
        self._bold: dict[Phrase, bool] = {}
        self.size = usual_size(phrases)
        self.monospaced = is_monospaced(phrases)

    @cached_property
    def _weight(self) -> float:
        body = [p for p in self._phrases if abs(p.size - self.size) <= 0.12 * self.size]
        body = sorted(body, key=lambda phrase: -phrase.width)[: max(len(body) // 2, 3)]
        return median(self._pixels.weight(p, 0.4, 0.8) for p in body[:: 1 + len(body) // 6])

    def is_bold(self, line: Phrase) -> bool:
        """From end to end, so that a paragraph which only opens in bold is not."""
        if line not in self._bold:
            least = _BOLD * self._weight * min(line.size / self.size, 1)
            parts = [(0.6, 1.0), (0.0, 0.6)] if line.width > 8 * line.size else [(0.0, 1.0)]
            self._bold[line] = all(self._pixels.weight(line, *part) > least for part in parts)
        return self._bold[line]

    def stands_out(self, line: Phrase) -> bool:
        return line.size > 1.15 * self.size or self.is_bold(line)

    def is_code(self, lines: Sequence[Phrase]) -> bool:
        """On a typewritten page only signs tell code from prose."""
        if not is_monospaced(lines):
            return False
        share = sum(_CODE.search(line.text) is not None for line in lines) / len(lines)
        return share >= 0.5 or (not self.monospaced and (share > 0 or len(lines) > 1))

    def marker(self, line: Phrase) -> float | None:
        """Where its bullet or number stands. A bullet may have been misread, or not read."""
        first, *rest = line.spans
        if rest and cues.is_marker(first.text):
            is_initial = first.text[0].isupper() and rest[0].left - first.right < 0.8 * line.size
            return None if is_initial else first.left
        if rest and first.text in cues.LIKE_BULLETS:
            return self._pixels.bullet_before(line, rest[0].left)
        if first.text[0] in cues.SURE_BULLETS and len(first.text) > 1:
            return first.left
        return self._pixels.bullet_before(line, line.left)
