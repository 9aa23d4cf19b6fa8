"""Edits change their own lines of a file, and no other byte."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.editor.boxes import open_boxes
from ocrtool.editor.document import ConflictError, Edit
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.support.files import read_text

ODD = "a  1 2 3 4 0 \n\nnot a box\nb 5 2 7 4 0\n  7 2 9 4 0\nಕ್ಷ\t9 2 12 4 0"
SAVED_AS = {
    "plain": lambda text: text.encode(),
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "doubled": lambda text: text.replace("\n", "\r\r\n").encode(),
    "dos": lambda text: (text.replace("\n", "\r\n") + "\x1a").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
}
X = BoxEntry("x", 5, 2, 8, 4)


def opened(folder, content):
    (folder / "a.box").write_bytes(content)
    return open_boxes(folder / "a.box", str)


def saved(document, *edits, first=0):
    document.apply(edits, first)
    document.save()
    return document.path.read_bytes()


@pytest.mark.parametrize("encode", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_keeps_its_form_and_undo_brings_back_its_bytes(tmp_path, encode):
    document = opened(tmp_path, encode(ODD))
    before = document.values
    assert saved(document, Edit("4", X), Edit("1", None), Edit("new", X, "6")) == encode(
        "\nnot a box\nx 5 2 8 4 0\n  7 2 9 4 0\nಕ್ಷ\t9 2 12 4 0\nx 5 2 8 4 0\n"
    )
    undo = Edit("new", None), Edit("1", before["1"]), Edit("4", before["4"])
    assert saved(document, *undo, first=3) == encode(ODD)


def test_a_file_of_five_columns_stays_one(tmp_path):
    document = opened(tmp_path, b"a 1 2 3 4\n")
    assert saved(document, Edit("new", X)) == b"x 5 2 8 4\na 1 2 3 4\n"


def test_a_line_of_an_lstmbox_file_is_one_row(tmp_path):
    lines = ["".join(f"{c} 1 {y} 50 {y + 9} 0\n" for c in "a b\t") for y in (20, 1)]
    document = opened(tmp_path, "".join(lines).encode())
    (first, line), _ = document.values.items()
    assert saved(document, Edit(first, line._replace(label="a #c"))).decode() == (
        "WordStr 1 20 50 29 0 #a #c\n\t 51 20 55 29 0\n" + lines[1]
    )


def test_edits_that_are_sent_again_or_late_are_made_once(tmp_path):
    document = opened(tmp_path, b"a 1 2 3 4 0\n")
    edits = Edit("1", X), Edit("1", X._replace(label="y"))
    assert saved(document, *edits) == saved(document, edits[0]) == b"y 5 2 8 4 0\n"
    with pytest.raises(InputError, match="never arrived"):
        document.apply(edits, 3)


@pytest.mark.parametrize("change", ["rewritten", "deleted", "made"])
def test_what_another_program_did_is_not_overwritten(tmp_path, change):
    path = tmp_path / "a.box"
    if change != "made":
        path.write_text("a 1 2 3 4 0\n")
    document = open_boxes(path, lambda: "a 1 2 3 4 0\n")
    path.unlink() if change == "deleted" else path.write_text("b 1 2 3 4 0\n")
    with pytest.raises(ConflictError, match="changed by another program"):
        saved(document, Edit("1", X))
    assert not path.exists() if change == "deleted" else path.read_text() == "b 1 2 3 4 0\n"
    assert document.content() == b"x 5 2 8 4 0\n"


@given(
    st.text("aಕ 1#\t\r\n\0\x85\u3000\ufeff", max_size=4) | st.sampled_from(["WordStr", "\ud800"])
)
def test_a_label_is_read_back_as_it_was_or_refused(tmp_path_factory, label):
    document = opened(tmp_path_factory.getbasetemp(), b"a 1 2 3 4 0\n")
    try:
        saved(document, Edit("1", X._replace(label=label)))
    except InputError:
        assert not label.isalpha()
        label = "a"
    assert [e.label for e in parse_box(read_text(document.path), "").entries] == [label]


@given(st.lists(st.sampled_from([*ODD.split("\n"), "\n", "\r", "\r\n", "\ufeff", "\x85", "\x1a"])))
def test_any_text_is_kept_whole(tmp_path_factory, parts):
    content = "".join(parts).encode()
    document = opened(tmp_path_factory.getbasetemp(), content)
    assert document.content() == content
    entries = parse_box(read_text(document.path), "").entries
    assert list(document.values) == [str(entry.line) for entry in entries]
