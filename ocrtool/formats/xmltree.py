"""XML from other programs, read as a tree that knows its line numbers. Nothing is ever fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from ocrtool.errors import InputError, LimitError
from ocrtool.support.files import decode_text, encoding_of

MAX_BYTES = 64 << 20
MAX_DEPTH = 100

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")
_REFERENCE = re.compile(r"&(?!#|(?:amp|lt|gt|quot|apos);)([\w.:-]{1,100});")


@dataclass(eq=False, slots=True)
class Element:
    name: str  # without its namespace, which differs in each version of a format
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)  # of its own text

    @property
    def text(self) -> str:
        return "".join(self.parts)

    def named(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]

    def child(self, name: str) -> "Element | None":
        return next(iter(self.named(name)), None)

    def walk(self) -> Iterator["Element"]:
        """This element and all within it, in the order of the file."""
        waiting = [self]
        while waiting:
            yield (element := waiting.pop())
            waiting += reversed(element.children)


def parse_xml(data: bytes, source: str) -> Element:
    """The root element. Entities and references to other files are refused."""
    if len(data) > MAX_BYTES:
        raise LimitError(f"{source}: an XML file may not exceed {MAX_BYTES >> 20} MiB")
    whole = _decoded(data, source)
    text = whole.lstrip()
    skipped = whole.count("\n", 0, len(whole) - len(text))
    parser, path = expat.ParserCreate(), [Element("", {}, 0)]
    parser.buffer_text = True

    def refuse(what: str) -> NoReturn:
        raise InputError(
            f"{source}:{parser.CurrentLineNumber + skipped}: {what}, which is not allowed; "
            "export the file without it"
        )

    def start(name: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + skipped
        if len(path) > MAX_DEPTH:
            raise LimitError(f"{source}:{line}: elements may be nested {MAX_DEPTH} deep")
        path[-1].children.append(element := Element(name.rpartition(":")[2], attributes, line))
        path.append(element)

    def doctype(name: str, system: str | None, public: str | None, subset: bool) -> None:
        if system or public:
            refuse("its DOCTYPE refers to another file")
        if subset:
            refuse("its DOCTYPE declares entities or other rules")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda part: path[-1].parts.append(part)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause == expat.errors.XML_ERROR_UNDEFINED_ENTITY and (found := _REFERENCE.search(text)):
            cause += f" {found[0]}"
        raise InputError(f"{source}:{error.lineno + skipped}: malformed XML: {cause}") from None
    return path[0].children[0]


def _decoded(data: bytes, source: str) -> str:
    """Editors change the encoding and leave the declaration, so that counts only at need."""
    try:
        return decode_text(data, source)
    except InputError as error:
        if encoding_of(data) != "utf-8" or not (declared := _DECLARED.match(data)):
            raise
        try:
            return decode_text(data.decode(declared[1].decode()).encode(), source)
        except (LookupError, ValueError):
            raise error from None
