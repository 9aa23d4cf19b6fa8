"""HTML of the document's structure. For its geometry there is hOCR."""

from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.output.escaping import xml
from ocrtool.output.flow import FlowElement, FlowFigure, FlowWriter, placeholder
from ocrtool.settings import Settings

_HEADER = """\
<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 1rem/1.5 system-ui, sans-serif; margin: auto; max-width: 50rem; padding: 1rem; }}
table {{ border-collapse: collapse; margin: 1rem 0; }}
th, td {{ border: 1px solid #8888; padding: .15rem .6rem; text-align: start; }}
img {{ max-width: 100%; }}
figcaption, .caption, .footnote {{ font-size: .875rem; }}
</style>
</head>
<body>
"""


class HtmlWriter(FlowWriter):
    suffix = ".html"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._lists: list[str] = []  # the tags of those that are open, each with its last item

    def begin(self) -> bytes:
        return _HEADER.format(title=xml(self.options.title or "Recognized text")).encode()

    def markup(self, element: FlowElement) -> str:
        if element.role == "list_item":
            return self._item(element)
        closing = self._close_lists(0)
        if element.role == "table":
            return f"{closing}{table_markup(element)}\n"
        if element.figure:
            return closing + _figure(element.figure, element.text)
        if element.role == "code":
            lines = "\n".join(map(xml, element.text.splitlines()))
            return f"{closing}<pre><code>{lines}</code></pre>\n"
        tag = f"h{element.level}" if element.role == "heading" else "p"
        kind = f' class="{element.role}"' if element.role in ("caption", "footnote") else ""
        return f"{closing}<{tag}{kind}{_direction(element.text)}>{_text(element.text)}</{tag}>\n"

    def end(self) -> bytes:
        return super().end() + f"{self._close_lists(0)}</body>\n</html>\n".encode()

    def _item(self, element: FlowElement) -> str:
        tag, value = ("ul", "") if element.number is None else ("ol", f' value="{element.number}"')
        depth = min(max(element.level, 1), len(self._lists) + 1)
        markup = self._close_lists(depth - (self._lists[depth - 1 : depth] != [tag]))
        if len(self._lists) < depth:
            self._lists.append(tag)
            markup += f"<{tag}{_direction(element.text)}>\n"
        else:
            markup += "</li>\n"
        return f"{markup}<li{value}>{_text(element.text)}"

    def _close_lists(self, depth: int) -> str:
        closing = "".join(f"</li>\n</{tag}>\n" for tag in reversed(self._lists[depth:]))
        del self._lists[depth:]
        return closing


def _figure(figure: FlowFigure, caption: str) -> str:
    shown = f"<p>{xml(placeholder(figure))}</p>"
    if figure.link:
        shown = f'<img src="{figure.link}" alt="{xml(placeholder(figure)[1:-1])}">'
    caption = caption and f"<figcaption{_direction(caption)}>{_text(caption)}</figcaption>"
    return f'<figure class="{figure.kind}">{shown}{caption}</figure>\n'


def table_markup(table: FlowElement) -> str:
    rows = []
    for index, cells in enumerate(table.rows):
        tag, row = "th" if index < table.level else "td", ""
        for text, *spans in cells:
            pairs = zip(("rowspan", "colspan"), spans, strict=True)
            attributes = "".join(f' {name}="{span}"' for name, span in pairs if span > 1)
            row += f"<{tag}{attributes}>{xml(text)}</{tag}>"
        rows.append(f"<tr>{row}</tr>\n")
    head, body = "".join(rows[: table.level]), "".join(rows[table.level :])
    head = head and f"<thead>\n{head}</thead>\n"
    direction = _direction("".join(cell.text for row in table.rows for cell in row))
    return f"<table{direction}>\n{head}<tbody>\n{body}</tbody>\n</table>"


def _text(text: str) -> str:
    return "<br>".join(map(xml, text.split("\n")))


def _direction(text: str) -> str:
    return ' dir="rtl"' if is_mostly_right_to_left(text) else ""
