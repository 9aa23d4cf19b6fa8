"""What a user can set, as small frozen records. This module imports nothing slow."""

from dataclasses import asdict, dataclass, field
from enum import IntEnum
from typing import Literal

TemplateKind = Literal["samples", "averages", "gray"]
FigureMode = Literal["mark", "save", "embed"]
SplitMethod = Literal["decoding", "greedy", "none"]


class PageMode(IntEnum):
    """Tesseract's page segmentation modes (`--psm`)."""

    OSD_ONLY = 0
    AUTO_OSD = 1
    AUTO_ONLY = 2
    AUTO = 3
    SINGLE_COLUMN = 4
    SINGLE_BLOCK_VERT_TEXT = 5
    SINGLE_BLOCK = 6
    SINGLE_LINE = 7
    SINGLE_WORD = 8
    CIRCLE_WORD = 9
    SINGLE_CHAR = 10
    SPARSE_TEXT = 11
    SPARSE_TEXT_OSD = 12
    RAW_LINE = 13


ONE_LINE_MODES = frozenset(map(PageMode, (7, 8, 9, 10, 13)))


class EngineMode(IntEnum):
    """Tesseract's engine modes (`--oem`)."""

    CLASSIC = 0
    NETWORK = 1
    BOTH = 2
    BEST = 3


@dataclass(frozen=True)
class ImageSettings:
    max_pixels: int = 250_000_000
    dpi: int = 0  # stands in for the file's resolution in outputs; 0 keeps the file's
    pages: tuple[range, ...] = ()  # of a TIFF or PDF, from 0; none means all
    thresholding: int = 0  # see image/thresholding.py
    password: str = field(default="", repr=False)  # of encrypted PDFs
    own_text: bool = True  # the text that a PDF shows is used as it is


@dataclass(frozen=True)
class LayoutSettings:
    max_components: int = 2_000_000
    detects: bool = True  # the bundled detector looks at what ink leaves unexplained
    least_characters: int = 50  # that an orientation is reported from
    reduces: bool = True  # large text is scaled down; off for a engine that needs the detail
    square: bool = False  # characters fill squares and may run in columns; set from the model


@dataclass(frozen=True)
class LanguageSettings:
    whitelist: str = ""
    blacklist: str = ""
    unblacklist: str = ""
    user_words: tuple[str, ...] = ()
    user_patterns: tuple[str, ...] = ()
    strict: bool = False  # read only what the user's words and patterns spell
    system_words: bool = True
    frequent_words: bool = True
    punctuation: bool = True
    numbers: bool = True

    @property
    def narrowed(self) -> bool:
        """Where the user narrows the choice, what is left is wanted however unlikely it looks."""
        return self.strict or bool(self.whitelist)


@dataclass(frozen=True)
class ClassicSettings:
    chopper: bool = True
    associator: bool = True
    ngrams: bool = True
    adaptation: bool = True
    discriminant: bool = True
    size_weight: int = 10  # of the size penalty against the match, in feature steps
    ensemble: int = 0  # how often a lone character is dilated, eroded, enlarged and reduced


@dataclass(frozen=True)
class TemplateSettings:
    kind: TemplateKind = "samples"
    scaled: bool = True  # glyphs and templates are brought to one height
    least_score: float = 0.0  # a glyph that correlates less is rejected
    split: SplitMethod = "decoding"


@dataclass(frozen=True)
class NetworkSettings:
    invert: bool = True
    invert_threshold: float = 0.7


@dataclass(frozen=True)
class OutputSettings:
    formats: frozenset[str] = frozenset()  # names in `ocrtool.output.FORMATS`; none means txt
    title: str = ""
    page_separator: str = "\f"
    wide_spaces: bool = False  # in txt, a wide gap becomes several spaces
    by_position: bool = False  # txt keeps indentation and sets columns side by side
    candidates: int = 0  # other than 0, txt lists so many readings of each glyph
    hocr_glyph_boxes: bool = False
    hocr_font_size: bool = False
    hocr_choices: int = 0  # other than 0, each glyph's alternatives are listed
    page_xml_words: bool = True
    text_only_pdf: bool = False
    replace_text: bool = False  # a PDF's old invisible text gives way to the new
    figures: FigureMode = "mark"  # what Markdown and HTML have in a figure's place
    csv_bom: bool = False
    jpeg_quality: int = 85
    log_file: str = ""  # takes the messages that would go to standard error


@dataclass(frozen=True)
class Settings:
    page_mode: PageMode = PageMode.AUTO
    engine_mode: EngineMode = EngineMode.BEST
    threads: int = 1  # that the reading of one page may use
    drop_noise: bool = True
    image: ImageSettings = field(default_factory=ImageSettings)
    layout: LayoutSettings = field(default_factory=LayoutSettings)
    language: LanguageSettings = field(default_factory=LanguageSettings)
    classic: ClassicSettings = field(default_factory=ClassicSettings)
    network: NetworkSettings = field(default_factory=NetworkSettings)
    template: TemplateSettings = field(default_factory=TemplateSettings)
    output: OutputSettings = field(default_factory=OutputSettings)


def changes(settings: Settings) -> list[str]:
    """Each value that differs from its default, so that a new setting changes no such list."""
    found = []
    for name, value in asdict(settings).items():
        usual = getattr(Settings(), name)
        if isinstance(value, dict):
            found += [f"{name}.{k}={v!r}" for k, v in value.items() if v != getattr(usual, k)]
        elif value != usual:
            found.append(f"{name}={value!r}")
    return sorted(found)
