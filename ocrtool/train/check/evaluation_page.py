"""An evaluation as one HTML file that needs nothing else: each image beside its differences."""

import base64
import io
from collections.abc import Iterator
from html import escape
from pathlib import Path

from PIL import Image

from ocrtool.image.lighting import is_bilevel
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray
from ocrtool.support.files import read_text
from ocrtool.support.wording import counted
from ocrtool.train.check.evaluation import Comparison, Difference, Evaluation
from ocrtool.train.samples.sheets import pages_of

_WIDEST = 1400  # pixels; print stays readable at this width
_MARGIN = 20
_PAPER = 200  # lighter than this is cropped off the edges

_HEAD = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
"""


def format_evaluation(evaluation: Evaluation, settings: Settings) -> Iterator[str]:
    """The parts of the page. The images with the most errors come first."""
    ordered = sorted(evaluation.comparisons, key=lambda comparison: -comparison.count.errors)
    title = escape(f"{evaluation.model} on {counted(len(ordered), 'image')}")
    yield _HEAD.format(title=title, style=read_text(Path(__file__).with_name("evaluation.css")))
    yield '<div class="summary"><section class="rates">'
    for name, rate, basis in evaluation.rates():
        yield f'<div><h2>{name}</h2><p class="rate">{rate:.2f}%</p><small>{basis}</small></div>'
    yield "<p><del>read wrongly</del> <ins>the truth</ins></p></section>\n"
    confusions = [
        f"<td>{_marked('ins', truth)}</td><td>{_marked('del', read)}</td>"
        f'<td class="number">{n}</td>'
        for (truth, read), n in evaluation.confusions()
    ]
    yield _table("Commonest confusions", ("Truth", "Read", "Count"), confusions)
    images = [
        f'<td><a href="#image-{index}">{escape(c.image.name)}</a></td>'
        f'<td class="number">{c.count.errors:,}</td><td class="number">{_rate(c)}</td>'
        for index, c in enumerate(ordered)
    ]
    yield _table("Images, worst first", ("Image", "Errors", "Rate"), images) + "</div>\n"
    for index, comparison in enumerate(ordered):
        yield from _article(index, comparison, settings)
    yield "</body>\n</html>\n"


def _table(title: str, headings: tuple[str, ...], rows: list[str]) -> str:
    if not rows:
        return ""
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join(f"<tr>{row}</tr>\n" for row in [head, *rows])
    return f'<section><h2>{title}</h2><div class="scroll"><table>{body}</table></div></section>\n'


def _rate(comparison: Comparison) -> str:
    return f"{comparison.count.percent:.2f}%" if comparison.count.total else "–"


def _article(index: int, comparison: Comparison, settings: Settings) -> Iterator[str]:
    name, errors = escape(str(comparison.image)), counted(comparison.count.errors, "error")
    yield f'<article id="image-{index}">'
    yield f"<h3>{name} <small>{errors}, {_rate(comparison)}</small></h3>"
    yield '<div class="pair"><div>'
    for gray in pages_of(comparison.image, settings):
        yield f'<img alt="{name}" src="{_embedded(gray)}">'
    text = "".join(map(_shown, comparison.differences()))
    yield f'</div><p class="text">{text}</p></div></article>\n'


def _shown(difference: Difference) -> str:
    truth, read = difference
    if truth == read:
        return escape(truth)
    return _marked("del", read.replace("\n", " ")) + _marked("ins", truth)


def _marked(tag: str, text: str) -> str:
    """White space is made visible where it is the whole difference."""
    text = text.replace(" ", "␣").replace("\n", "↵\n") if text.isspace() else text
    return f"<{tag}>{escape(text)}</{tag}>" if text else ""


def _embedded(gray: Gray) -> str:
    image = Image.fromarray(gray)
    if inked := image.point(lambda level: level < _PAPER).getbbox():
        left, top, right, bottom = inked
        start = max(left - _MARGIN, 0), max(top - _MARGIN, 0)
        end = min(right + _MARGIN, image.width), min(bottom + _MARGIN, image.height)
        image = image.crop((*start, *end))
    image.thumbnail((_WIDEST, 8 * _WIDEST))
    stream = io.BytesIO()
    if is_bilevel(gray):  # four greys keep a reduced scan smooth, and small
        image = image.point(lambda level: (level + 42) // 85).convert("P")
        image.putpalette([85 * level for level in range(4) for _ in "RGB"])
        kind = "png"
    else:
        kind = "jpeg"
    image.save(stream, kind)
    return f"data:image/{kind};base64,{base64.b64encode(stream.getvalue()).decode()}"
