"""Writes one of wordfreq's lists as a corpus for `ocrtool langdata`.

    python langdata/frequencies.py CODE OUTPUT [SPELLINGS...]

wordfreq folds case, and with it letters such as ß. Each word of the lists SPELLINGS that folding
changes shares the count of its folded form.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import wordfreq

from ocrtool.support.files import read_text, write_files

MOST_WORDS = 300_000
CORPUS_WORDS = 100_000_000  # what the counts are out of


def entries(code: str, spellings: list[Path]) -> Iterator[str]:
    unfolded = defaultdict(set)
    for path in spellings:
        for word in read_text(path).lower().split():
            if word != word.casefold():
                unfolded[word.casefold()].add(word)
    for word, share in islice(wordfreq.get_frequency_dict(code).items(), MOST_WORDS):
        if word[0].isalpha() and not any(map(str.isdigit, word)):  # it writes most digits as 0
            forms = sorted({word, *unfolded.get(word, ())})
            for form in forms:
                yield f"{form}\t{max(round(share * CORPUS_WORDS / len(forms)), 2)}\n"


if __name__ == "__main__":
    code, output, *lists = sys.argv[1:]
    write_files({Path(output): "".join(entries(code, [*map(Path, lists)]))})
