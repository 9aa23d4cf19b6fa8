"""GitHub's Markdown. A table with spans is written as HTML, which Markdown lets through."""

import re

from ocrtool.output.escaping import field
from ocrtool.output.flow import Element, FlowWriter
from ocrtool.output.html import table_markup

# Only where they could be markup, since Markdown is also read as it is.
_INLINE = re.compile(
    r"[\\`*~|]|(?<!\w)_|_(?![^\W_])|&(?=#?\w+;)|\[(?!\d[\d, ]*\](?![(:\[]))|#(?=#*$)"
    r"|\$(?=[^$]*[^\s$]\$(?!\d)|\$)"
)
_OPENING = re.compile(r"^(?=[-+#>=:])|^\d+(?=[.)](?:\s|$))")
_TAG = re.compile(r"<(?=\S)")


class MarkdownWriter(FlowWriter):
    suffix = ".md"
    _depth = -1  # of the list that the last element was in; -1 before the first

    def markup(self, element: Element) -> str:
        depth = min(element.level, max(self._depth, 0) + 1) * (element.role == "list_item")
        space = "" if self._depth < 0 or (depth and self._depth) else "\n"
        self._depth = depth
        return f"{space}{_markup(element, depth)}\n"


def _markup(element: Element, depth: int) -> str:
    if element.role == "table":
        return _table(element)
    if element.role == "code":
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", element.text))])
        return f"{fence}\n{element.text}{fence}"
    if element.role == "heading":
        return f"{'#' * element.level} {_inline(element.text)}"
    text = "  \n".join(_OPENING.sub(r"\g<0>\\", _inline(line)) for line in element.text.split("\n"))
    if element.role == "list_item":
        marker = "-" if element.number is None else f"{element.number}."
        return f"{'    ' * (depth - 1)}{marker} {text}"
    return text


def _table(element: Element) -> str:
    cells = (cell for row in element.rows for cell in row)
    if element.level > 1 or any(cell.row_span * cell.column_span > 1 for cell in cells):
        return table_markup(element)
    head, *body = ([_inline(cell.text) for cell in row] for row in element.rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _inline(text: str) -> str:
    return _TAG.sub("&lt;", _INLINE.sub(r"\\\g<0>", field(text)))
