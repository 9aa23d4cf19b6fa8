"""From pages to the files that users ask for: one module to a format."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ocrtool.errors import InputError
from ocrtool.image.inputs import ImageFile
from ocrtool.output.writer import Writer
from ocrtool.settings import PageMode, Settings

# name -> "module:class". Several formats go to standard output in this order, as in Tesseract.
FORMATS = {
    "hocr": "hocr:HocrWriter",
    "alto": "alto:AltoWriter",
    "page": "pagexml:PageXmlWriter",
    "tsv": "tsv:TsvWriter",
    "pdf": "pdf:PdfWriter",
    "unlv": "unlv:UnlvWriter",
    "lstmbox": "box:LstmBoxWriter",
    "box": "box:BoxWriter",
    "wordstrbox": "box:WordStrBoxWriter",
    "json": "json:JsonWriter",
    "md": "markdown:MarkdownWriter",
    "html": "html:HtmlWriter",
    "csv": "csv:CsvWriter",
    "txt": "txt:TextWriter",
    "candidates": "candidates:CandidatesWriter",
    "images": "processed:ProcessedWriter",
    "osd": "osd:OrientationWriter",
    "skew": "osd:SkewWriter",
}


def format_names(settings: Settings) -> list[str]:
    """The formats that a run writes."""
    if settings.page_mode == PageMode.OSD_ONLY:
        return ["osd"]
    if settings.page_mode == PageMode.AUTO_ONLY:
        return ["skew"]
    wanted = settings.output.formats
    if not wanted - {"images"}:
        wanted |= {"txt"}
    if settings.output.candidates:
        wanted = wanted - {"txt"} | {"candidates"}
    boxes = sorted(wanted & {"box", "lstmbox", "wordstrbox"})
    if len(boxes) > 1:
        raise InputError(f"{' and '.join(boxes)} write the same .box file; choose one")
    return [name for name in FORMATS if name in wanted]


def writers_for(settings: Settings, files: Sequence[ImageFile] = ()) -> list[Writer[Any]]:
    """A fresh writer for each format of the one document that `files` make."""
    return [_writer(name, settings, files) for name in format_names(settings)]


def _writer(name: str, settings: Settings, files: Sequence[ImageFile]) -> Writer[Any]:
    pdfs = filter(ImageFile.is_pdf, files)
    pdf = next(pdfs, None) if name == "pdf" and not settings.output.text_only_pdf else None
    if pdf and len(files) == 1:
        from ocrtool.output.pdf_overlay import PdfOverlayWriter  # slow to import

        return PdfOverlayWriter(settings, pdf)
    module, _, class_name = FORMATS[name].partition(":")
    writer: Writer[Any] = getattr(import_module(f"{__name__}.{module}"), class_name)(settings)
    if pdf:
        writer.warnings.append(
            f"{pdf.name}: in a list, a PDF's pages become pictures, without encryption; "
            "to keep them as they are, join the files first or use 'ocrtool batch'"
        )
    return writer
