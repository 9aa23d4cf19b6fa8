"""Keeping some pages of a PDF, and nothing that belongs to the others.

A page's content is also spread over the document's form, outline, destinations, articles, layers
and tags, and over resources that pages share. Attachments and metadata belong to no page.
"""

from collections.abc import Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream, String

from ocrtool.output.pdf_objects import (
    Id,
    descendants,
    discard,
    entry,
    identity,
    listed,
    set_tree_items,
    tree_items,
)

_RESOURCES = ("/XObject", "/Font", "/Pattern", "/Shading", "/Properties", "/ExtGState")


def keep_only(pdf: pikepdf.Pdf, numbers: Sequence[int]) -> None:
    """Keep the pages with these numbers, counted from 0, in this order."""
    pages = list(pdf.pages)
    omitted = [pages[number].obj for number in sorted(set(range(len(pages))) - set(numbers))]
    _renumber_labels(pdf.Root, numbers)
    del pdf.pages[:]
    for number in numbers:
        pdf.pages.append(pages[number])
    if omitted:
        _Omission(pdf, omitted).remove()


def _renumber_labels(root: Any, numbers: Sequence[int]) -> None:
    """Each page keeps its label, such as "iv"."""
    ranges = tree_items(tree := entry(root, "/PageLabels"), "/Nums")
    ranges = [(n, s) for n, s in ranges if isinstance(n, int) and isinstance(s, Dictionary)]
    labels: list[tuple[Any, Any]] = []
    for place, number in enumerate(numbers):
        earlier = (pair for pair in ranges if pair[0] <= number)
        start, style = max(earlier, key=lambda pair: pair[0], default=(0, Dictionary(S=Name.D)))
        if not place or number == start or number != numbers[place - 1] + 1:
            label = Dictionary(dict(style.items()))
            label.St = int(style.get("/St", 1)) + number - start
            labels.append((place, label))
    set_tree_items(tree, "/Nums", labels)


class _Omission:
    """Removes from a PDF everything that belongs only to the omitted pages."""

    def __init__(self, pdf: pikepdf.Pdf, omitted: list[Any]) -> None:
        self._pdf, self._root = pdf, pdf.Root
        self._kept = [page.obj for page in pdf.pages]
        self._gone: dict[Id | None, Any] = {}
        self._names: set[bytes] = set()  # of the destinations on omitted pages
        self._notes = [note for page in self._kept for note in listed(page.get("/Annots"))]
        shown = set(map(identity, self._notes))
        for page in omitted:
            self._drop(page)
            for item in listed(page.get("/Annots")) + listed(page.get("/B")):
                if identity(item) not in shown:
                    self._drop(item)
        for field in descendants(listed(entry(self._root, "/AcroForm").get("/Fields")), "/Kids"):
            if self._is_gone(field.get("/P")) and identity(field) not in shown:
                self._drop(field)

    def remove(self) -> None:
        self._destinations()
        self._fields()
        self._outline()
        self._links()
        self._tags()
        self._articles()
        self._layers(_prune_resources(self._kept + self._notes))
        for item in self._gone.values():  # any reference that is left would keep all of it
            discard(item, *set(item.keys()) - {"/Type", "/Length"})
            if isinstance(item, Stream):
                item.write(b"")

    def _drop(self, item: Any) -> None:
        if isinstance(item, Dictionary | Stream) and identity(item):
            self._gone[identity(item)] = item

    def _is_gone(self, item: Any) -> bool:
        return identity(item) in self._gone

    def _filter(self, owner: Any, key: str) -> bool:
        """Take what is gone out of an array. True if that has emptied it."""
        items = listed(owner.get(key))
        kept = [item for item in items if not self._is_gone(item)]
        if len(kept) < len(items):
            owner[key] = Array(kept)
        return bool(items) and not kept

    def _leads_away(self, target: Any) -> bool:
        """Whether a destination, or an action with one, is on an omitted page."""
        if isinstance(target, Dictionary):
            target = target.get("/D") if target.get("/S", Name.GoTo) == Name.GoTo else None
        if isinstance(target, Name | String):
            return bytes(target).removeprefix(b"/") in self._names
        return self._is_gone(next(iter(listed(target)), None))

    def _destinations(self) -> None:
        old = entry(self._root, "/Dests")
        for name in [name for name, target in old.items() if self._leads_away(target)]:
            self._names.add(name[1:].encode(errors="surrogateescape"))
            del old[name]
        for key in ("/Dests", "/Pages"):
            kept = []
            for name, target in tree_items(tree := entry(self._root, "/Names", key), "/Names"):
                if self._is_gone(target) or self._leads_away(target):
                    self._names.add(bytes(name).removeprefix(b"/"))
                else:
                    kept.append((name, target))
            set_tree_items(tree, "/Names", kept)

    def _fields(self) -> None:
        form = entry(self._root, "/AcroForm")
        for field in reversed(list(descendants(listed(form.get("/Fields")), "/Kids"))):
            kids, options = listed(field.get("/Kids")), listed(field.get("/Opt"))
            if field.get("/FT") == Name.Btn and kids and len(kids) == len(options):
                pairs = zip(options, kids, strict=True)
                field.Opt = Array([option for option, kid in pairs if not self._is_gone(kid)])
            if self._filter(field, "/Kids"):
                self._drop(field)
        self._filter(form, "/Fields")
        self._filter(form, "/CO")
        discard(form, "/XFA")  # a second copy of the whole form, with every value
        discard(self._root, "/NeedsRendering", "/Perms", "/DSS")  # those of XFA and of signatures

    def _outline(self) -> None:
        """Remove the bookmarks of omitted pages. Their children take their place."""

        def kept(items: list[pikepdf.OutlineItem]) -> list[pikepdf.OutlineItem]:
            result = []
            for item in items:
                had_children, item.children = bool(item.children), kept(item.children)
                target = item.action if item.destination is None else item.destination
                is_empty_folder = target is None and had_children and not item.children
                result += item.children if is_empty_folder or self._leads_away(target) else [item]
            return result

        if "/First" in entry(self._root, "/Outlines"):
            old = list(descendants([self._root.Outlines.First], "/First", "/Next"))
            with self._pdf.open_outline(max_depth=100) as outline:
                outline.root[:] = kept(outline.root)
            new = descendants([self._root.Outlines.get("/First")], "/First", "/Next")
            staying = set(map(identity, new))
            for item in old:
                if identity(item) not in staying:
                    self._drop(item)

    def _links(self) -> None:
        for owner in (self._root, *self._notes):
            if isinstance(owner, Dictionary):
                keys = ("/OpenAction", "/Dest", "/A")
                discard(owner, *(key for key in keys if self._leads_away(owner.get(key))))

    def _tags(self) -> None:
        root = entry(self._root, "/StructTreeRoot")
        elements = [root, *descendants(listed(root.get("/K")), "/K")]
        pages: dict[Id | None, Any] = {}  # of each element, which may inherit its parent's
        for element in elements:
            parent = pages.get(identity(element.get("/P")))
            pages[identity(element)] = element.get("/Pg", parent)
        cut: set[Id | None] = set()  # elements that have lost a part
        for element in reversed(elements):
            if "/S" not in element and element is not root:
                continue
            page, kids = element.get("/Pg", pages[identity(element)]), listed(element.get("/K"))
            kept = [kid for kid in kids if not self._is_omitted_content(kid, page)]
            if element is not root and not kept and (kids or self._is_gone(page)):
                self._drop(element)
                discard(element, *element.keys())  # marks one that is not an indirect object
            elif len(kept) < len(kids) or any(identity(kid) in cut for kid in kept):
                cut.update(filter(None, [identity(element)]))
                if len(kept) < len(kids):
                    element.K = Array(kept)
                discard(element, "/Alt", "/ActualText", "/E", "/T")  # they speak for all its parts
            if self._is_gone(element.get("/Pg")):
                del element.Pg
        for key, kind in (("/ParentTree", "/Nums"), ("/IDTree", "/Names")):
            items = tree_items(tree := entry(root, key), kind)
            items = [
                (name, value)
                for name, value in items
                if any(item is not None and not self._is_gone(item) for item in listed(value))
            ]
            set_tree_items(tree, kind, items)

    def _is_omitted_content(self, kid: Any, page: Any) -> bool:
        """`kid` is an element, a number or a reference to marked content or to an annotation."""
        if not isinstance(kid, Dictionary):
            return self._is_gone(page)
        if "/S" in kid:
            return False
        return not len(kid) or self._is_gone(kid.get("/Pg", page)) or self._is_gone(kid.get("/Obj"))

    def _articles(self) -> None:
        for thread in listed(self._root.get("/Threads")):
            beads = descendants([entry(thread, "/F")], "/N")
            kept = [bead for bead in beads if not self._is_gone(bead.get("/P"))]
            for bead, following in zip(kept, kept[1:] + kept[:1], strict=True):
                bead.N, following.V = following, bead
            if kept:
                thread.F, kept[0].T = kept[0], thread
            else:
                self._drop(thread)
        self._filter(self._root, "/Threads")

    def _layers(self, used: list[Any]) -> None:
        """Remove the layers that no kept page has `used`, since their names could leak."""
        properties = entry(self._root, "/OCProperties")
        groups, waiting = set(), used
        while waiting:
            item = waiting.pop()
            if identity(item) is None or identity(item) not in groups:
                groups.add(identity(item))
                is_membership = isinstance(item, Dictionary)
                waiting += [item.get(k) for k in ("/OCGs", "/VE") if is_membership and k in item]
                waiting += listed(item) if isinstance(item, Array) else []
        for group in listed(properties.get("/OCGs")):
            if identity(group) not in groups:
                self._drop(group)
        if self._filter(properties, "/OCGs"):
            del self._root.OCProperties
        for setup in descendants([properties], "/D", "/Configs", "/AS"):
            for key in ("/OCGs", "/ON", "/OFF", "/Locked", "/Order", "/RBGroups"):
                if key in setup:
                    setup[key] = self._without_gone(setup[key])

    def _without_gone(self, nested: Any) -> Array:
        """A nested array without the removed items, and without inner arrays of a label alone."""
        items = (self._without_gone(i) if isinstance(i, Array) else i for i in listed(nested))
        return Array(
            [
                item
                for item in items
                if not self._is_gone(item)
                and not (
                    isinstance(item, Array) and all(isinstance(i, String) for i in listed(item))
                )
            ]
        )


def _prune_resources(owners: list[Any]) -> list[Any]:
    """Leave each page, and all that it draws, only the resources that its content names.

    Returns the layers and other properties that are in use.
    """
    waiting, seen, properties = list(owners), set[Id](), []
    while waiting:
        owner = waiting.pop()
        if not isinstance(owner, Dictionary | Stream) or identity(owner) in seen:
            continue
        seen.update(filter(None, [identity(owner)]))
        properties.append(owner.get("/OC"))
        for look in entry(owner, "/AP").as_dict().values():
            waiting += look.as_dict().values() if isinstance(look, Dictionary) else [look]
        waiting.append(entry(owner, "/SMask").get("/G"))
        if not len(old := entry(owner, "/Resources")):
            continue
        names, new = _names_in(owner, old), Dictionary(dict(old.items()))
        for kind in filter(old.__contains__, _RESOURCES):
            new[kind] = Dictionary({k: v for k, v in entry(old, kind).items() if k in names})
            waiting += new[kind].as_dict().values()
        properties += entry(new, "/Properties").as_dict().values()
        owner.Resources = new
    return properties


def _names_in(owner: Any, resources: Any) -> set[str]:
    """The names used by a stream, and by its forms and Type 3 fonts that have no resources."""
    names: set[str] = set()
    waiting = [owner]
    while waiting:
        item = waiting.pop()
        glyphs = entry(item, "/CharProcs").as_dict().values()
        for content in glyphs if "/CharProcs" in item else [item]:
            operands = (o for step in pikepdf.parse_content_stream(content) for o in step.operands)
            for name in {str(o) for o in operands if isinstance(o, Name)} - names:
                names.add(name)
                for kind in ("/XObject", "/Font"):
                    used = entry(resources, kind).get(name, Dictionary())
                    if used.get("/Subtype") in (Name.Form, Name.Type3) and "/Resources" not in used:
                        waiting.append(used)
    return names
