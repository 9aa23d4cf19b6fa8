from tiny_models import graph_bytes, unicharset_of

from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharambigs import parse_unicharambigs
from ocrtool.language.ambiguities import Ambiguities
from ocrtool.language.lexicon import build_lexicon
from ocrtool.settings import LanguageSettings

SYMBOLS = unicharset_of("abdimnru'\"")
RULES = Ambiguities(parse_unicharambigs("v2\n'' \" 1\nri n 0\nrn m 0\n", "rules", SYMBOLS))


def test_mandatory_rules_do_not_overlap():
    assert [start for start, _ in RULES.replacements(SYMBOLS.encode("'''arn''"))] == [0, 6]


def test_a_word_is_dangerous_only_if_a_rule_makes_another_word_of_it():
    model = TrainedData({"word-dawg": graph_bytes(["and", "arid", "burn"], SYMBOLS)})
    lexicon = build_lexicon(model, SYMBOLS, LanguageSettings())
    assert RULES.is_dangerous(SYMBOLS.encode("arid"), lexicon)
    assert not RULES.is_dangerous(SYMBOLS.encode("burn"), lexicon)
