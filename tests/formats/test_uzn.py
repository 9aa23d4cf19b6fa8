import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.errors import InputError
from ocrtool.formats.uzn import parse_uzn


def test_zones_keep_their_order_and_need_no_label():
    text = "  266   572   600    96 Inside Addr\n\n1\t2\t3\t4\n"
    assert parse_uzn(text, "a.uzn") == ((266, 572, 866, 668), (1, 2, 4, 6))


@pytest.mark.parametrize("line", ["1 2 3", "1 2 three 4", "1 2 -3 4", f"1 2 3 {10**30}"])
def test_a_bad_zone_is_named_by_its_line(line):
    with pytest.raises(InputError, match=r"^a\.uzn:2: a zone"):
        parse_uzn(f"1 2 3 4 Text\n{line}\n", "a.uzn")


@given(st.lists(st.integers().map(str) | st.text(max_size=3)).map(" ".join))
def test_any_text_gives_zones_or_an_input_error(text):
    try:
        assert all(zone.width >= 0 and zone.height >= 0 for zone in parse_uzn(text, "a.uzn"))
    except InputError as error:
        assert str(error).startswith("a.uzn:")
