"""The text of a crop, where its file is named after it."""

import re
from pathlib import Path

from ocrtool.train.text.labels import visible

_COPY = re.compile(r"(?<=.)(?:_[0-9]+| \([0-9]+\))$")
_CODE = re.compile(r"U\+([0-9A-F]{4})")


def text_in_name(image: Path) -> str:
    """120.png, 120_2.png and 120 (2).png all say "120". U+002F is a slash, and U+005F is a `_`."""
    name = _CODE.sub(lambda code: chr(int(code[1], 16)), _COPY.sub("", image.stem))
    # Bytes that the system could not decode are no text.
    return "" if re.search("[\ud800-\udfff]", name) else " ".join(visible(name).split())
