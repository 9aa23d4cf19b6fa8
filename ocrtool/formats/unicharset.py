"""The symbols that a model can output. A symbol's id is its place in the file."""

import unicodedata
from collections.abc import Iterable, Iterator
from enum import IntFlag
from functools import cache
from typing import NamedTuple

from ocrtool.errors import ModelError
from ocrtool.support.files import numbered_lines

MAX_UNICHAR_BYTES = 30
OPEN_RANGE = (0, 255)

# Tesseract's tools write these properties in decimal but read them as hexadecimal.
_DECIMAL_PROPERTIES = {"16": "10", "22": "10", "15": "f"}


class Kind(IntFlag):
    LETTER = 1
    LOWER = 2
    UPPER = 4
    DIGIT = 8
    PUNCTUATION = 16


def kind_of(text: str) -> int:
    """The `Kind` bits that Unicode gives a symbol."""
    return _kind_of(*map(unicodedata.category, text))


@cache
def _kind_of(*categories: str) -> int:
    return (
        Kind.LETTER * any(category[0] == "L" for category in categories)
        | Kind.LOWER * ("Ll" in categories)
        | Kind.UPPER * ("Lu" in categories)
        | Kind.DIGIT * ("Nd" in categories)
        | Kind.PUNCTUATION * all(category[0] == "P" for category in categories)
    )


class Unichar(NamedTuple):
    """Heights are in the line frame, where the baseline is at 64 and the x-height line at 192."""

    text: str
    kind: int = 0  # a set of `Kind` bits
    bottom: tuple[int, int] = OPEN_RANGE  # least and greatest, over all fonts
    top: tuple[int, int] = OPEN_RANGE
    spacing: tuple[float, ...] = (0,) * 6  # two numbers each for width, bearing and advance
    script: str = "NULL"
    other_case: int | None = None  # an id; None if it has none
    direction: int = 0  # ICU's bidirectional class
    mirror: int | None = None
    normed: str = ""  # the plain equivalent, if that differs

    @property
    def is_text(self) -> bool:
        """False for the space, and for the markers and fragments that are never output."""
        fragment = len(self.text) >= 6 and self.text[0] == "|" and self.text[-1].isdigit()
        return self.text not in (" ", "Joined") and not fragment


# Every unicharset that we write begins with these.
RESERVED = (
    Unichar(" ", script="Common"),
    Unichar("Joined", 0x7, script="Latin"),
    Unichar("|Broken|0|1", 0xF, script="Common", direction=10),
)


class Unicharset:
    def __init__(self, unichars: Iterable[Unichar]) -> None:
        self._unichars = tuple(unichars)
        self.ids = {unichar.text: index for index, unichar in enumerate(self._unichars)}
        self._longest = max((len(u.text) for u in self._unichars if u.is_text), default=1)

    @property
    def characters(self) -> frozenset[str]:
        """The symbols that stand for text."""
        return frozenset(unichar.text for unichar in self if unichar.is_text)

    def __len__(self) -> int:
        return len(self._unichars)

    def __getitem__(self, index: int) -> Unichar:
        return self._unichars[index]

    def __iter__(self) -> Iterator[Unichar]:
        return iter(self._unichars)

    def encode(self, text: str) -> list[int] | None:
        """The ids that spell `text`, shortest symbols first, or None if none do."""
        ids = self.ids
        try:
            return [ids[character] for character in text]
        except KeyError:
            pass
        rest: dict[int, list[int]] = {len(text): []}
        for start in reversed(range(len(text))):
            for end in range(start + 1, min(len(text), start + self._longest) + 1):
                if end in rest and text[start:end] in ids:
                    rest[start] = [ids[text[start:end]], *rest[end]]
                    break
        return rest.get(0)

    def decode(self, ids: Iterable[int]) -> str:
        return "".join(self._unichars[index].text for index in ids)


def parse_unicharset(text: str, source: str) -> Unicharset:
    """Read any of the historical line forms, also mixed."""
    lines = list(numbered_lines(text))
    first = lines[0][1].strip() if lines else ""
    if not (first.isascii() and first.isdigit() and len(first) < 10 and int(first)):
        raise ModelError(f"{source}:1: not a unicharset: the first line must count its entries")
    count = int(first)
    if len(lines) <= count:
        raise ModelError(f"{source}: promises {count} entries but has {len(lines) - 1}")
    unichars: dict[str, Unichar] = {}
    for number, line in lines[1 : count + 1]:
        try:
            unichar = _parse_line(line, len(unichars), count)
        except (ValueError, IndexError) as error:
            raise ModelError(f"{source}:{number}: malformed unicharset entry {line!r}") from error
        unichars.setdefault(unichar.text, unichar)  # as in Tesseract, a repeat takes no id
    if len(unichars) < count:
        repeats_removed = (_within(unichar, len(unichars)) for unichar in unichars.values())
        return Unicharset(repeats_removed)
    return Unicharset(unichars.values())


def _within(unichar: Unichar, count: int) -> Unichar:
    other_case, mirror = (
        index if index is not None and index < count else None
        for index in (unichar.other_case, unichar.mirror)
    )
    return unichar._replace(other_case=other_case, mirror=mirror)


def _parse_line(line: str, index: int, count: int) -> Unichar:
    entry = line.partition("\t#")[0].replace("\t", " ")
    text, properties, *rest = (field for field in entry.split(" ") if field)
    metrics = rest.pop(0).split(",") if rest and "," in rest[0] else ["0", "255", "0", "255"]
    low_bottom, high_bottom, low_top, high_top = (min(max(int(m), 0), 255) for m in metrics[:4])
    if "#" in rest[:4]:  # a remark that follows a space; in fifth place it is the symbol #
        rest = rest[: rest.index("#")]
    other_case = int(rest[1]) if len(rest) > 1 else index
    direction, mirror = map(int, rest[2:4]) if len(rest) > 3 else (0, index)
    text = " " if text == "NULL" else text
    normed = rest[4] if len(rest) > 4 and rest[4] != text and index else ""
    return Unichar(
        text,
        int(_DECIMAL_PROPERTIES.get(properties, properties), 16) & 0x1F,
        (low_bottom, high_bottom),
        (low_top, high_top),
        tuple(map(float, metrics[4:])) if len(metrics) == 10 else (0,) * 6,
        rest[0] if rest else "NULL",
        other_case if 0 <= other_case < count and other_case != index else None,
        direction,
        mirror if 0 <= mirror < count and mirror != index else None,
        normed,
    )


def format_unicharset(unicharset: Unicharset) -> str:
    lines = [str(len(unicharset))]
    for index, u in enumerate(unicharset):
        if u.text == " ":
            lines.append(f"NULL {u.kind:x} {u.script} 0")
            continue
        metrics = ",".join(f"{value:g}" for value in (*u.bottom, *u.top, *u.spacing))
        other_case, mirror = (index if i is None else i for i in (u.other_case, u.mirror))
        lines.append(
            f"{u.text} {u.kind:x} {metrics} {u.script} {other_case} {u.direction} {mirror} "
            f"{u.normed or u.text}"
        )
    return "\n".join(lines) + "\n"
