"""GitHub's Markdown. A table with spans is written as HTML, which Markdown lets through."""

import re
from typing import NamedTuple

from ocrtool.output.escaping import field
from ocrtool.output.flow import FlowElement, FlowWriter, placeholder
from ocrtool.output.html import table_markup

# Only where they could be markup, since Markdown is also read as it is.
_INLINE = re.compile(
    r"[\\`*~|]|(?<!\w)_|_(?![^\W_])|&(?=#?\w+;)|\[(?!\d[\d, ]*\](?![(:\[]))|#(?=#*$)"
    r"|\$(?=[^$]*[^\s$]\$(?!\d)|\$)|<(?=\S)"
)
# GitHub makes a link of this, up to the next space, and shows any backslash in it.
_ADDRESS = re.compile(r"(?i:(?<![a-z])(?:https?|ftp)://|(?<![^\s*_~(])www\.)\S+")
_ADDRESS_END = re.compile(r"""[?!.,:;*_~'")\]]*(?:[<>].*)?$""")
_OPENING = re.compile(r"^(?=[-+#>=:])|^[0-9]+(?=[.)](?:\s|$))")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_LIST_BREAK = "<!-- -->"


class _ListItem(NamedTuple):
    number: int | None
    inner: int  # the indent of what it holds


class MarkdownWriter(FlowWriter):
    suffix = ".md"
    _has_begun = False
    _items: tuple[_ListItem, ...] = ()  # the last of each list that is open

    def markup(self, element: FlowElement) -> str:
        space, self._has_begun = "\n" * self._has_begun, True
        if element.role == "list_item":
            return self._item(element, space)
        self._items = ()
        return f"{space}{_markup(element)}\n"

    def _item(self, element: FlowElement, space: str) -> str:
        """A list item. Renderers count on from the first number, so a jump begins another list."""
        outer, number = self._items[: max(element.level, 1) - 1], element.number
        sibling = self._items[len(outer)] if len(self._items) > len(outer) else None
        indent = " " * (outer[-1].inner if outer else 0)
        if sibling and number is not None and sibling.number not in (None, number - 1):
            space = f"{indent}{_LIST_BREAK}\n"
        elif sibling or (outer and number in (None, 1)):  # no other list may interrupt text
            space = ""
        marker = "-" if number is None else f"{number}."
        self._items = (*outer, _ListItem(number, len(indent) + max(len(marker) + 1, 4)))
        return f"{space}{indent}{marker} {_text(element.text)}\n"


def _markup(element: FlowElement) -> str:
    if element.role == "table":
        return _table(element)
    if element.role == "code":
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", element.text))])
        return f"{fence}\n{element.text}{fence}"
    if element.role == "heading":
        return f"{'#' * element.level} {_inline(element.text)}"
    if element.figure:
        figure = element.figure
        mark = _inline(placeholder(figure))
        if figure.link:
            description = re.sub(r"[\\`*_~\[\]<&]", r"\\\g<0>", field(placeholder(figure)[1:-1]))
            mark = f"![{description}]({figure.link})"
        return f"{mark}\n\n{_text(element.text)}" if element.text else mark
    return _text(element.text)


def _table(element: FlowElement) -> str:
    cells = (cell for row in element.rows for cell in row)
    if element.level > 1 or any(cell.row_span * cell.column_span > 1 for cell in cells):
        return table_markup(element)
    head, *body = ([_inline(cell.text) for cell in row] for row in element.rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _text(text: str) -> str:
    return "  \n".join(_OPENING.sub(r"\g<0>\\", _inline(line)) for line in text.split("\n"))


def _inline(text: str) -> str:
    text = field(text)
    parts = list(text)
    for sign in _INLINE.finditer(text):
        parts[sign.start()] = "&lt;" if sign[0] == "<" else f"\\{sign[0]}"
    for address in _ADDRESS.finditer(text):
        start, end = address.span()
        if "".join(parts[start:end]) != address[0]:
            parts[start:end] = _link(address[0]), *[""] * (end - start - 1)
            if text[start - 1 : start] == "!":
                parts[start - 1] = "\\!"
    return "".join(parts)


def _link(text: str) -> str:
    """An address with signs that need escaping, and what clings to it, as a link written out."""
    address = _ADDRESS_END.sub("", text, count=1)
    rest = text[len(address) :]
    rest = rest if rest in ".,;:?)" else _PUNCTUATION.sub(r"\\\g<0>", rest)
    has_scheme = "://" in address[:8]
    if has_scheme and not re.search(r"[|\\`]|&#?\w+;", address):
        return f"<{address}>{rest}"
    escaped = re.sub(r"[\\`*_~|\[\]$()]", r"\\\g<0>", address).replace("&", "&amp;")
    return f"[{escaped}]({'' if has_scheme else 'http://'}{escaped}){rest}"
