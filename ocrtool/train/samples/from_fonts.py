"""Samples from a font file: its characters, drawn at several sizes and inkings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxFile
from ocrtool.support.files import read_text
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.pages import Renderer, Style
from ocrtool.train.render.typesetting import joined
from ocrtool.train.samples.from_boxes import Harvest, cut_sheet
from ocrtool.train.text.labels import LIGATURES, named, symbols_of

Printing = tuple[int, int]

_DEFAULT_TEXT = Path(__file__).parents[1] / "characters.txt"

# Points at 300 dpi, and exposure. Small print is rough, so it is seen more often. The fifth and
# the tenth are the ones that `train_model` sets aside.
_PRINTINGS = (
    (7, 0), (8, 1), (8, -1), (10, 2), (9, 0), (10, 0), (11, -1), (12, 1), (14, 0), (12, 0),
)  # fmt: skip
# One long line is framed as a whole, whichever characters come together in it.
_SHEET = Style(width=30_000, height=600, margin=40, spacing=0.25)
_SYMBOLS_TO_A_LINE = 350


def font_samples(
    face: Face,
    text: str | None,
    note: Callable[[str], None],
    printings: Sequence[Printing] = _PRINTINGS,
    first_seed: int = 0,
) -> Harvest:
    """Of the characters of `text`, in each form that they take there; or of the default ones."""
    words = list(_covering_words(text or read_text(_DEFAULT_TEXT)))
    probe = Renderer(face, _SHEET)
    if missing := probe.missing(" ".join(words)):
        if text is None and len(missing) == len(words):
            raise InputError(f"{face.name} has no ASCII characters; name its own with --text FILE")
        note(f"{face.name} lacks {named(missing)}")
    words += _ligatures(probe, set("".join(words)))
    length = sum(len(word) + 1 for word in words)
    lines = -(-length // _SYMBOLS_TO_A_LINE)
    harvest, font = Harvest(), face.describe().name
    for seed, (points, exposure) in enumerate(printings, first_seed):
        style = replace(_SHEET, points=points, exposure=exposure, seed=seed)
        style = replace(
            style, width=min(round(1.2 * style.size * length / lines) + 400, style.width)
        )
        pages = list(Renderer(face, style).pages(" ".join(words)))
        boxes = BoxFile(str(face.path), tuple(entry for page in pages for entry in page.entries))
        harvest.add(cut_sheet((page.gray for page in pages), boxes, font))
    return harvest


def _covering_words(text: str) -> Iterator[str]:
    """Each symbol once; for a script that joins its letters, words that show each joined form."""
    seen: set[str] = set()
    for word in dict.fromkeys(text.split()):
        symbols = symbols_of(word)
        forms = joined(symbols)
        if forms == symbols:
            yield from (symbol for symbol in dict.fromkeys(symbols) if symbol not in seen)
        elif not seen.issuperset(forms):
            yield word
        seen.update(forms)


def _ligatures(renderer: Renderer, characters: set[str]) -> list[str]:
    """Those that the font draws as one glyph, which would otherwise have to be cut apart."""
    wanted = [one for letters, one in LIGATURES.items() if characters.issuperset(letters)]
    return [one for one in wanted if one not in characters and not renderer.missing(one)]
