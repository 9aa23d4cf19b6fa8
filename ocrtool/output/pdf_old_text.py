"""Taking an earlier invisible text out of a PDF page."""

import zlib
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, Stream

_INVISIBLE = 3  # the text rendering mode; higher ones clip
_SHOWS = ("Tj", "TJ", "'", '"')
_NEW_LINE = ("BT", "ET", "Td", "TD", "Tm", "T*", "'", '"')
_DEEPEST_FORM = 16


def remove_old_text(pdf: pikepdf.Pdf, page: pikepdf.Page, *, is_hidden: bool) -> bool:
    """True if there was any. Where the page's text `is_hidden`, all of it goes."""
    found = _clean_forms(page.obj, set(), 0)
    if (content := _without_text(page.obj, is_hidden)) is not None:
        page.Contents = Stream(pdf, content, Filter=Name.FlateDecode)
    return found or content is not None


def _clean_forms(owner: Any, seen: set[tuple[int, int]], depth: int) -> bool:
    found = False
    for _, form in owner.get("/Resources", Dictionary()).get("/XObject", Dictionary()).items():
        is_form = isinstance(form, Stream) and form.get("/Subtype") == Name.Form
        if is_form and form.objgen not in seen and depth < _DEEPEST_FORM:
            seen.add(form.objgen)
            found |= _clean_forms(form, seen, depth + 1)
            if (content := _without_text(form, False)) is not None:
                form.write(content, filter=Name.FlateDecode)
                found = True
    return found


def _without_text(owner: Any, is_hidden: bool) -> bytes | None:
    """The content, deflated; None if it has no such text."""
    instructions: list[Any] = list(pikepdf.parse_content_stream(owner))
    unwanted = range(0 if is_hidden else _INVISIBLE, _INVISIBLE + 1)
    modes: list[Any] = [0]
    unseen: list[int] = []
    settled = 0  # how many of `unseen` were on earlier lines
    for index, instruction in enumerate(instructions):
        operator = _operator(instruction)
        if operator in _NEW_LINE:
            settled = len(unseen)
        if operator == "q":
            modes.append(modes[-1])
        elif operator == "Q" and len(modes) > 1:
            modes.pop()
        elif operator == "Tr" and len(instruction.operands) == 1:
            modes[-1] = instruction.operands[0]
        elif operator in _SHOWS and modes[-1] in unwanted:
            unseen.append(index)
        elif operator in _SHOWS:
            del unseen[settled:]  # they set the place of this text, which shows
    for index in unseen:
        *spacing, _ = list(instructions[index].operands) or [None]
        nothing = [] if _operator(instructions[index]) == "TJ" else b""
        instructions[index] = [*spacing, nothing], instructions[index].operator
    return zlib.compress(pikepdf.unparse_content_stream(instructions)) if unseen else None


def _operator(instruction: Any) -> str:
    return bytes(instruction.operator.unparse()).decode("latin-1")  # stray bytes are operators too
