"""What an edited PDF must not keep, and what it must not lose."""

import io
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytest
from cli_support import TINY, drawn
from pdfs import add_scan, as_bytes
from pikepdf import Array, Dictionary, Name, OutlineItem, Stream

SCAN = np.pad(np.asarray(drawn("an no")), ((120, 20), (20, 20)), constant_values=255)
OLD = b"BT /F 15 Tf 11 14 Td (old text) Tj ET\n"


@pytest.fixture
def edited(cli):
    def run(pdf, *options, warning=""):
        Path("in.pdf").write_bytes(as_bytes(pdf))
        result = cli("recognize", "in.pdf", "out", "pdf", *TINY, *options)
        assert result.status == 0 and (warning in result.err if warning else not result.err)
        return pikepdf.open(io.BytesIO(Path("out.pdf").read_bytes()))

    return run


def everything(pdf):
    """Each object as text, with its stream decoded."""
    return b"".join(
        item.stream_dict.unparse() + item.read_bytes()
        if isinstance(item, Stream)
        else item.unparse(resolved=True)
        for item in pdf.objects
    )


def words():
    pages = pypdfium2.PdfDocument(Path("out.pdf").read_bytes())
    return [sorted(page.get_textpage().get_text_range().split()) for page in pages]


def tagged(pdf):
    """Each page becomes a figure, whose alternative text names it."""
    new = pdf.make_indirect
    root = pdf.Root.StructTreeRoot = new(Dictionary(Type=Name.StructTreeRoot))
    root.K = new(Dictionary(S=Name.Document, P=root, K=[]))
    root.ParentTree, root.IDTree = Dictionary(Nums=[]), Dictionary(Names=[])
    for number, page in enumerate(pdf.pages):
        page.Contents.write(b"/Figure <</MCID 0>> BDC %b EMC" % page.Contents.read_bytes())
        name, page.StructParents = f"PAGE{number}", number
        figure = new(Dictionary(S=Name.Figure, P=root.K, Pg=page.obj, K=0, Alt=name, ID=name))
        root.K.K.append(figure)
        root.ParentTree.Nums.extend([number, Array([figure])])
        root.IDTree.Names.extend([name, figure])
    return root


def marked_everywhere():
    """Three pages. Every place that can hold something of page N has PAGEN in it."""
    pdf, fields, layers, names, beads = pikepdf.new(), [], [], [], []
    new = pdf.make_indirect
    pages = [
        add_scan(pdf, SCAN, b"/OC /L%d BDC /X%d Do EMC /P%d scn" % (n, n, n)) for n in range(3)
    ]
    shared = new(pages[0].Resources)
    shared.Properties, shared.Pattern = Dictionary(), Dictionary()
    for number, page in enumerate(pages):
        mark, page.Resources = f"PAGE{number}", shared
        content = f"% {mark}".encode()
        shared.XObject[f"/X{number}"] = Stream(
            pdf, content, Subtype=Name.Form, BBox=[0, 0, 1, 1], Resources=shared
        )
        shared.Pattern[f"/P{number}"] = Stream(pdf, content, PatternType=1)
        layers.append(new(Dictionary(Type=Name.OCG, Name=mark)))
        shared.Properties[f"/L{number}"] = layers[-1]
        widget = new(Dictionary(Subtype=Name.Widget, Rect=[0, 0, 1, 1], F=2))
        widget.Parent = new(Dictionary(FT=Name.Tx, T=mark, V=mark, Kids=[widget]))
        link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 1, 1], Dest=f"PAGE{(number + 1) % 3}")
        page.Annots = [widget, link]
        fields.append(widget.Parent)
        names += [mark, Array([page.obj, Name.Fit])]
        thread = new(Dictionary(I=Dictionary(Title=mark), F=new(Dictionary(P=page.obj))))
        page.B = [thread.F]
        beads.append(thread)
    group = new(Dictionary(T="all", Kids=fields))
    pdf.Root.AcroForm = Dictionary(Fields=[group], CO=fields, XFA=Stream(pdf, b"PAGE0 PAGE1 PAGE2"))
    pdf.Root.OCProperties = Dictionary(OCGs=layers, D=Dictionary(Order=[["PAGE1", layers[1]]]))
    pdf.Root.Names = Dictionary(Dests=Dictionary(Kids=[new(Dictionary(Names=names))]))
    pdf.Root.Threads = beads
    pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), 2, Dictionary(S=Name.D, St=7)])
    tagged(pdf).K.ActualText = "PAGE0 PAGE1 PAGE2"
    with pdf.open_outline() as outline:
        second = OutlineItem("PAGE1", action=Dictionary(S=Name.GoTo, D="PAGE1"))
        second.children.append(OutlineItem("PAGE2", 2))
        outline.root.extend([OutlineItem("PAGE0", 0), second])
    return pdf


@pytest.mark.parametrize("kept", [[0], [1], [0, 2], [2, 1]])
def test_nothing_of_an_omitted_page_stays_and_all_of_a_kept_one(edited, kept):
    out = edited(marked_everywhere(), "--pages", ",".join(str(number + 1) for number in kept))
    marks = [f"PAGE{number}" for number in sorted(kept)]
    assert [n for n in range(3) if b"PAGE%d" % n in everything(out)] == sorted(kept)
    assert [page.label for page in out.pages] == [["i", "ii", "7"][number] for number in kept]
    assert [field.V for field in out.Root.AcroForm.Fields[0].Kids] == marks
    assert [layer.Name for layer in out.Root.OCProperties.OCGs] == marks
    assert [kid.Alt for kid in out.Root.StructTreeRoot.K.K if "/Alt" in kid] == marks
    assert [thread.I.Title for thread in out.Root.Threads] == marks
    assert list(pikepdf.NameTree(out.make_indirect(out.Root.Names.Dests))) == marks
    with out.open_outline() as outline:
        assert [i.title for top in outline.root for i in (top, *top.children)] == marks
    for page, number in zip(out.pages, kept, strict=True):
        assert f"/X{number}" in page.Resources.XObject and f"/P{number}" in page.Resources.Pattern


@pytest.mark.parametrize("in_form", [False, True])
@pytest.mark.parametrize("setup", ["OFF", "BaseState", "membership"])
def test_replacing_leaves_a_layer_that_is_switched_off(edited, in_form, setup):
    page = add_scan(pdf := pikepdf.new(), SCAN, b"/X Do" if in_form else b"/OC /L BDC %b EMC" % OLD)
    group = layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="German"))
    state = {"OFF": {"OFF": [group]}, "BaseState": {"BaseState": Name.OFF}}.get(setup, {})
    pdf.Root.OCProperties = Dictionary(OCGs=[group], D=Dictionary(**state))
    if setup == "membership":
        layer = pdf.make_indirect(Dictionary(Type=Name.OCMD, OCGs=[group], P=Name.AllOff))
    page.Resources.Properties = Dictionary(L=layer)
    if in_form:
        page.Resources.XObject.X = Stream(pdf, OLD, Subtype=Name.Form, BBox=page.MediaBox, OC=layer)
    assert b"old text" in everything(edited(pdf, "--replace-text")) and "an" in words()[0]


@pytest.mark.parametrize("drawing", [b"/X Do %b", b"%b q 3 Tr /X Do Q"])
def test_a_form_loses_its_text_only_where_that_is_unseen(edited, drawing):
    pdf = pikepdf.new()
    first, second = add_scan(pdf, SCAN), add_scan(pdf, SCAN * 0 + 255, b"/X Do")
    form = Stream(pdf, OLD, Subtype=Name.Form, BBox=first.MediaBox)
    first.Resources.XObject.X = second.Resources.XObject.X = form
    first.Contents.write(drawing % first.Contents.read_bytes())
    edited(pdf, "--replace-text")
    assert words() == [["an", "no"], ["old", "text"]]


def test_new_text_is_tagged_in_the_order_of_the_pages(edited):
    add_scan(pdf := pikepdf.new(), SCAN), add_scan(pdf, SCAN), tagged(pdf)
    with pdf.open_metadata() as xmp:
        xmp["{http://www.aiim.org/pdfua/ns/id/}part"] = "1"
    out = edited(pdf, warning="states no language")
    root = out.Root.StructTreeRoot
    assert [(kid.S, kid.K) for kid in root.K.K] == [(Name.Figure, 0), (Name.P, 1)] * 2
    for page, element in zip(out.pages, list(root.K.K)[1::2], strict=True):
        owners = pikepdf.NumberTree(root.ParentTree)[int(page.StructParents)]
        assert owners[1].objgen == element.objgen and element.Pg.objgen == page.objgen
        assert b"/P <</MCID 1>> BDC" in page.Contents[0].read_bytes()
    pdf.Root.Lang = "en"
    edited(pdf)


@pytest.mark.parametrize("part", ["1", "4"])
def test_a_title_is_the_same_in_the_xmp(edited, part):
    add_scan(pdf := pikepdf.new(), SCAN)
    with pdf.open_metadata(update_docinfo=False) as xmp:
        xmp.update({"dc:title": "Old", "pdfaid:part": part})
    out = edited(pdf, "-c", "document_title=<Néw>")
    assert out.open_metadata()["dc:title"] == "<Néw>"
    assert out.trailer.get("/Info", {}).get("/Title") == {"1": "<Néw>", "4": None}[part]


def test_the_identifier_comes_from_the_content_and_not_from_the_time(edited):
    add_scan(pdf := pikepdf.new(), SCAN)
    first, again = (edited(pdf).trailer.ID[1] for _ in range(2))
    assert first == again != edited(pdf, "-c", "document_title=Other").trailer.ID[1]
