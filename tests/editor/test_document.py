"""Edits change their own lines of a file and no other byte, and the review remembers the rest."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.editor.boxes import open_boxes
from ocrtool.editor.document import ConflictError, Edit
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.formats.review_rows import State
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
CHECKED, SAVED, PROPOSED, REJECTED = State.CHECKED, State.SAVED, State.PROPOSED, State.REJECTED
# As this release writes it. Later ones must go on reading it.
REVIEW = """{"magic": "ocrtool review", "version": 1, "proposer": "first", "rows": [
["proposed", ["a", 0, 0, 9, 9, 0, false], []],
["checked", ["ѣ", 10, 0, 19, 9, 0, false], []],
["rejected", ["c", 20, 0, 29, 9, 0, false], []],
["proposed", ["d", 30, 0, 39, 9, 0, false], []]
]}
"""


def opened(folder, content=None, labels="", proposer="first"):
    """`labels` are those that the model proposes."""
    if content is not None:
        (folder / "a.box").write_bytes(content)
        (folder / "a.box.review").unlink(missing_ok=True)
    boxes = [BoxEntry(label, 10 * n, 0, 10 * n + 9, 9) for n, label in enumerate(labels)]
    return open_boxes(folder / "a.box", lambda: boxes, proposer)


def saved(document, *edits, first=0):
    document.apply(edits, first)
    document.save()
    return document.path.read_bytes() if document.path.exists() else None


def shown(document):
    return [(row.value.label, row.state) for row in document.rows]


@pytest.fixture
def begun(tmp_path):
    """A folder where one of four proposals was corrected, and one deleted."""
    document = opened(tmp_path, labels="abcd")
    _, b, c, _ = document.rows
    saved(document, Edit(b.id, b.value._replace(label="ѣ"), CHECKED), Edit(c.id, c.value, REJECTED))
    return tmp_path


@pytest.mark.parametrize("encode", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_keeps_its_form_and_undo_brings_back_its_bytes(tmp_path, encode):
    document = opened(tmp_path, encode(ODD))
    undo = [Edit(*row[:3]) for row in document.rows] + [Edit("new", X, State.ABSENT)]
    edits = Edit("4", X, CHECKED), Edit("1", X, REJECTED), Edit("new", X, CHECKED, "6")
    assert saved(document, *edits) == encode(
        "\nnot a box\nx 5 2 8 4 0\n  7 2 9 4 0\nಕ್ಷ\t9 2 12 4 0\nx 5 2 8 4 0\n"
    )
    assert saved(document, *undo, first=3) == encode(ODD)
    assert [path.name for path in tmp_path.iterdir()] == ["a.box"]


def test_a_file_of_five_columns_stays_one(tmp_path):
    document = opened(tmp_path, b"a 1 2 3 4\n")
    assert saved(document, Edit("new", X, CHECKED)) == b"x 5 2 8 4\na 1 2 3 4\n"


def test_a_line_of_an_lstmbox_file_is_one_row(tmp_path):
    lines = ["".join(f"{c} 1 {y} 50 {y + 9} 0\n" for c in "a b\t") for y in (20, 1)]
    document = opened(tmp_path, "".join(lines).encode())
    first, _ = document.rows
    edit = Edit(first.id, first.value._replace(label="a #c"), CHECKED)
    assert (
        saved(document, edit).decode()
        == "WordStr 1 20 50 29 0 #a #c\n\t 51 20 55 29 0\n" + lines[1]
    )


def test_edits_that_are_sent_again_or_late_are_made_once(tmp_path):
    document = opened(tmp_path, b"a 1 2 3 4 0\n")
    edits = Edit("1", X, CHECKED), Edit("1", X._replace(label="y"), CHECKED)
    assert saved(document, *edits) == saved(document, edits[0]) == b"y 5 2 8 4 0\n"
    with pytest.raises(InputError, match="never arrived"):
        document.apply(edits, 3)


@pytest.mark.parametrize("change", ["rewritten", "deleted", "made", "checked"])
def test_what_another_program_did_is_not_overwritten(tmp_path, change):
    path = tmp_path / "a.box"
    document = opened(tmp_path, None if change == "made" else b"a 1 2 3 4 0\n", "a")
    if change == "checked":
        saved(other := opened(tmp_path), Edit("1", other.rows[0].value, CHECKED))
    else:
        path.unlink() if change == "deleted" else path.write_text("b 1 2 3 4 0\n")
    theirs = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(ConflictError, match="changed by another program"):
        saved(document, Edit(document.rows[0].id, X, CHECKED))
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == theirs
    assert document.content() == b"x 5 2 8 4 0\n"


def test_only_accepted_boxes_are_labels_and_the_review_has_the_rest(begun):
    assert read_text(begun / "a.box") == "ѣ 10 0 19 9 0\n"
    assert read_text(begun / "a.box.review") == REVIEW


@pytest.mark.parametrize("encode", SAVED_AS.values(), ids=SAVED_AS)
def test_work_goes_on_where_it_was_left(begun, encode):
    (begun / "a.box.review").write_bytes(encode(REVIEW))
    states = [("a", PROPOSED), ("ѣ", CHECKED), ("c", REJECTED), ("d", PROPOSED)]
    assert shown(opened(begun)) == states


def test_another_model_proposes_anew_only_where_nobody_has_decided(begun):
    states = [("v", PROPOSED), ("ѣ", CHECKED), ("c", REJECTED), ("y", PROPOSED), ("z", PROPOSED)]
    assert shown(opened(begun, labels="vwxyz", proposer="second")) == states


def test_a_label_that_another_program_changed_is_no_longer_checked(begun):
    (begun / "a.box").write_text("q 10 0 19 9 0\n")
    assert ("q", SAVED) in shown(opened(begun)) and len(opened(begun).rows) == 4
    (begun / "a.box").unlink()
    assert ("b", PROPOSED) in shown(opened(begun, labels="abcd"))


def test_a_file_that_would_be_blank_is_removed_since_training_refuses_it(tmp_path):
    document = opened(tmp_path, b"a 1 2 3 4 0\n")
    (row,) = document.rows
    assert saved(document, Edit("1", row.value, REJECTED)) is None
    assert saved(document, Edit(*row[:3]), first=1) == b"a 1 2 3 4 0\n"


def test_a_newer_review_is_left_alone(begun):
    (begun / "a.box.review").write_text('{"magic": "ocrtool review", "version": 2}')
    with pytest.raises(InputError, match=r"a\.box\.review: was written by a newer ocrtool"):
        opened(begun)


JSON = st.recursive(
    st.sampled_from([None, True, 1, -(10**30), 1.5, "", "checked", "\ud800"]),
    st.lists,
    max_leaves=8,
)


@given(st.lists(st.integers(0, 6), min_size=1, max_size=4), JSON, st.integers(0, 2000))
def test_a_damaged_review_is_read_or_named(tmp_path_factory, path, junk, length):
    folder, holder = tmp_path_factory.getbasetemp(), (fields := json.loads(REVIEW))
    for step in path:
        key = list(holder)[step % 4] if holder is fields else step % len(holder)
        parent, holder = holder, holder[key]
        if not (isinstance(holder, list) and holder):
            break
    parent[key] = junk
    opened(folder, "ѣ 10 0 19 9 0\n".encode())
    (folder / "a.box.review").write_text(json.dumps(fields)[:length])
    try:
        assert opened(folder).content().decode() == "ѣ 10 0 19 9 0\n"
    except InputError as error:
        assert "a.box.review: " in str(error)


@given(
    st.text("aಕ 1#\t\r\n\0\x85\u3000\ufeff", max_size=4) | st.sampled_from(["WordStr", "\ud800"])
)
def test_a_label_is_read_back_as_it_was_or_refused(tmp_path_factory, label):
    document = opened(tmp_path_factory.getbasetemp(), b"a 1 2 3 4 0\n")
    try:
        saved(document, Edit("1", X._replace(label=label), CHECKED))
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
    assert [row.id for row in document.rows] == [str(entry.line) for entry in entries]
