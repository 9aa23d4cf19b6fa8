"""The training fonts and their styles: `NAME italic bold fixed serif fraktur`, each 0 or 1."""

import re
from collections.abc import Iterable

from ocrtool.errors import InputError
from ocrtool.formats.inttemp import Font
from ocrtool.support.files import numbered_lines

STYLES = ("italic", "bold", "fixed", "serif", "fraktur")  # in the order of their flag bits

# PowerShell's `echo font 0 0 0 0 0` puts each flag on a line of its own.
_WRAPPED_FLAG = re.compile(r"\n(?=[ \t]*[01][ \t]*$)", re.MULTILINE)


def parse_font_properties(text: str, source: str) -> list[Font]:
    """A font's id is its place in the list. Of two lines for one font, the first counts."""
    fonts: dict[str, Font] = {}
    for number, line in numbered_lines(_WRAPPED_FLAG.sub(" ", text)):
        fields = line.split()
        if fields[0].startswith("#"):
            continue
        name, bits = "_".join(fields[: -len(STYLES)]), fields[-len(STYLES) :]
        if not name or not set(bits) <= {"0", "1"}:
            raise InputError(
                f"{source}:{number}: expected a font name and five flags, each 0 or 1 "
                f"({', '.join(STYLES)}), not {line.strip()!r}"
            )
        fonts.setdefault(name, Font(name, int("".join(reversed(bits)), 2)))
    return list(fonts.values())


def format_font_properties(fonts: Iterable[Font]) -> str:
    return "".join(
        font.name + "".join(f" {font.flags >> bit & 1}" for bit in range(len(STYLES))) + "\n"
        for font in fonts
    )
