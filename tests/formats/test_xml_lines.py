"""PAGE and ALTO as other programs write them."""

import pytest

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.xml_lines import is_page_or_alto, parse_xml_pages

PAGE = """<?xml version="1.0" encoding="UTF-8"?>
<pc:PcGts xmlns:pc="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
<pc:Page imageFilename="scans\\a.tif" imageWidth="200" imageHeight="100">
<pc:ReadingOrder><pc:OrderedGroup>
<pc:RegionRefIndexed index="1" regionRef="late"/><pc:RegionRefIndexed index="0" regionRef="table"/>
</pc:OrderedGroup></pc:ReadingOrder>
<pc:TextRegion id="late">
<pc:TextLine id="b" custom="readingOrder {index:1;}"><pc:Baseline points="0,90 50,92"/>
<pc:Word><pc:TextEquiv><pc:Unicode>from</pc:Unicode></pc:TextEquiv></pc:Word>
<pc:Word><pc:TextEquiv><pc:Unicode>words</pc:Unicode></pc:TextEquiv></pc:Word></pc:TextLine>
<pc:TextLine id="a" custom="readingOrder {index:0;}"><pc:Coords points="0,40 50,40 50,60 0,60"/>
<pc:TextEquiv index="1"><pc:Unicode>guess</pc:Unicode></pc:TextEquiv>
<pc:TextEquiv index="0"><pc:Unicode>Bär &amp; Co</pc:Unicode></pc:TextEquiv></pc:TextLine>
</pc:TextRegion>
<pc:TableRegion id="table"><pc:TableCell id="cell"><pc:TextLine id="c">
<pc:Coords><pc:Point x="1" y="2"/><pc:Point x="9" y="2"/><pc:Point x="9" y="8"/></pc:Coords>
</pc:TextLine><pc:TextEquiv><pc:Unicode>cell</pc:Unicode></pc:TextEquiv>
</pc:TableCell></pc:TableRegion></pc:Page></pc:PcGts>
"""
ALTO = """<alto><Description><MeasurementUnit>inch1200</MeasurementUnit></Description><Layout>
<Page WIDTH="2400" HEIGHT="1200"><PrintSpace><ComposedBlock><TextBlock ID="b">
<TextLine HPOS="120" VPOS="240" WIDTH="1200.0" HEIGHT="120" BASELINE="336">
<String CONTENT="two"/><SP/><String CONTENT="wo"/><String CONTENT="rds"/><HYP CONTENT="-"/>
</TextLine>
<TextLine ID="l" BASELINE="0,600 1200,660"><Shape><Polygon POINTS="0 480 1200 540 0 720"/></Shape>
<String CONTENT="no"/><String CONTENT="SP"/></TextLine>
</TextBlock></ComposedBlock></PrintSpace></Page></Layout></alto>
"""


def page_of(text):
    (page,) = parse_xml_pages(text.encode(), "a.xml")
    return page


def test_page_lines_come_in_reading_order_with_their_true_text():
    page = page_of(PAGE)
    assert [(x.id, x.text) for x in page.lines] == [
        ("c", "cell"),
        ("a", "Bär & Co"),
        ("b", "from words"),
    ]
    assert page.image == "a.tif"
    assert page.lines[0].polygon == ((1, 2), (9, 2), (9, 8))
    assert (page.lines[2].baseline, page.lines[2].number) == (((0, 90), (50, 92)), 8)


def test_alto_units_become_the_pixels_of_the_image():
    first, second = page_of(ALTO).fitted_to(200, 100).lines
    assert (first.text, second.text) == ("two words-", "no SP")
    assert first.polygon == ((10, 20), (110, 20), (110, 30), (10, 30))
    assert (first.baseline, second.baseline) == (((10, 28), (110, 28)), ((0, 50), (100, 55)))
    sizeless = page_of(ALTO.replace('WIDTH="2400" HEIGHT="1200"', ""))
    assert sizeless.fitted_to(200, 100, dpi=100).lines[0] == first
    with pytest.raises(InputError, match="resolution"):
        sizeless.fitted_to(200, 100)
    with pytest.raises(InputError, match="cropped or turned"):
        page_of(ALTO).fitted_to(100, 200)


@pytest.mark.parametrize(
    "data",
    [
        PAGE.encode("utf-16"),
        PAGE.encode("utf-8-sig"),
        PAGE.replace("\n", "\r\n").encode(),
        PAGE.replace("UTF-8", "windows-1252").encode("cp1252"),
        PAGE.replace("UTF-8", "ISO-8859-1").encode(),
        b"\n\n" + PAGE.replace("ä", "a\u0308").encode(),
    ],
    ids=["utf-16", "mark", "crlf", "declared", "stale declaration", "blank lines"],
)
def test_a_file_reads_alike_however_it_was_saved(data, tmp_path):
    (tmp_path / "a.xml").write_bytes(data)
    assert is_page_or_alto(tmp_path / "a.xml")
    assert parse_xml_pages(data, "a.xml")[0].text == page_of(PAGE).text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('\n<!DOCTYPE alto [<!ENTITY a "b">]>' + ALTO, "a.xml:2: its DOCTYPE declares entities"),
        ('<!DOCTYPE alto SYSTEM "other.dtd">' + ALTO, "a.xml:1: its DOCTYPE refers to another"),
        (ALTO.replace("two", "&nbsp;"), "a.xml:4: malformed XML: undefined entity &nbsp;"),
        (ALTO.replace("</TextBlock>", ""), "a.xml:8: malformed XML: mismatched tag"),
        (ALTO.replace("1200,660", "1200,nan"), "a.xml:6: BASELINE of <TextLine> must be numbers"),
        (ALTO.replace("0 720", "0"), "a.xml:6: POINTS of <Polygon> must be pairs"),
        (ALTO.replace("inch1200", "ell"), "a.xml:1: the unit 'ell'"),
        ("<mets/>", "a.xml:1: is neither PAGE nor ALTO"),
        ("", "a.xml:1: malformed XML"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_file_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        page_of(text)


def test_deep_nesting_is_refused():
    with pytest.raises(LimitError, match="nested"):
        page_of("<PcGts><Page>" + "<TextRegion>" * 5000)
