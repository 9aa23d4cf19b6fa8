from ocrtool.language.lexicon import Lexicon
from ocrtool.support.arrays import Bytes, Floats, Ints

class Language:
    def __init__(
        self,
        *,
        lexicon: Lexicon,
        roles: Ints,
        others: Ints,
        spellings: Ints,
        rarities: Floats,
        slacks: Floats,
        symbols: Ints,
        trigrams: Floats,
        trigram_weights: Floats,
        next_forms: Ints,
        form_costs: Floats,
        kind_costs: Floats,
        short_costs: Floats,
        joiner: int,
        widths: tuple[int, int],
        beam: float,
    ) -> None: ...

class Search:
    def __init__(
        self,
        language: Language,
        phrase_starts: Ints,
        lines: Ints,
        spaces: Floats,
        space_weight: float,
        skips: Floats,
        results: tuple[Ints, Ints, Bytes, Ints, Floats, Floats],
    ) -> None: ...
    def run(
        self, phrases: Ints, table: Ints, unichars: Ints, costs: Floats, document: Lexicon | None
    ) -> None: ...
