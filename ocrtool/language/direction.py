"""Right-to-left text: from the order in which it is seen to the order in which it is read."""

import unicodedata


def is_right_to_left(text: str) -> bool:
    """Whether `text` holds a letter of a right-to-left script."""
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)
