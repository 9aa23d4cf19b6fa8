"""Ambiguities: rules that say which sequence of unichars is easily read for which other."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ocrtool.errors import InputError
from ocrtool.formats.unicharset import Unicharset
from ocrtool.support.files import numbered_lines

MAX_SIDE = 10  # unichars


class Ambiguity(NamedTuple):
    wrong: tuple[int, ...]  # unichar ids
    right: tuple[int, ...]
    mandatory: bool  # always replace; otherwise only suspect


def parse_unicharambigs(
    text: str, source: str, unicharset: Unicharset, *, strict: bool = False
) -> list[Ambiguity]:
    """The rules that `unicharset` can spell. A malformed rule is an error only if `strict`."""
    lines = list(numbered_lines(text))
    marked = re.fullmatch(r"v(\d{1,3})", lines[0][1].strip()) if lines else None
    version = int(marked[1]) if marked else 0
    rules = []
    for number, line in lines[bool(marked) :]:
        try:
            wrong, right, kind = _sides(re.findall(r"[^ \t]+", line), version, unicharset)
        except (ValueError, IndexError) as error:
            if strict and not line.startswith("#"):
                raise InputError(f"{source}:{number}: malformed ambiguity rule {line!r}") from error
            continue
        if wrong and right and max(len(wrong), len(right)) <= MAX_SIDE:
            rules.append(Ambiguity(tuple(wrong), tuple(right), kind == 1))
    return rules


def _sides(
    fields: list[str], version: int, unicharset: Unicharset
) -> tuple[list[int] | None, list[int] | None, int]:
    if version >= 2:
        wrong, right, kind = fields
        return unicharset.encode(wrong), unicharset.encode(right), int(kind)
    sides: list[list[int] | None] = []
    for _ in range(2):
        count = int(fields[0])
        if not 0 < count < len(fields):
            raise ValueError("the count does not match the unichars")
        side, fields = fields[1 : count + 1], fields[count + 1 :]
        known = all(text in unicharset.ids for text in side)
        sides.append([unicharset.ids[text] for text in side] if known else None)
    return sides[0], sides[1], int(fields[0]) if version else 0


def format_unicharambigs(rules: Iterable[Ambiguity], unicharset: Unicharset) -> str:
    """Version 1, which every Tesseract since 3.00 reads."""

    def side(ids: tuple[int, ...]) -> str:
        return f"{len(ids)}\t{' '.join(unicharset[index].text for index in ids)}"

    return "v1\n" + "".join(f"{side(r.wrong)}\t{side(r.right)}\t{r.mandatory:d}\n" for r in rules)
