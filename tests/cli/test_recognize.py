import json
import os
import sys
from pathlib import Path

import fonts
import pytest
from cli_support import TINY, WORDS, png, save, save_pages
from PIL import Image


def test_one_character_gives_exactly_one_character(cli):
    Image.fromarray(fonts.draw_line("R")).save("img.tif")
    assert cli("recognize", "img.tif", "out", "-l", "eng", "--psm", "10") == (0, "", "")
    assert Path("out.txt").read_text() == "R\n"


@pytest.mark.parametrize(
    "arguments",
    [
        "a.png - -l tiny --psm 7",
        "-l tiny -psm 7 a.png stdout",
        "a.png - txt --psm=single_line -l nothing -l ./tiny.traineddata",
        "stdin - -l tiny --psm 7 --oem 0 --tessdata-dir . --loglevel OFF nobatch",
    ],
)
def test_spellings(cli, arguments):
    save("a.png", "an no")
    assert cli("recognize", *arguments.split(), stdin=png("an no")) == (0, "an no\n", "")


def test_several_formats_in_one_run(cli):
    formats = ["txt", "tsv", "hocr", "alto", "page", "pdf", "json", "makebox", "unlv", "get.images"]
    assert cli("recognize", save("a.png", "an"), "out.v1", *TINY, *formats) == (0, "", "")
    suffixes = [
        "box",
        "hocr",
        "json",
        "page.xml",
        "pdf",
        "processed.tif",
        "tsv",
        "txt",
        "unlv",
        "xml",
    ]
    assert sorted(map(str, Path().glob("out*"))) == [f"out.v1.{suffix}" for suffix in suffixes]


def test_asking_for_a_format_turns_txt_off(cli):
    cli("recognize", save("a.png", "an"), "out", *TINY, "tsv")
    assert list(map(str, Path().glob("out*"))) == ["out.tsv"]


def test_formats_follow_each_other_on_standard_output(cli):
    out = cli("recognize", save_pages("a.tif", ["an", "no"]), "-", *TINY, "txt", "page", "hocr").out
    hocr, _, rest = out.partition("</html>\n")
    assert hocr.count("'ocr_page'") == 2 and "PcGts" not in hocr
    assert rest.startswith("an\n\fno\n<?xml") and rest.count("</PcGts>") == 2


def test_page_xml_takes_a_file_for_each_page(cli):
    cli("recognize", save_pages("a.tif", ["an", "no"]), "out", *TINY, "page")
    assert "<Unicode>an<" in Path("out.page.xml").read_text()
    assert "<Unicode>no<" in Path("out-0002.page.xml").read_text()


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_a_list_is_read_in_order_and_a_bad_page_is_skipped(cli, jobs):
    Path("bad.png").write_bytes(png("an")[:90])
    names = [save_pages("a.tif", WORDS), "bad.png", "gone.png", save("b.png", "an on")]
    Path("list").write_text("\n".join(names))
    status, _, err = cli("recognize", "list", "out", *TINY, "-j", jobs, "txt", "makebox")
    assert Path("out.txt").read_text() == "\n\f".join([*WORDS, "an on\n"])
    assert status == 1 and [line.split(": ")[1] for line in err.splitlines()] == names[1:3]
    assert Path("out.box").read_text().endswith(" 8\n")  # pages keep their place in the list


@pytest.mark.parametrize(
    "listing",
    [
        "\ufeffa é.png\r\n\r\nb.png\r\n".encode(),
        "a é.png\nb.png".encode("utf-16"),
        ' "a é.png" \nb.png\t\n'.encode(),
    ],
)
def test_a_list_as_people_save_it(cli, listing):
    save("a é.png", "an"), save("b.png", "no")
    assert cli("recognize", "-", "-", *TINY, stdin=listing) == (0, "an\n\fno\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_file_name_that_is_not_unicode(cli):
    name = save(os.fsdecode(b"caf\xe9.png"), "an")
    out = cli("recognize", "-", "-", *TINY, "json", stdin=os.fsencode(name)).out
    assert json.loads(out)["pages"][0]["text"] == "an\n"


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--pages=2,5-", "no no an on on"),
        ("-ctessedit_page_number=2", "on"),
        ("--pages=1-2", "an no"),
    ],
)
def test_choosing_pages(cli, option, expected):
    out = cli("recognize", save_pages("a.tif", WORDS), "-", *TINY, option).out
    assert out.split() == expected.split()


def test_zones_beside_the_image_choose_what_is_read(cli):
    save("a.png", "an\non\nno")
    Path("a.uzn").write_text("0 135 200 60 Text\n0 10 200 55 Text\n")
    assert cli("recognize", "a.png", "-", *TINY).out.split() == ["no", "an"]


def test_configs_beat_options_and_assignments_beat_configs(cli):
    Path("mine").write_text("# a remark\nuser_defined_dpi 200\ntessedit_create_hocr T\n")
    command = ["recognize", save("a.png", "an"), "-", *TINY, "--dpi", "100"]
    assert "scan_res 100 100" in cli(*command, "hocr").out
    assert "scan_res 200 200" in cli(*command, "mine").out
    assert "scan_res 300 300" in cli(*command, "-c", "user_defined_dpi=300", "mine").out


def test_a_misspelt_variable_gets_a_suggestion_and_a_known_one_nothing(cli):
    variables = ["-c", "tessedit_char_whitelst=a", "-c", "textord_heavy_nr=1"]
    status, out, err = cli("recognize", save("a.png", "an"), "-", *TINY, *variables)
    assert (status, out) == (0, "an\n")
    assert err.count("\n") == 1 and "did you mean tessedit_char_whitelist?" in err


def test_box_train_as_a_config_writes_features(cli):
    cli("recognize", save("t.f.exp0.png", "an"), "t.f.exp0", *TINY, "batch.nochop", "makebox")
    assert cli("recognize", "t.f.exp0.png", "t.f.exp0", "nobatch", "box.train").status == 0
    assert "f a " in Path("t.f.exp0.tr").read_text() and not Path("t.f.exp0.txt").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gone.png out", "gone.png: cannot be read: No such file"),
        ("empty out", "empty: is empty"),
        ("cut.png out", "cut.png: damaged, truncated"),
        ("binary out", "binary: not an image"),
        ("prose out", "prose: is neither an image nor a list"),
        (". out", "is a folder"),
        ("https://localhost/a.png out", "downloads nothing"),
        (f"{'x' * 300} out", "File name too long"),
        ("a.png no/such/out", "no/such/out.txt: cannot be written"),
        (f"a.png {'x' * 300}", "File name too long"),
        ("list.txt list", "list.txt: is also an input"),
        ("a.png out -l zz", "no model 'zz' in "),
        ("a.png out -l +", "names no model"),
        ("a.png out -l empty.traineddata", "empty.traineddata: is empty"),
        ("a.png out --oem 1", "holds no network"),
        ("a.png out --psm 14", "from 0 to 13"),
        ("a.png out --pages 2", "a.png: has no page 2"),
        ("a.png out --pages 3-1", "use page numbers from 1"),
        ("a.png out -c jpg_quality=high", "jpg_quality cannot be 'high'"),
        ("a.png out -c jpg_quality", "has no '='"),
        ("a.png out -c ocrtool_max_pixels=9", "too large"),
        ("a.png out --user-words gone", "gone: cannot be read"),
        ("a.png out hcor", "hcor: no such format or config"),
        ("a.png out lstm.train", "a.box: no such file"),
        ("a.png", "Missing argument 'OUTBASE'"),
    ],
)
def test_bad_input_gets_one_line_and_overwrites_nothing(cli, arguments, cause):
    files = {
        "empty": b"",
        "cut.png": png("an")[:90],
        "binary": bytes(range(256)),
        "a.png": png("an"),
    }
    files |= {"prose": b"Dear Sir,\nHello\n", "list.txt": b"a.png\n", "out.txt": b"kept"}
    for name, content in {**files, "empty.traineddata": b""}.items():
        Path(name).write_bytes(content)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = cli("recognize", *TINY, *arguments.split())
    assert status != 0 and out == ""
    assert err.startswith("ocrtool: ") and cause in err and err.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("program", ["cli", "stand_in"])
def test_a_word_list_may_come_through_a_pipe(program, request):
    run = request.getfixturevalue(program)
    reader, writer = os.pipe()
    os.write(writer, b"no\n")
    os.close(writer)
    words = ["--user-words", f"/dev/fd/{reader}", "-c", "ocrtool_strict_words=1"]
    result = run(*["recognize"][: program == "cli"], save("a.png", "no"), "-", *TINY, *words)
    os.close(reader)
    assert (result.status, result.out.strip()) == (0, "no")
