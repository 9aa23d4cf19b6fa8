"""Fuzzing targets for the parsers of images and of the text files that users edit."""

import io
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pikepdf
from pages import typed_page
from pdfs import add_scan, as_bytes
from PIL import Image, PngImagePlugin
from tiny_models import unicharset_of

from ocrtool.formats.box import parse_box
from ocrtool.formats.config import parse_config
from ocrtool.formats.lstmf import StoredLine, format_lstmf, parse_lstmf
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.formats.unicharset import format_unicharset
from ocrtool.formats.xml_lines import parse_xml_pages
from ocrtool.image.inputs import ImageFile
from ocrtool.image.opening import open_pages
from ocrtool.language.userlists import pattern_graph
from ocrtool.layout.given_lines import cut_lines
from ocrtool.output.pdf_overlay import PdfOverlayWriter
from ocrtool.output.writer import RecognizedPage
from ocrtool.settings import ImageSettings, Settings
from ocrtool.settings.patterns import pattern_fault
from ocrtool.settings.variables import Variables, configure
from ocrtool.support.files import decode_text
from ocrtool.train.lstm_tools.listed_lines import listed_files, picture_of
from ocrtool.train.lstm_tools.starter import combine_lang_model, spelling_of
from ocrtool.train.lstm_tools.unicharsets import merge
from ocrtool.train.network.tesseract_view import as_tesseract_sees
from ocrtool.train.samples.line_boxes import boxed_lines

GRAY = np.arange(0, 240, 10, np.uint8).reshape(4, 6)
UNICHARSET = unicharset_of("ano1.")
_HAN = format_unicharset(unicharset_of("aA(汉字한")).encode()


class FileCase(NamedTuple):
    seed: bytes
    read: Callable[[bytes], object]


def _pages(data):
    for scan in open_pages(data, "in", Settings(image=ImageSettings(max_pixels=10**5))):
        assert scan.gray.ndim == 2 and scan.gray.dtype == np.uint8 and scan.gray.size


def _saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def _image_cases():
    gray, text = Image.fromarray(GRAY), PngImagePlugin.PngInfo()
    text.add_text("k", "v")
    pam = b"P7\n#c\nWIDTH 3\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %b\nENDHDR\n" + GRAY.tobytes()
    files = [
        pam % (2, 4, 255, b"CMYK") + pam % (2, 2, 999, b"GRAYSCALE_ALPHA"),
        b"".join(_saved(gray.convert(mode), "PPM") for mode in ("1", "L", "RGB")),
        _saved(gray, "PNG", pnginfo=text).replace(b"k\0v", b"k\0w"),  # so its checksum is wrong
    ]
    return [FileCase(file, _pages) for file in files]


def _lines(data):
    for line in boxed_lines(parse_box(decode_text(data, "in"), "in"), [100]):
        assert all(line[1:2])  # its text, or the number of its line


def _box_cases():
    files = [
        "WordStr 0 6 9 9 0 #a b\n\t 9 6 9 9 0\nWordStr 0 1 4 4 0 #12\n",
        "a 0 6 9 9 0\n  0 6 9 9 0\nb 0 6 9 9 0\n1 0 1 4 4 0\n2 0 1 4 4 0\n",
        "ש 0 6 2 8\n  2 0 7 9\nל 7 6 9 9\n\t 0 0 1 1\n1 0 1 1 4\n2 2 1 4 4\n",
    ]
    return [FileCase(file.encode(), _lines) for file in files]


def _settings(data):
    text = decode_text(data, "in")
    files = ("user_words_file", "user_patterns_file")
    config = {name: value for name, value in parse_config(text).items() if name not in files}
    assert Variables(config, refuse=lambda *_: None).settings
    patterns = [line for line in text.split("\n")[:4] if not pattern_fault(line)]
    pattern_graph([line[:12] for line in patterns if not pattern_fault(line[:12])], UNICHARSET)


def _config_cases():
    seeds = b"user_defined_dpi 200 # c\ninvert_threshold 0.5x\nocrtool_pages 1-3\n", rb"a\d\*\\ \A"
    return [FileCase(seed, _settings) for seed in seeds]


def _add_text(data):
    """All that is done to a PDF, but for reading its picture."""
    settings = configure({"ocrtool_replace_text": "1", "ocrtool_max_pixels": "100000"})
    writer = PdfOverlayWriter(settings, ImageFile("in", data))
    for scan in open_pages(data, "in", settings):
        page = replace(typed_page("an"), width=scan.gray.shape[1], height=len(scan.gray))
        writer.add(writer.render(RecognizedPage(page, scan=scan)))
    writer.finish(lambda chunk: None)


def _pdf_cases():
    fax = {"codec": "/CCITTFaxDecode", "DecodeParms": pikepdf.Dictionary(K=-1, Columns=6)}
    cases = []
    for image in ({}, {"data": b"ff" * 24, "codec": ["/ASCIIHexDecode"]}, {"data": b"\xff", **fax}):
        old = b'q BT /F 1 Tf 3 Tr (a) Tj 0 Tr [(b)] TJ 1 1 (c) " ET Q /X Do'
        page = add_scan(pdf := pikepdf.new(), GRAY, old, **image)
        form = pikepdf.Stream(pdf, b"BT 3 Tr (d) ' ET", Subtype=pikepdf.Name.Form, BBox=[0] * 4)
        page.Resources.XObject.X, page.UserUnit, page.Rotate = form, 1, 90
        cases.append(FileCase(as_bytes(pdf, deterministic_id=True), _add_text))
    return cases


def _line_file(data):
    for line in parse_lstmf(data, "in"):
        assert len(as_tesseract_sees(picture_of(line, "in"), 8)) == 8
        assert parse_lstmf(format_lstmf([line]), "in") == [line]


def _lstmf_cases():
    gray = Image.fromarray(GRAY)
    pictures = [_saved(gray.convert(mode), "PNG") for mode in ("L", "1", "RGBA", "P", "I;16")]
    files = [[StoredLine("an ü", pictures[0])], [StoredLine("a", p, 1, True) for p in pictures]]
    return [FileCase(format_lstmf(lines), _line_file) for lines in files]


def _xml_lines(data):
    gray = np.tile(GRAY, (5, 5))
    for page in parse_xml_pages(data, "in"):
        for cut in filter(None, cut_lines(page.fitted_to(30, 20, 100), gray)):
            assert cut.gray.size and "\n" not in cut.line.text


def _xml_cases():
    page = """<?xml version="1.0" encoding="latin-1"?><PcGts><Page imageWidth="60" imageHeight="40">
<ReadingOrder><G><R index="0" regionRef="r"/></G></ReadingOrder><TextRegion id="r">
<TextLine custom="readingOrder {index:1;}"><Coords points="1,2 50.0,4 52,19 2,15"/>
<TextEquiv index="0"><Unicode>\xe4 &amp;</Unicode></TextEquiv></TextLine><TextLine index="0">
<Baseline points="3,30 20,33 55,31"/></TextLine></TextRegion></Page></PcGts>"""
    alto = """<alto><Description><MeasurementUnit>mm10</MeasurementUnit></Description><Layout><Page>
<B><TextLine HPOS="1" VPOS="2" WIDTH="60" HEIGHT="20" BASELINE="18"><String CONTENT="a"/><SP/>
</TextLine><TextLine BASELINE="9 40 70 30"><Shape><Polygon POINTS="5 30 70 20 75 40 9 48"/></Shape>
</TextLine></B></Page></Layout></alto>"""
    files = page.encode("latin-1"), alto.encode(), alto.encode("utf-16")
    return [FileCase(file, _xml_lines) for file in files]


def _in_folder(name, use):
    """A reader that gives `use` a folder with the damaged file `name` and some sound ones."""

    def read(data):
        with TemporaryDirectory() as scratch:
            files = {"a.lstmf": b"", "ü b.lstmf": b"", "unicharset": _HAN, name: data}
            for file, content in files.items():
                Path(scratch, file).write_bytes(content)
            use(Path(scratch))

    return read


def _starter(folder):
    merge([folder / "unicharset"] * 2, folder / "merged")
    arguments = {}, folder, "m", "", False, False, lambda _: None
    spelling_of(read_traineddata(combine_lang_model(folder / "merged", folder, *arguments)))


def list_cases():
    """The text files of tesstrain's tools."""
    listed = _in_folder("list", lambda folder: listed_files(folder / "list"))
    names = 'a.lstmf\r\n\n "./ü b.lstmf" \n.\\a.lstmf'
    radicals = b"27721 85 29 # c\n23383 85 29\n"
    return [
        *(FileCase(names.encode(encoding), listed) for encoding in ("utf-8", "utf-16")),
        FileCase(radicals, _in_folder("radical-stroke.txt", _starter)),
        FileCase(_HAN, _in_folder("unicharset", _starter)),
    ]


TARGETS = {
    "images": _image_cases,
    "pdf": _pdf_cases,
    "boxes": _box_cases,
    "config": _config_cases,
    "lstmf": _lstmf_cases,
    "xml": _xml_cases,
}
