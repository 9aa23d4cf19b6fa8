import pytest
from tiny_models import unicharset_of

from ocrtool.language.charfilter import allowed_unichars
from ocrtool.settings import LanguageSettings

UNICHARSET = unicharset_of(["f", "i", "fi", "1", "é"])


@pytest.mark.parametrize(
    ("lists", "expected"),
    [
        ({}, "f i fi 1 é"),
        ({"whitelist": "1 x"}, "1"),
        ({"whitelist": "if"}, "f i fi"),
        ({"whitelist": "e\u0301"}, "é"),
        ({"blacklist": "1é"}, "f i fi"),
        ({"whitelist": "1f", "blacklist": "1f", "unblacklist": "1é"}, "1 é"),
    ],
)
def test_the_lists_apply_in_turn(lists, expected):
    allowed = allowed_unichars(UNICHARSET, LanguageSettings(**lists))
    assert [u.text for u, kept in zip(UNICHARSET, allowed, strict=True) if kept] == expected.split()
