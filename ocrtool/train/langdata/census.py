"""One pass over a corpus, which counts its words, numbers and punctuation (§5.1).

A token is leading marks, a core and trailing marks. The core is a word or a number; as in the
recognizer, a dash or a slash ends one token and begins another.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import regex

from ocrtool.train.langdata.tally import Tally
from ocrtool.train.langdata.unspaced import UNSPACED, Runs
from ocrtool.train.text.labels import visible

ROOM = 600_000  # entries in a table
_SET_ASIDE = 20  # every so-manyth line
_LONGEST_TOKEN = 60  # characters; more is an address or a row of a table
_MOST_MARKS = 5

_LETTERS = r"\p{L}[\p{L}\p{M}\u200c\u200d]*+"
_WORD = regex.compile(rf"{_LETTERS}(?:['.·]{_LETTERS})*")
_NUMBER = regex.compile(r"[\p{Sc}#+№]?\d+(?:[.,:/'-]\d+)*(?:[%‰°\p{Sc}]|\p{L}{1,3})?")
_CORE = regex.compile(
    r"(?P<lead>[\p{P}\p{S}]*?)"
    r"(?P<core>[\p{Sc}#+№]\d.*?|[\p{L}\p{N}].*?)(?P<trail>(?![%‰°\p{Sc}])[\p{P}\p{S}]*)"
)
_AFTER_JOINER = regex.compile(r"(?<=[^\d\p{Pd}/][\p{Pd}/]+)(?=[\p{L}\p{N}\p{Ps}\p{Pi}¿¡])")
_MARKED_RUN = regex.compile(
    rf"([\p{{Ps}}\p{{Pi}}]*)({UNSPACED}+)([\p{{Pe}}\p{{Pf}}\p{{Po}}\p{{Pd}}]*)"
)
_ANY_UNSPACED = regex.compile(UNSPACED)
_MAYBE_UNSPACED = re.compile("[\u0e00-\u1fff\u2e80-\U0010ffff]")  # far quicker to ask
_SIGN = regex.compile(r"(?!\p{Emoji_Presentation})[\p{P}\p{S}\p{N}]")
_DIGIT = regex.compile(r"\d")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}


@dataclass
class Marks:
    """How words are punctuated and numbers written."""

    signs: Counter[str] = field(default_factory=Counter)  # digits, punctuation and symbols
    leads: Tally = field(default_factory=Tally)
    trails: Tally = field(default_factory=Tally)
    numbers: Tally = field(default_factory=Tally)  # with 0 for every digit
    elided: Tally = field(default_factory=Tally)  # the words that hold an apostrophe

    def add(self, lead: str, trail: str, count: int) -> None:
        for table, marks in ((self.leads, lead), (self.trails, trail)):
            if 0 < len(marks) <= _MOST_MARKS:
                table[marks] += count


class Census:
    def __init__(self, room: int = ROOM) -> None:
        self.words = Tally()  # with ' for either apostrophe
        self.runs = Runs(room)
        self.set_aside = Tally()  # the tokens of some lines, which count in the other tables too
        self._in_text, self._in_lists = Marks(), Marks()
        self._tokens = Tally()  # not taken apart yet: a common one is, only once
        self._room = room
        self._lines = 0

    @property
    def marks(self) -> Marks:
        """Those of running text, if there was any: lists are made with most marks removed."""
        return self._in_text if self._in_text.signs else self._in_lists

    def add_text(self, text: str) -> None:
        if (first := _MAYBE_UNSPACED.search(text)) and _ANY_UNSPACED.search(text, first.start()):
            text = self._without_runs(visible(text))
        self._tokens.update(text.split())
        lines = text.splitlines()
        skip = (_SET_ASIDE - 1 - self._lines) % _SET_ASIDE
        self.set_aside.update(" ".join(lines[skip::_SET_ASIDE]).split())
        self._lines += len(lines)
        self.set_aside.trim(self._room // 2)
        self.add_tokens(self._tokens.trim(self._room))

    def add_list(self, counts: Mapping[str, float]) -> None:
        """Entries of a frequency list, which are words even in a script without spaces."""
        tokens: Counter[str] = Counter()
        for entry, count in counts.items():
            for token in entry.split() if count else ():
                tokens[token] += max(round(count), 1)
        self._take_apart(tokens, self._in_lists)

    def finish(self) -> None:
        self.add_tokens(self._tokens)
        self._tokens.clear()

    def add_tokens(self, tokens: Mapping[str, int]) -> None:
        self._take_apart(tokens, self._in_text)

    def _take_apart(self, tokens: Mapping[str, int], marks: Marks) -> None:
        words = self.words
        for token, count in tokens.items():
            if len(token) > _LONGEST_TOKEN:
                continue
            if token.isalpha() and unicodedata.is_normalized("NFKC", token):
                words[token] = words.get(token, 0) + count
                continue
            token = visible(token).translate(_LIGATURES)
            for sign in _SIGN.findall(token):
                marks.signs[sign] += count
            for part in _AFTER_JOINER.split(token):
                self._add_part(part, count, marks)
        words.trim(self._room)
        for table in (marks.numbers, marks.leads, marks.trails, marks.elided):
            table.trim(self._room // 10)

    def _add_part(self, part: str, count: int, marks: Marks) -> None:
        if not (found := _CORE.fullmatch(part)):
            marks.add("", part, count)  # marks alone, as a spaced dash or French quotes
            return
        lead, core, trail = found.groups()
        core = core.replace("’", "'")
        if _WORD.fullmatch(core):
            self.words[core] += count
            if "'" in core:
                marks.elided[core] += count
        elif _NUMBER.fullmatch(core):
            marks.numbers[_DIGIT.sub("0", core)] += count
        else:
            return
        marks.add(lead, trail, count)

    def _without_runs(self, text: str) -> str:
        """Count the runs of unspaced script with their punctuation, and return the rest."""
        pieces = _MARKED_RUN.split(text)
        rest, leads, runs, trails = (pieces[place::4] for place in range(4))
        self.runs.add(runs)
        self._in_text.signs.update("".join(leads + trails))
        for (lead, trail), count in Counter(zip(leads, trails, strict=True)).items():
            self._in_text.add(lead, trail, count)
        return " ".join(rest)
