from collections.abc import Mapping

from ocrtool.engines.ctc.alphabet import Alphabet
from ocrtool.formats.ngrams import Table
from ocrtool.language.lexicon import Lexicon
from ocrtool.support.arrays import Floats, Ints

class BeamSearch:
    def __init__(
        self,
        alphabet: Alphabet,
        lexicon: Lexicon,
        costs: Mapping[str, object],
        merges_repeats: bool,
        ngrams: Table | None,
    ) -> None: ...
    def search(self, scores: Floats) -> tuple[Ints, Floats]: ...
