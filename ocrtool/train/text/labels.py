"""Labels: cutting text into the symbols that get a box each, and what may be a unichar."""

import unicodedata
from collections.abc import Iterable
from functools import cache

import regex

from ocrtool.formats.unicharset import MAX_UNICHAR_BYTES, Unichar

LIGATURES = {"ffi": "ﬃ", "ffl": "ﬄ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}  # longest first

# A grapheme, but consonants that a virama stacks stay together, and so does Arabic lam with alef.
# Tamil shows its virama and stacks nothing.
_STACKED = r"(?<=[\p{InSC=Virama}\p{InSC=Invisible_Stacker}]\u200d?)(?<!\u0bcd)(?=\p{L})\X"
_LAM_ALEF = r"\u0644\p{M}*[\u0622\u0623\u0625\u0627]\p{M}*"
_SYMBOL = regex.compile(rf"\s|{_LAM_ALEF}|\X(?:{_STACKED})*")
_COMBINES = regex.compile(r"[^\p{GCB=Other}\p{GCB=LV}\p{GCB=LVT}]|\u0644")
_INVISIBLE = regex.compile(r"[^\P{Default_Ignorable_Code_Point}\u200c\u200d]|[^\P{Cc}\s]")


def normalized(label: str) -> str:
    return unicodedata.normalize("NFC", label)


def visible(text: str) -> str:
    """Normalized, and without soft hyphens, direction marks and the like."""
    return normalized(_INVISIBLE.sub("", text))


def plain_for_networks(text: str) -> str:
    """Tesseract's networks have no class for the tatweel, or for the ligatures fi and fl."""
    return visible(text).translate({0x640: None, 0xFB01: "fi", 0xFB02: "fl"})


def symbols_of(text: str) -> list[str]:
    """The symbols of `text` in logical order. Each white space character is one."""
    symbols = _SYMBOL.findall(visible(text))
    return [symbol for symbol in symbols if symbol.strip("\u200c\u200d")]


def lack_spaces(texts: Iterable[str]) -> bool:
    """Whether no line has a space, though some are long enough to have one."""
    lines = [line.strip() for text in texts for line in text.split("\n")]
    return not any(" " in line for line in lines) and any(len(symbols_of(x)) > 1 for x in lines)


def quick_symbols(text: str) -> list[str]:
    """`symbols_of` a long text that is `visible` already, quickly if no characters combine."""
    return symbols_of(text) if _COMBINES.search("".join(set(text))) else list(text)


@cache
def label_fault(label: str) -> str | None:
    """Why `label` cannot be a unichar, if it cannot."""
    if not label or any(c.isspace() or unicodedata.category(c) in ("Cc", "Cs") for c in label):
        return "its label is empty, or holds white space or a control character"
    if len(label.encode()) > MAX_UNICHAR_BYTES:
        return f"its label is longer than {MAX_UNICHAR_BYTES} bytes"
    if label == "NULL" or not Unichar(label).is_text:
        return "its label is one that the model format reserves"
    return None


def named(symbols: Iterable[str], limit: int = 20) -> str:
    """Symbols with their code points, for a message."""
    symbols = list(symbols)
    shown = [f"{s} ({' '.join(f'U+{ord(c):04X}' for c in s)})" for s in symbols[:limit]]
    more = f" and {len(symbols) - limit} more" if len(symbols) > limit else ""
    return ", ".join(shown) + more
