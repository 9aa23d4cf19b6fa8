"""What the model proposes for an image: its reading, and the boxes of a transcript."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ocrtool.api import Reader
from ocrtool.formats.box import BoxEntry
from ocrtool.image.inputs import ImageFile
from ocrtool.models import find_model, load_models, split_languages
from ocrtool.output import escaping
from ocrtool.page import Page
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Gray
from ocrtool.train.align.transcripts import Transcript, box_pages

_KEEP_ALL = {"ocrtool_drop_noise": "0"}  # what this model cannot read, the next is to learn
_FILLS = 0.45  # of an image's height: a line so tall is the only one
_MOST_READINGS = 2000  # images


@dataclass(frozen=True)
class Model:
    lang: str
    tessdata_dir: Path | None = None
    psm: int | None = None
    oem: int | None = None
    _readers: dict[int | None, Reader] = field(default_factory=dict, init=False)  # by mode
    # Kept, so that a reload of the page reads nothing again. By image and its time of change.
    _readings: dict[tuple[Path, int], list[Page]] = field(default_factory=dict, init=False)

    @property
    def base(self) -> Path:
        """The file that training can add to: the first, if several models read together."""
        return find_model(split_languages(self.lang)[0], self.tessdata_dir)

    def load(self) -> None:
        """Raises now if the model is missing."""
        self._reader(self.psm)
        _ = self._version  # now, since training may replace the file

    def digest(self, transcript: str) -> str:
        """Differs whenever `make_boxes` may give other boxes for an image."""
        return hashlib.sha256(f"{self._version}\n{transcript}".encode()).hexdigest()[:16]

    def read(self, image: Path) -> list[Page]:
        key = image, image.stat().st_mtime_ns
        if (pages := self._readings.get(key)) is None:
            if len(self._readings) >= _MOST_READINGS:
                self._readings.clear()
            pages = self._readings[key] = self._read(image)
        return pages

    def read_line(self, line: Gray) -> Page:
        return self._reader(PageMode.SINGLE_LINE).read(line)

    def _read(self, image: Path) -> list[Page]:
        """Without a chosen mode, it may be a page, a sheet of unknown symbols, or one line."""
        pages = list(self._reader(self.psm).read_pages(image))
        if self.psm is None and not _reads_upright(pages):
            pages = list(self._reader(PageMode.SINGLE_BLOCK).read_pages(image))
        if self.psm is None and is_one_line(pages):
            pages = list(self._reader(PageMode.SINGLE_LINE).read_pages(image))
        return pages

    def make_boxes(self, image: Path, transcript: str) -> list[BoxEntry]:
        """As `makebox` writes them; with `--text` if there is a transcript."""
        return [entry._replace(line=0) for entry in self.place(image, transcript)] or [
            BoxEntry.at(label, glyph.box, page.height, page.number)
            for page in self.read(image)
            for word in page.words
            for glyph in word.glyphs
            if (label := "".join(escaping.field(glyph.text).split()))
        ]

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
    def _version(self) -> str:
        status = self.base.stat()
        return ascii((self.lang, self.psm, self.oem, status.st_size, status.st_mtime_ns))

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
