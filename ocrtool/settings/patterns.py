"""The syntax of user patterns."""

import re

PIECE = re.compile(r"\\.?|[^\\]+")  # an escape, or literal characters
_ESCAPES = (r"\c", r"\d", r"\n", r"\p", r"\a", r"\A", r"\*", r"\\")


def pattern_fault(pattern: str) -> str | None:
    """Why the pattern cannot be used, if it cannot. Each part between spaces stands alone."""
    for part in pattern.split():
        if part.startswith(r"\*"):
            return r"\* must follow the item that it repeats"
        for piece in PIECE.findall(part):
            if piece.startswith("\\") and piece not in _ESCAPES:
                return f"unknown escape {piece}; use one of {' '.join(_ESCAPES)}"
    return None
