"""Writes the English word lists: four for the classic engine, and one for the network.

    python langdata/eng/wordlists.py FOLDER

Words come from SCOWL, whose lists are graded from 10 (the commonest) to 95.
"""

import re
import sys
from itertools import product
from pathlib import Path

SCOWL = Path("/usr/share/dict/scowl")
SPELLINGS = ("english", "american", "british")
GRADES = {"words": 60, "upper": 60, "proper-names": 50, "contractions": 50, "abbreviations": 35}

# SCOWL grades every letter and many pairs as words, which would pass fragments off as text.
FREQUENT_SHORT = "a I am an as at be by do go he if in is it me my no of on or so to up us we"
OTHER_SHORT = """O ad ah ax eh ha hi ho id lo ma oh ox pa ye Co Dr Jr Mr Ms Mt Sr St Al Ed de la le
    du et vs pp cf cm mm km kg mg ml lb oz ft II IV VI IX XI XV XX ii iv vi ix xi xv xx TV US UK"""
ABBREVIATIONS = """a.m p.m A.M P.M e.g i.e etc viz ibid vol Vol Fig Figs Inc Ltd Corp Mrs Messrs Esq
    Rev Prof Capt Col Gen Ave Blvd Dept P.O U.S U.S.A N.Y D.C B.C A.D Ph.D M.D P.S"""

# In these two graphs a space stands for the word, or for any one digit.
BEFORE = ("", "(", "[", '"', "'", "“", "‘", "‘‘", "“‘", '("', "(“", "—", "-", "*", "«")
STOPS = ("", ".", ",", ";", ":", "!", "?", "...", ".,", ".;", ".:", "'", "’", "®", "™", "*", "†")
AFTER = (
    "", '"', "'", "”", "’", "’’", "’”", ")", "]", '")', "”)", "»", "—", "-", "”—", '"—',
    ").", "),", ");", "):", "].", "],", '".', '",', "”.", "”,", "”;", '";', "’.", "’,",
)  # fmt: skip
NUMBERS = (
    *("0" * count for count in range(1, 7)),
    *(f"{'0' * lead}{',000' * groups}" for lead in (1, 2, 3) for groups in (1, 2, 3)),
)
DECIMALS = ("", ".0", ".00", ".000")
OTHER_NUMBERS = """0st 0nd 0rd 0th 00st 00nd 00rd 00th 000th 00s 0000s 00's 0000's .0 .00 .000
    0:00 00:00 0:00am 0:00pm 00:00am 00:00pm 00:00:00 0/0 0/00 00/00 0/0/00 0/00/00 00/0/00 00/00/00
    00/00/0000 000-0000 000-000-0000 0-000-000-0000 00000-0000 0000-00-00 0.0.0"""


def scowl(kinds: dict[str, int], letters: str = "A-Za-zé") -> set[str]:
    words = set()
    for spelling, (kind, grade) in product(SPELLINGS, kinds.items()):
        for path in SCOWL.glob(f"{spelling}-{kind}.*"):
            if int(path.suffix[1:]) <= grade:
                words.update(path.read_text("utf-8").split())
    return {word for word in words if re.fullmatch(f"[{letters}']{{3,}}", word)}


def numbers() -> set[str]:
    plain = [whole + part for whole, part in product(NUMBERS, DECIMALS)]
    signed = [sign + number for sign, number in product("$£€¥#+", plain)]
    measured = [number + unit for number, unit in product(plain[:12], "%°¢")]
    forms = (*plain, *signed, *measured, *OTHER_NUMBERS.split())
    return {number.replace("0", " ") for number in forms}


def main(folder: Path) -> None:
    if not SCOWL.is_dir():
        sys.exit("the word lists are missing; run: apt-get install scowl")
    lists = {
        "word": scowl(GRADES) | set(f"{FREQUENT_SHORT} {OTHER_SHORT} {ABBREVIATIONS}".split()),
        "freq": scowl({"words": 10, "contractions": 10}) | set(FREQUENT_SHORT.split()),
        "punc": {
            f"{before} {stop}{after}" for before, stop, after in product(BEFORE, STOPS, AFTER)
        },
        "number": numbers(),
    }
    # Tesseract's networks match words by case. A lone O is nearly always a zero.
    words = lists["word"] | scowl(GRADES, "A-Za-zà-ü")
    cased = (form for word in words for form in (word, word[0].upper() + word[1:], word.upper()))
    lists["cased"] = set(cased) - {"O"}
    for name, entries in lists.items():
        (folder / f"{name}.txt").write_text("".join(f"{e}\n" for e in sorted(entries)), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
