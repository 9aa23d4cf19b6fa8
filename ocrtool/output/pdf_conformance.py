"""Keeping PDF/A and PDF/UA files valid: new text is tagged, and the XMP gets the same title."""

from bisect import bisect
from itertools import accumulate
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from ocrtool.output.pdf_objects import (
    descendants,
    entry,
    identity,
    listed,
    set_tree_items,
    tree_items,
)

_GROUPS = (Name.Document, Name.Part, Name.Art, Name.Sect, Name.Div)


def set_title(pdf: pikepdf.Pdf, title: str) -> None:
    has_info = True
    if "/Metadata" in pdf.Root:
        with pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False) as xmp:
            xmp["dc:title"] = title
            has_info = xmp.get("pdfaid:part") != "4"  # PDF/A-4 forbids it
    if has_info:
        pdf.docinfo.Title = title


class Tags:
    """A document's structure tree (ISO 32000, 14.7), to which paragraphs can be added."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, self._root = pdf, entry(pdf.Root, "/StructTreeRoot")
        self.exist = identity(self._root) is not None
        self._parents = dict(tree_items(entry(self._root, "/ParentTree"), "/Nums"))
        self._new: list[tuple[int, Dictionary]] = []
        self._holder = self._root
        kids = listed(self._root.get("/K"))
        if len(kids) == 1 and identity(kids[0]) and self._role(kids[0]) in _GROUPS:
            self._holder = kids[0]

    def _role(self, element: Any) -> Any:
        kind = element.get("/S")
        return entry(self._root, "/RoleMap").get(str(kind), kind)

    def mark(self, number: int, page: pikepdf.Page, paragraphs: list[bytes]) -> list[bytes]:
        """The content of each paragraph of a page, marked as that of a new element."""
        if not isinstance(page.obj.get("/StructParents"), int):
            stated = int(self._root.get("/ParentTreeNextKey", 0))
            page.obj.StructParents = max(stated, max(self._parents, default=-1) + 1)
        key = int(page.obj.StructParents)
        owners = listed(self._parents.get(key))
        for operands, _ in pikepdf.parse_content_stream(page, "BDC"):  # type: ignore[misc]
            if isinstance(operands[-1], Dictionary):
                owners += [None] * (
                    min(int(operands[-1].get("/MCID", -1)), 1 << 20) + 1 - len(owners)
                )
        marked = []
        for content in paragraphs:
            element = Dictionary(S=Name.P, P=self._holder, Pg=page.obj, K=len(owners))
            if "/NS" in self._holder:
                element.NS = self._holder.NS
            marked.append(b"/P <</MCID %d>> BDC\n%bEMC\n" % (len(owners), content))
            owners.append(self._pdf.make_indirect(element))
            self._new.append((number, owners[-1]))
        self._parents[key] = self._pdf.make_indirect(Array(owners))
        return marked

    def finish(self) -> None:
        """Insert the new elements after the last old one that begins on their page or before it."""
        if not self._new:
            return
        numbers = {page.obj.objgen: number for number, page in enumerate(self._pdf.pages)}

        def first_page(kid: Any) -> int:
            pages = (identity(node.get("/Pg")) for node in descendants([kid], "/K"))
            return next((numbers[page] for page in pages if page and page in numbers), 0)

        kids = listed(self._holder.get("/K"))
        reached = list(accumulate(map(first_page, kids), max))
        for number, element in sorted(self._new, key=lambda pair: pair[0])[::-1]:
            kids.insert(bisect(reached, number), element)
        self._holder.K = Array(kids)
        self._root.ParentTree = self._pdf.make_indirect(Dictionary())
        set_tree_items(self._root.ParentTree, "/Nums", sorted(self._parents.items()))
        self._root.ParentTreeNextKey = max(self._parents) + 1

    @property
    def lack_language(self) -> bool:
        """Whether text was added to a PDF/UA file that states no language for it."""
        if not self._new or "/Lang" in self._pdf.Root or "/Lang" in self._holder:
            return False
        xmp = self._pdf.Root.get("/Metadata")
        return isinstance(xmp, pikepdf.Stream) and b"aiim.org/pdfua/" in xmp.read_bytes()
