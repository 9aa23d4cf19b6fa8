"""From pages to the files that users ask for: one module to a format."""

from importlib import import_module
from typing import Any

from ocrtool.errors import InputError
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


def writers_for(settings: Settings) -> list[Writer[Any]]:
    """A fresh writer for each format of one document."""
    targets = (FORMATS[name].partition(":") for name in format_names(settings))
    return [
        getattr(import_module(f"{__name__}.{module}"), class_name)(settings)
        for module, _, class_name in targets
    ]
