"""What the words themselves tell: numbers, list markers, captions, and where sentences run on."""

import re
from unicodedata import category, east_asian_width

SURE_BULLETS = "•·∙●○◦▪▫■□◆◇♦❖►▶▸‣⁃➢➤★✱✳"
BULLETS = SURE_BULLETS + "→✓✔☐☑*+–—-"
LIKE_BULLETS = frozenset("eoO0°©®@«»=>~.mn¢")  # what a model that has none reads them as
_COUNTER = r"(?:\d{1,3}|[a-zA-Zа-я]|[ivx]{1,5}|[IVX]{1,5})"
_MARKER = re.compile(rf"[{BULLETS}]|\({_COUNTER}\)|{_COUNTER}[.)]|\[\d{{1,3}}\]")
_CAPTION = re.compile(
    r"(?i:fig(?:ur[ea])?|tab(?:le|la|elle|leau|ella)?|abb(?:ildung)?|chart|exhibit|plate|listing"
    r"|photo|рис(?:унок)?|таблица|[图圖図表])"
    r"\.? ?[A-Z]?[\dIVX]+(?:[-.–]\d+)*[a-z]?(?:[.:]|$| [^a-zа-я])"
)
_CITATION = re.compile(r"(?:\[\d{1,3}\])+")
_NUMBER = re.compile(r"[^\w]*\d[\W\d]*[a-zA-Z]?[\W\d]*|[-–—*.…†]+|[xX]|N/?A|n/?a|n\.[ads]\.")
_SENTENCE_END = re.compile(r"[.!?:。！？：।؟…][\"'”’»)\]」』]*\d{0,2}$")
_OPEN_END = re.compile(r"(?:[,/&(]|\w-|\b(?:and|or|of|the|an?|in|to|for|with|by|per|on|from))$")


def is_marker(word: str) -> bool:
    """A bullet, or the number or letter of a list item."""
    return _MARKER.fullmatch(word) is not None


def is_caption(text: str) -> bool:
    return _CAPTION.match(text) is not None


def is_figure_caption(text: str) -> bool:
    return is_caption(text) and not text.lower().startswith(("tab", "listing", "таб", "表"))


def is_citation(word: str) -> bool:
    return _CITATION.fullmatch(word) is not None


def is_number(text: str) -> bool:
    """Also an amount, a range or a date, or what stands in a table for none."""
    return len(text) < 40 and _NUMBER.fullmatch(text) is not None


def ends_sentence(text: str) -> bool:
    return _SENTENCE_END.search(text[-8:]) is not None


def ends_open(text: str) -> bool:
    """Whether more must follow."""
    return _OPEN_END.search(text[-8:]) is not None


def starts_small(text: str) -> bool:
    return text.lstrip("(\"'“‘«")[:1].islower()


def may_continue(text: str) -> bool:
    """Whether it begins with a small letter, or with one of a script that has no capitals."""
    first = text.lstrip("(\"'“‘«")[:1]
    return first.isalpha() and not first.isupper()


def letter_count(text: str) -> int:
    """With the vowel signs of Indic scripts, which are marks. A square character counts as two."""
    if text.isascii():
        return sum(map(str.isalpha, text))
    return sum(1 + (east_asian_width(c) == "W") for c in text if category(c)[0] in "LM")
