from tiny_models import unicharset_of

from ocrtool.formats.unicharambigs import parse_unicharambigs
from ocrtool.language.ambiguities import Ambiguities

SYMBOLS = unicharset_of("abdeilmnrtu'\"")
WORDS = ("and", "arid", "burn", "internal", "tern")
RULES = Ambiguities(
    parse_unicharambigs("v2\n'' \" 1\nri n 0\nrn m 0\nm rn 0\n", "rules", SYMBOLS),
    lambda ids: SYMBOLS.decode(ids) in WORDS,
)


def test_mandatory_rules_do_not_overlap():
    assert [start for start, _ in RULES.replacements(SYMBOLS.encode("'''arn''"))] == [0, 6]


def test_a_word_is_dangerous_only_if_a_rule_makes_another_word_of_it():
    assert RULES.is_dangerous(SYMBOLS.encode("arid"))
    assert not RULES.is_dangerous(SYMBOLS.encode("burn"))


def test_only_a_long_word_is_mended():
    ((start, rule),) = RULES.mending(SYMBOLS.encode("intemal"))
    assert (start, SYMBOLS.decode(rule.right)) == (4, "rn")
    assert not RULES.mending(SYMBOLS.encode("tem"))
