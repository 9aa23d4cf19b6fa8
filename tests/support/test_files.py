import os

import pytest

from ocrtool.errors import InputError, OutputError
from ocrtool.support.files import decode_text, read_text, refuse_overwrite, replacing, write_file

TEXT = "é 1 2\n垂 3 4\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_text_reads_alike_however_it_was_saved(encoding, ending):
    assert decode_text(TEXT.replace("\n", ending).encode(encoding), "f") == TEXT


def test_joined_files_lose_their_marks():
    assert decode_text(2 * TEXT.encode("utf-8-sig"), "f") == 2 * TEXT


def test_a_legacy_code_page_is_named_by_line():
    with pytest.raises(InputError, match="f:2: not UTF-8"):
        decode_text("a\né\n".encode("cp1252"), "f")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read: No such file"):
        read_text(tmp_path / "absent")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_file(path := tmp_path / "out", "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out", "old")]


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    write_file(source := tmp_path / "in", "x")
    os.link(source, tmp_path / "alias")
    with pytest.raises(OutputError, match="also an input"):
        refuse_overwrite([tmp_path / "alias"], [source])
