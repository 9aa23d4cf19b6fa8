"""Taking an earlier invisible text out of a PDF page."""

import zlib
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, Stream

from ocrtool.output.pdf_objects import Id, entry, identity, listed, operator_of

_INVISIBLE = 3  # the text rendering mode; higher ones clip
_SHOWS = ("Tj", "TJ", "'", '"')
_NEW_LINE = ("BT", "ET", "Td", "TD", "Tm", "T*", "'", '"')
_DEEPEST_FORM = 16


def remove_old_text(pdf: pikepdf.Pdf, page: pikepdf.Page, *, is_hidden: bool) -> bool:
    """Remove a page's invisible text, and return whether it had any.

    If `is_hidden` says that none of its text shows, all of it is removed. Text in a layer that is
    switched off stays, since a viewer may switch the layer on.
    """
    cleaned = _Cleaner(pdf, is_hidden).content(page.obj, entry(page.obj, "/Resources"), 0, 0)
    if cleaned:
        page.Contents, page.Resources = Stream(pdf, cleaned[0], Filter=Name.FlateDecode), cleaned[1]
    return cleaned is not None


class _Cleaner:
    def __init__(self, pdf: pikepdf.Pdf, is_hidden: bool) -> None:
        self._pdf = pdf
        self._unwanted = range(0 if is_hidden else _INVISIBLE, _INVISIBLE + 1)
        self._forms: dict[tuple[Id, Any], Stream | None] = {}

    def content(
        self, owner: Any, resources: Any, mode: Any, depth: int
    ) -> tuple[bytes, Dictionary] | None:
        """The deflated stream without its old text, and its resources; None if it has none.

        `mode` is the text rendering mode in which the stream begins.
        """
        instructions: list[Any] = list(pikepdf.parse_content_stream(owner))
        forms, modes, layers_off = dict(entry(resources, "/XObject").items()), [mode], [False]
        unseen: list[int] = []
        settled = 0  # how many of `unseen` were on earlier lines
        replaced, intact = set[str](), set[str]()
        for index, instruction in enumerate(instructions):
            operator, operands = operator_of(instruction), instruction.operands
            if operator in _NEW_LINE:
                settled = len(unseen)
            if operator == "q":
                modes.append(modes[-1])
            elif operator == "Q" and len(modes) > 1:
                modes.pop()
            elif operator == "Tr" and len(operands) == 1 and isinstance(operands[0], int):
                modes[-1] = operands[0]
            elif operator in ("BMC", "BDC"):
                is_layer = len(operands) == 2 and operands[0] == Name.OC
                layer = entry(resources, "/Properties").get(str(operands[1])) if is_layer else None
                layers_off.append(layers_off[-1] or self._may_be_off(layer))
            elif operator == "EMC" and len(layers_off) > 1:
                layers_off.pop()
            elif operator in _SHOWS and modes[-1] in self._unwanted and not layers_off[-1]:
                unseen.append(index)
            elif operator in _SHOWS:
                del unseen[settled:]  # they set the place of this text, which stays
            elif operator == "Do" and len(operands) == 1:
                name = str(operands[0])
                form = None if layers_off[-1] else forms.get(name)
                copy = self._form(form, resources, modes[-1], depth)
                (intact if copy is None else replaced).add(name)
                if copy is not None:
                    forms[name := f"{name}-{copy.objgen[0]}"] = copy
                    instructions[index] = [Name(name)], instruction.operator
        for index in unseen:
            *spacing, _ = list(instructions[index].operands) or [None]
            nothing = [] if operator_of(instructions[index]) == "TJ" else b""
            instructions[index] = [*spacing, nothing], instructions[index].operator
        if not unseen and not replaced:
            return None
        own = Dictionary(dict(resources.items()))
        own.XObject = Dictionary({k: v for k, v in forms.items() if k not in replaced - intact})
        return zlib.compress(pikepdf.unparse_content_stream(instructions)), own

    def _form(self, form: Any, resources: Any, mode: Any, depth: int) -> Stream | None:
        """A copy without the text, since another page may show the form itself."""
        if not isinstance(form, Stream) or form.get("/Subtype") != Name.Form:
            return None
        key = form.objgen, mode
        if key not in self._forms and depth < _DEEPEST_FORM:
            self._forms[key] = None
            own = entry(form, "/Resources") if "/Resources" in form else resources
            if not self._may_be_off(form.get("/OC")) and (
                cleaned := self.content(form, own, mode, depth + 1)
            ):
                entries = {k: v for k, v in form.items() if k not in ("/Length", "/DecodeParms")}
                entries |= {"/Filter": Name.FlateDecode, "/Resources": cleaned[1]}
                self._forms[key] = Stream(self._pdf, cleaned[0], Dictionary(entries))
        return self._forms.get(key)

    def _may_be_off(self, layer: Any) -> bool:
        """Whether an optional content group, or a rule over several, may hide its content.

        See ISO 32000, 8.11.
        """
        if not isinstance(layer, Dictionary):
            return False
        if layer.get("/Type") == Name.OCMD:
            is_plain = "/VE" not in layer and layer.get("/P") in (None, Name.AnyOn, Name.AllOn)
            return not is_plain or any(map(self._is_off, listed(layer.get("/OCGs"))))
        return self._is_off(layer)

    def _is_off(self, group: Any) -> bool:
        setup = entry(self._pdf.Root, "/OCProperties", "/D")
        on, off = (identity(group) in map(identity, listed(setup.get(k))) for k in ("/ON", "/OFF"))
        unviewed = (
            group is not None and entry(group, "/Usage", "/View").get("/ViewState") == Name.OFF
        )
        return off or unviewed or (setup.get("/BaseState") == Name.OFF and not on)
