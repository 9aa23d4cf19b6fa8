"""Writes the recipe's corpus: wordfreq's counts, and Aspell's words as rare ones.

    python langdata/hin/words.py OUTPUT

Text from the web has invisible joiners and mistyped signs, each of which would become a class.
"""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import regex
import wordfreq

from ocrtool.support.files import write_files
from ocrtool.train.text.labels import normalized

CORPUS_WORDS = 100_000_000  # what the counts are out of
RARE = 20  # a fifth of the count of wordfreq's rarest word

_CONSONANT = r"\p{InSC=Consonant}\p{InSC=Nukta}?"
_ENDING = r"[\p{InSC=Bindu}\p{InSC=Visarga}]?"
_SYLLABLE = (
    rf"(?:(?:{_CONSONANT}\p{{InSC=Virama}})*{_CONSONANT}\p{{InSC=Vowel_Dependent}}?"
    rf"|\p{{InSC=Vowel_Independent}}){_ENDING}"
)
_WORD = regex.compile(rf"(?:{_SYLLABLE})+\p{{InSC=Virama}}?|[a-z]+")


def counts() -> Counter[str]:
    command = ["aspell", "--encoding=utf-8", "--master=hi", "dump", "master"]
    listed = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    shares = wordfreq.get_frequency_dict("hi").items()
    entries = [(word, round(share * CORPUS_WORDS)) for word, share in shares]
    found: Counter[str] = Counter()
    for word, count in [*entries, *((word, RARE) for word in listed.split())]:
        if _WORD.fullmatch(word := normalized(regex.sub(r"\p{Join_Control}", "", word))):
            found[word] += count
    return found


if __name__ == "__main__":
    lines = (f"{word}\t{count}\n" for word, count in counts().most_common())
    write_files({Path(sys.argv[1]): "".join(lines)})
