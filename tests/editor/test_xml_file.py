"""Editing a PAGE or ALTO file changes the text of its lines, and no other byte."""

import pytest
from cli_support import save
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.editor.document import Edit
from ocrtool.editor.model import Model
from ocrtool.editor.xml_file import XmlFile
from ocrtool.editor.xml_lines import open_xml_lines
from ocrtool.formats.review_rows import State
from ocrtool.formats.xml_lines import parse_xml_pages

PAGE = """<?xml version="1.0" encoding="UTF-8"?>
<p:PcGts xmlns:p="urn:page"><!-- <TextLine> -->
 <p:Page imageFilename='a>b.png'>
  <p:ReadingOrder><p:OrderedGroup>
   <p:RegionRefIndexed index="0" regionRef="b"/><p:RegionRefIndexed index="1" regionRef="a"/>
  </p:OrderedGroup></p:ReadingOrder>
  <p:TextRegion id="a">
   <p:TextLine id="3">
    <p:Word><p:TextEquiv><p:Unicode>two</p:Unicode></p:TextEquiv></p:Word>
    <p:Word><p:TextEquiv><p:Unicode>words</p:Unicode></p:TextEquiv></p:Word>
    <p:TextEquiv index="2"><p:Unicode>rival</p:Unicode></p:TextEquiv>
    <p:TextEquiv index="1"><p:Unicode><![CDATA[two words]]></p:Unicode></p:TextEquiv>
   </p:TextLine>
   <p:TextLine id="4"><p:TextEquiv><p:Unicode>caf&#233;</p:Unicode></p:TextEquiv></p:TextLine>
   <p:TextEquiv><p:Unicode>two words
café</p:Unicode></p:TextEquiv>
  </p:TextRegion>
  <p:TextRegion id="b"><p:TextLine id="1"><p:TextStyle/></p:TextLine><p:TextLine id="2" />
   <p:TextEquiv><p:Unicode>only the
region</p:Unicode></p:TextEquiv>
  </p:TextRegion>
  <p:TextRegion id="c"><p:TextLine id="5"><p:TextEquiv><p:Unicode/></p:TextEquiv></p:TextLine>
  </p:TextRegion>
 </p:Page>
</p:PcGts>
"""
ALTO = """<?xml version="1.0" encoding="UTF-8"?>
<alto><Layout><Page><TextBlock>
 <TextLine><String HPOS="1" CONTENT='one'/><SP/><String CONTENT="café"/><SP/>
  <String SUBS_CONTENT="broken" CONTENT="bro"/><HYP CONTENT="-"/></TextLine>
 <TextLine><String CONTENT="a whole line"></String></TextLine><TextLine/>
 <TextLine><String CONTENT="no"/><String CONTENT="spaces"/><String/></TextLine>
</TextBlock></Page></Layout></alto>
"""
SAVED_AS = [
    lambda text: text.encode(),
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
    lambda text: text.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
]
WORDS = st.sampled_from(["two", "words", "café", "bro-", "ſ<&>\"'", "]]>", "سطر", "𝔄"])


def texts_of(data):
    return [line.text for page in parse_xml_pages(data, "a.xml") for line in page.lines]


def edited(folder, data, changes):
    (folder / "a.xml").write_bytes(data)
    texts = dict(enumerate(texts_of(data), 1)) | changes
    return XmlFile(folder / "a.xml").content((str(n), text or None) for n, text in texts.items())


def test_a_page_line_changes_with_its_word_and_its_region(tmp_path):
    wanted = PAGE.replace(">words<", ">birds<").replace("<![CDATA[two words]]>", "two birds")
    wanted = wanted.replace("two words\n", "two birds\n")
    assert edited(tmp_path, PAGE.encode(), {3: "two birds"}).decode() == wanted


def test_alto_words_keep_their_elements(tmp_path):
    wanted = ALTO.replace("'one'", '"one more"').replace('T="bro"', 'T="pro"')
    assert edited(tmp_path, ALTO.encode(), {1: "one more café pro-"}).decode() == wanted


@given(
    st.sampled_from([PAGE, ALTO]),
    st.sampled_from(SAVED_AS),
    st.lists(st.dictionaries(st.integers(1, 4), st.lists(WORDS, max_size=4).map(" ".join))),
)
def test_any_edits_are_read_back(tmp_path_factory, xml, encode, rounds):
    folder, data = tmp_path_factory.getbasetemp(), encode(xml)
    assert edited(folder, data, {}) == data
    for changes in rounds[:3]:
        wanted = [changes.get(n, text) for n, text in enumerate(texts_of(data), 1)]
        data = edited(folder, data, changes)
        assert texts_of(data) == wanted


@pytest.mark.usefixtures("workplace")
def test_a_line_without_text_is_proposed_and_not_written_unasked(tmp_path):
    image, path = tmp_path / save("a.png", "an no\non on"), tmp_path / "a.xml"
    lines = (f'<TextLine HPOS="5" VPOS="{y}" WIDTH="130" HEIGHT="50"/>' for y in (15, 74))
    path.write_text(f"<alto><Page><TextBlock>{''.join(lines)}</TextBlock></Page></alto>")
    document, *_ = open_xml_lines(path, image, Model("tiny"))
    assert [row[1:3] for row in document.rows] == [("an no", "proposed"), ("on on", "proposed")]
    document.apply([Edit("1", "an no", State.REJECTED), Edit("2", "on", State.CHECKED)], 0)
    document.save()
    assert texts_of(path.read_bytes()) == ["", "on"]
    again, *_ = open_xml_lines(path, image, Model("tiny"))
    assert again.rows == document.rows
