from collections.abc import Mapping

from ocrtool.arrays import Floats, Ints
from ocrtool.language.lexicon import Lexicon
from ocrtool.network.alphabet import Alphabet

class BeamSearch:
    def __init__(
        self,
        alphabet: Alphabet,
        lexicon: Lexicon,
        costs: Mapping[str, object],
        merges_repeats: bool,
    ) -> None: ...
    def search(self, scores: Floats) -> tuple[Ints, Floats]: ...
