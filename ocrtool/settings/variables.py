"""The one table from Tesseract's `-c` names to `Settings`. This module imports nothing slow."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, reduce
from pathlib import Path
from typing import Any, NamedTuple, get_args

from ocrtool.errors import InputError
from ocrtool.settings import EngineMode, FigureMode, PageMode, Settings, SplitMethod, TemplateKind
from ocrtool.settings.patterns import pattern_fault
from ocrtool.support.files import file_name, numbered_lines, read_text

Assignments = Mapping[str, str]
Refusal = Callable[[str, str, InputError], None]  # is told a name, its value and the fault

_COMMENT = re.compile(r"(\s*[#;]|(?<=\S)\s+[^\s\d]).*", re.DOTALL)
_LEADING_NUMBER = re.compile(r"\s*([-+]?[0-9]+)(\.[0-9]+)?")


class PartlyUsableError(InputError):
    """A value of which Tesseract uses a part. So do we, if the caller goes on after bad values."""

    def __init__(self, message: str, value: object = None) -> None:
        super().__init__(message)
        self.value = value


def _bare(text: str) -> str:
    """Without the comment that may follow a number or a name."""
    return _COMMENT.sub("", text).strip()


def flag(text: str) -> bool:
    """As in Tesseract, the first character decides."""
    first = text.strip()[:1].lower()
    if first not in ("1", "t", "y", "0", "f", "n"):
        raise ValueError("use 1 or 0")
    return first in "1ty"


def whole(low: int, high: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            value = int(_bare(text))
        except ValueError:
            value = low - 1
        if value < low or (high is not None and value > high):
            span = f"of {low} or more" if high is None else f"from {low} to {high}"
            raise ValueError(f"use a whole number {span}")
        return value

    return parse


def number(text: str) -> float:
    try:
        value = float(_bare(text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError("use a number, such as 0.5")
    return value


def fraction(text: str) -> float:
    if not 0 <= (value := number(text)) <= 1:
        raise ValueError("use a number from 0 to 1")
    return value


def one_of(names: tuple[str, ...]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if (name := _bare(text).lower()) not in names:
            raise ValueError(f"use one of {', '.join(names)}")
        return name

    return parse


def page_mode(text: str) -> PageMode:
    """A number, or a name such as `single_line`."""
    named = PageMode.__members__.get(_bare(text).upper())
    return PageMode(whole(0, max(PageMode))(text)) if named is None else named


_ENGINE_NAMES = ("tesseract_only", "lstm_only", "tesseract_lstm_combined", "default")


def engine_mode(text: str) -> EngineMode:
    name = _bare(text).lower()
    if name in _ENGINE_NAMES:
        return EngineMode(_ENGINE_NAMES.index(name))
    return EngineMode(whole(0, max(EngineMode))(text))


def one_page(text: str) -> tuple[range, ...]:
    page = whole(-1)(text or "-1")
    return () if page < 0 else (range(page, page + 1),)


def page_ranges(text: str) -> tuple[range, ...]:
    """Pages as people count them, such as `1,3-5,9-`, to ranges from 0."""
    ranges = []
    for part in text.split(",") if text.strip() else ():
        match = re.fullmatch(r"\s*(\d{1,9})\s*(?:(-)\s*(\d{1,9})?\s*)?", part)
        first, dash, last = match.groups() if match else ("0", "", "")
        pages = range(int(first) - 1, int(last or (2**31 if dash else first)))
        if not pages or pages.start < 0:
            raise ValueError("use page numbers from 1, such as 1,3-5,9-")
        ranges.append(pages)
    return tuple(ranges)


def lines_of_file(path: str) -> tuple[str, ...]:
    text = read_text(Path(file_name(path))) if path else ""
    return tuple(line.strip() for _, line in numbered_lines(text))


def patterns_of_file(path: str) -> tuple[str, ...]:
    patterns = lines_of_file(path)
    faults = {pattern: fault for pattern in patterns if (fault := pattern_fault(pattern))}
    if faults:
        told = "; ".join(f"Invalid user pattern {p}: {fault}" for p, fault in faults.items())
        raise PartlyUsableError(f"{path}: {told}", tuple(p for p in patterns if p not in faults))
    return patterns


class Variable(NamedTuple):
    field: str  # its place in `Settings`, such as "language.whitelist"
    parse: Callable[[str], object]  # raises ValueError with the cure
    summary: str


# Names that Tesseract lacks begin with "ocrtool_".
VARIABLES = {
    "tessedit_pageseg_mode": Variable("page_mode", page_mode, "As --psm"),
    "tessedit_ocr_engine_mode": Variable("engine_mode", engine_mode, "As --oem"),
    "ocrtool_threads": Variable("threads", whole(1), "Threads that one page may use"),
    # Images and layout
    "user_defined_dpi": Variable("image.dpi", whole(0, 100_000), "As --dpi"),
    "tessedit_page_number": Variable("image.pages", one_page, "Read only this page, from 0"),
    "ocrtool_pages": Variable("image.pages", page_ranges, "As --pages"),
    "ocrtool_password": Variable("image.password", str, "As --password"),
    "ocrtool_pdf_text": Variable(
        "image.own_text", flag, "Use the text that a PDF shows; 0 reads its pixels alone"
    ),
    "thresholding_method": Variable(
        "image.thresholding", whole(0, 2), "0 automatic, 1 tiled Otsu, 2 Sauvola"
    ),
    "ocrtool_max_pixels": Variable("image.max_pixels", whole(1), "Refuse larger pages"),
    "min_characters_to_try": Variable(
        "layout.least_characters", whole(0), "The least text that an orientation is reported from"
    ),
    "ocrtool_max_components": Variable(
        "layout.max_components", whole(1), "Refuse pages with more connected components"
    ),
    # Language
    "tessedit_char_whitelist": Variable("language.whitelist", str, "Read only these characters"),
    "tessedit_char_blacklist": Variable("language.blacklist", str, "Never read these characters"),
    "tessedit_char_unblacklist": Variable(
        "language.unblacklist", str, "Exempt these from the blacklist"
    ),
    "user_words_file": Variable("language.user_words", lines_of_file, "As --user-words"),
    "user_patterns_file": Variable(
        "language.user_patterns", patterns_of_file, "As --user-patterns"
    ),
    "ocrtool_strict_words": Variable(
        "language.strict", flag, "Read only what the user's words and patterns spell"
    ),
    "load_system_dawg": Variable("language.system_words", flag, "Use the model's dictionary"),
    "load_freq_dawg": Variable("language.frequent_words", flag, "Use its frequent words"),
    "load_punc_dawg": Variable("language.punctuation", flag, "Use its punctuation patterns"),
    "load_number_dawg": Variable("language.numbers", flag, "Use its number patterns"),
    # The classic engine
    "chop_enable": Variable("classic.chopper", flag, "Cut touching characters apart"),
    "wordrec_enable_assoc": Variable("classic.associator", flag, "Join broken characters"),
    "language_model_ngram_on": Variable("classic.ngrams", flag, "Use character n-grams"),
    "classify_enable_learning": Variable("classic.adaptation", flag, "Adapt to each page's type"),
    "classify_enable_adaptive_matcher": Variable(
        "classic.adaptation", flag, "As classify_enable_learning"
    ),
    "ocrtool_discriminant": Variable("classic.discriminant", flag, "Use the model's discriminant"),
    "classify_integer_matcher_multiplier": Variable(
        "classic.size_weight", whole(0, 255), "Weight of a character's size against its shape"
    ),
    "ocrtool_ensemble": Variable("classic.ensemble", whole(0, 20), "As --ensemble"),
    # The template engine
    "ocrtool_template_kind": Variable(
        "template.kind", one_of(get_args(TemplateKind)), "Match with samples, averages or gray"
    ),
    "ocrtool_template_scaled": Variable(
        "template.scaled", flag, "Scale characters to the templates' height"
    ),
    "ocrtool_template_reject": Variable(
        "template.least_score", fraction, "The correlation below which a character is rejected"
    ),
    "ocrtool_template_split": Variable(
        "template.split",
        one_of(get_args(SplitMethod)),
        "Split touching characters by decoding, greedy or none",
    ),
    # The network engine
    "tessedit_do_invert": Variable("network.invert", flag, "Read doubtful lines again, inverted"),
    "ocrtool_detector": Variable(
        "layout.detects", flag, "Look for the text that ink does not show; 0 trusts the ink alone"
    ),
    "ocrtool_drop_noise": Variable(
        "drop_noise", flag, "Leave out what reads as dirt; 0 keeps all that was read"
    ),
    "invert_threshold": Variable(
        "network.invert_threshold", number, "The confidence below which a line is doubtful"
    ),
    # Output
    "document_title": Variable("output.title", str, "The title of hOCR and PDF files"),
    "page_separator": Variable("output.page_separator", str, "What stands between pages in txt"),
    "preserve_interword_spaces": Variable(
        "output.wide_spaces", flag, "In txt, a wide gap becomes several spaces"
    ),
    "ocrtool_text_by_position": Variable(
        "output.by_position", flag, "Lay txt out as on the page, indentation kept"
    ),
    "ocrtool_candidates": Variable("output.candidates", whole(0, 1000), "As --candidates"),
    "hocr_char_boxes": Variable("output.hocr_glyph_boxes", flag, "Character boxes in hOCR"),
    "hocr_font_info": Variable("output.hocr_font_size", flag, "Font sizes in hOCR"),
    "lstm_choice_mode": Variable(
        "output.hocr_choices", whole(0, 2), "1 or 2 lists each character's alternatives in hOCR"
    ),
    "page_xml_level": Variable("output.page_xml_words", flag, "0 leaves words out of PAGE"),
    "textonly_pdf": Variable("output.text_only_pdf", flag, "Leave the picture out of the PDF"),
    "ocrtool_replace_text": Variable("output.replace_text", flag, "As --replace-text"),
    "ocrtool_figures": Variable(
        "output.figures", one_of(get_args(FigureMode)), "In md and html: mark, save or embed them"
    ),
    "ocrtool_csv_bom": Variable("output.csv_bom", flag, "Begin CSV with a byte-order mark"),
    "jpg_quality": Variable("output.jpeg_quality", whole(0, 100), "Of pictures that a PDF encodes"),
    "debug_file": Variable("output.log_file", str, "Send messages to this file"),
}

# Each of these switches one of `OutputSettings.formats`.
FORMAT_VARIABLES = {
    "tessedit_create_txt": "txt",
    "tessedit_create_tsv": "tsv",
    "tessedit_create_hocr": "hocr",
    "tessedit_create_alto": "alto",
    "tessedit_create_page_xml": "page",
    "tessedit_create_pdf": "pdf",
    "tessedit_create_boxfile": "box",
    "tessedit_create_lstmbox": "lstmbox",
    "tessedit_create_wordstrbox": "wordstrbox",
    "tessedit_write_unlv": "unlv",
    "tessedit_write_images": "images",
    "ocrtool_create_json": "json",
    "ocrtool_create_md": "md",
    "ocrtool_create_html": "html",
    "ocrtool_create_csv": "csv",
}

# These name files beside a model, so `ocrtool.models` resolves them.
MODEL_VARIABLES = {
    "tessedit_load_sublangs": "Further models to read with, as in -l",
    "user_words_suffix": "Take the user's words from LANG.SUFFIX beside the model",
    "user_patterns_suffix": "Take the user's patterns from LANG.SUFFIX beside the model",
}

EFFECTIVE = (*VARIABLES, *FORMAT_VARIABLES, *MODEL_VARIABLES)


class Variables(Assignments):
    """Assignments whose values have been parsed. That is done once, as a file may be a pipe."""

    def __init__(self, *layers: Assignments, refuse: Refusal | None = None) -> None:
        """Later layers win. A bad value is an error, or is left out if `refuse` takes note.

        By default, the `refuse` of the last layer does.
        """
        self._entries: dict[str, tuple[str, object]] = {}
        inherited = (layer._refuse for layer in layers[-1:] if isinstance(layer, Variables))
        self._refuse: Refusal | None = refuse or next(inherited, None)
        for layer in layers:
            known = layer._entries if isinstance(layer, Variables) else {}
            for name, text in layer.items():
                self._entries.pop(name, None)  # two names may set one field, so order counts
                try:
                    self._entries[name] = known.get(name) or (text, _parsed(name, text))
                except InputError as error:
                    if self._refuse is None:
                        raise
                    self._refuse(name, text, error)
                    if isinstance(error, PartlyUsableError):
                        self._entries[name] = text, error.value

    def __getitem__(self, name: str) -> str:
        return self._entries[name][0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    @cached_property
    def settings(self) -> Settings:
        """The defaults with these applied in order. Names that have no effect are passed over."""
        settings = Settings()
        for name, (_, value) in self._entries.items():
            if name in FORMAT_VARIABLES:
                formats, one = settings.output.formats, {FORMAT_VARIABLES[name]}
                formats = formats | one if value else formats - one
                settings = _replaced(settings, "output.formats", formats)
            elif name in VARIABLES:
                settings = _replaced(settings, VARIABLES[name].field, value)
        return settings


def configure(assignments: Assignments) -> Settings:
    return Variables(assignments).settings


def _parsed(name: str, text: str) -> object:
    try:
        if name in FORMAT_VARIABLES:
            return flag(text)
        return VARIABLES[name].parse(text) if name in VARIABLES else text
    except ValueError as error:
        message = f"{name} cannot be {text!r}; {error}"
        leading = _LEADING_NUMBER.match(text) if name in VARIABLES else None
        for part in leading.group(0, 1) if leading else ():  # such as the 300 of "300dpi"
            with suppress(ValueError):
                raise PartlyUsableError(message, VARIABLES[name].parse(part)) from error
        raise InputError(message) from error


def _replaced(settings: Settings, field: str, value: Any) -> Settings:
    group, _, name = field.rpartition(".")
    if group:
        name, value = group, replace(getattr(settings, group), **{name: value})
    return replace(settings, **{name: value})


def is_known(name: str) -> bool:
    return name in EFFECTIVE or name in _tesseract_names()


def suggestion(name: str) -> str:
    """A remark to append to a complaint about an unknown name; empty if none is close."""
    from difflib import get_close_matches

    close = get_close_matches(name.lower(), {*EFFECTIVE, *_tesseract_names()}, 1, cutoff=0.8)
    close = close or [known for known in EFFECTIVE if len(name) > 4 and name.lower() in known]
    return f" (did you mean {close[0]}?)" if close else ""


@cache
def _tesseract_names() -> frozenset[str]:
    _, names = read_text(Path(__file__).with_name("tesseract_variables.txt")).split("\n", 1)
    return frozenset(names.split())


def describe(assignments: Assignments) -> list[tuple[str, str, str]]:
    """(name, value, summary) of each variable that has an effect."""
    settings = configure(assignments)
    rows = []
    for name, variable in VARIABLES.items():
        value: object = reduce(getattr, variable.field.split("."), settings)
        shown = str(int(value) if isinstance(value, int) else value)
        if not isinstance(value, int | float | str):
            shown = assignments.get(name, "")
        rows.append((name, "" if name == "ocrtool_password" else shown, variable.summary))
    for name, format_name in FORMAT_VARIABLES.items():
        wanted = format_name in settings.output.formats
        rows.append((name, str(int(wanted)), f"Write the {format_name} output"))
    return rows + [(name, assignments.get(name, ""), s) for name, s in MODEL_VARIABLES.items()]
