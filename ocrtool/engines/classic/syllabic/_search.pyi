from ocrtool.formats.syllables import Ngrams
from ocrtool.language.lexicon import Lexicon
from ocrtool.support.arrays import Bytes, Floats, Ints

class Search:
    def __init__(
        self,
        *,
        lexicon: Lexicon,
        ngrams: Ngrams,
        folded: Ints,
        extras: Floats,
        groups: Ints,
        unspaced: Bytes,
        stops: Bytes,
        others: Ints,
        spellings: Ints,
        joints: Floats,
        kind_costs: Floats,
        language_weight: float,
        space_weight: float,
        pitch_weight: float,
        beam: float,
        width: int,
    ) -> None: ...
    def read(
        self,
        firsts: Ints,
        ends: Ints,
        sides: Floats,
        unichars: Ints,
        costs: Floats,
        skips: Floats,
        space: float,
        pitch: float,
    ) -> Ints: ...
