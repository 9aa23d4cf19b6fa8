"""What the model proposes for an image: its reading, and the boxes of a transcript."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ocrtool.api import Reader
from ocrtool.formats.box import BoxEntry, format_box
from ocrtool.image.inputs import ImageFile
from ocrtool.models import find_model, load_models, split_languages
from ocrtool.output import escaping
from ocrtool.page import Page
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import PageMode
from ocrtool.train.align.transcripts import Transcript, box_pages

_KEEP_ALL = {"ocrtool_drop_noise": "0"}  # what this model cannot read, the next is to learn
_FILLS = 0.45  # of an image's height: a line so tall is the only one


@dataclass(frozen=True)
class Model:
    lang: str
    tessdata_dir: Path | None = None
    psm: int | None = None
    oem: int | None = None
    _readers: dict[int | None, Reader] = field(default_factory=dict, init=False)  # by mode

    @property
    def base(self) -> Path:
        """The file that training can add to: the first, if several models read together."""
        return find_model(split_languages(self.lang)[0], self.tessdata_dir)

    def load(self) -> None:
        """Raises now if the model is missing."""
        self._reader(self.psm)

    def read(self, image: Path) -> list[Page]:
        """Without a chosen mode, it may be a page, a sheet of unknown symbols, or one line."""
        pages = list(self._reader(self.psm).read_pages(image))
        if self.psm is None and not _reads_upright(pages):
            pages = list(self._reader(PageMode.SINGLE_BLOCK).read_pages(image))
        if self.psm is None and is_one_line(pages):
            pages = list(self._reader(PageMode.SINGLE_LINE).read_pages(image))
        return pages

    def make_boxes(self, image: Path, transcript: str) -> str:
        """As `makebox` writes them; with `--text` if there is a transcript."""
        placed = [entry._replace(line=0) for entry in self.place(image, transcript)]
        return format_box(
            placed
            or (
                BoxEntry.at(escaping.field(glyph.text), glyph.box, page.height, page.number)
                for page in self.read(image)
                for word in page.words
                for glyph in word.glyphs
            )
        )

    def place(self, image: Path, text: str) -> list[BoxEntry]:
        """The boxes of the symbols of `text` that are found, each with the number of its line."""
        transcript = Transcript(text)
        if not transcript.symbols:
            return []
        file = ImageFile(str(image), image)
        return box_pages(
            file, transcript, self._pipeline, self.psm is not None, strict=False
        ).entries

    def _reader(self, psm: int | None) -> Reader:
        if psm not in self._readers:
            folder = self.tessdata_dir
            self._readers[psm] = Reader(
                self.lang,
                psm=psm,
                oem=self.oem,
                tessdata_dir=folder,
                variables=_KEEP_ALL,
            )
        return self._readers[psm]

    @cached_property
    def _pipeline(self) -> Pipeline:
        modes = {"tessedit_pageseg_mode": self.psm, "tessedit_ocr_engine_mode": self.oem}
        variables = {name: str(mode) for name, mode in modes.items() if mode is not None}
        return Pipeline(load_models(self.lang, self.tessdata_dir, variables))


def _reads_upright(pages: list[Page]) -> bool:
    """Symbols that mean nothing to the model may seem to lie on their sides, or to be a picture."""
    baselines = [line.baseline for page in pages for line in page.lines]
    return 2 * sum(x1 - x0 > abs(y1 - y0) for (x0, y0), (x1, y1) in baselines) > len(baselines)


def is_one_line(pages: list[Page]) -> bool:
    """Whether the image is a line that was cut out. Pieces of its neighbours may come with it."""
    if len(pages) != 1:
        return False
    (page,) = pages
    heights = [line.box.height for line in page.lines]
    if not heights:
        return page.width > 2 * page.height
    return max(heights) > _FILLS * page.height
