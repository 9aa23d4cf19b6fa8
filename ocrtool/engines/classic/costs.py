"""The weights that make one cost of shape, segmentation, spacing and language.

A unit is one of the classifier's rating: a distance of 0.02 on a letter 50 feature steps long.
`benchmarks/classic.py` measures the effect of a change.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Costs:
    # Shape.
    unfused: float = 0.48  # scales ratings by the matcher alone, which are less to be trusted
    wordless: float = 1.3  # scales those of a model that has no word list
    contrast_steps: float = 16.0  # added to a glyph's length when its choices are compared
    widest_choice: float = 9.0  # choices this much dearer than a glyph's best are left out

    # Size.
    size_midpoint: float = 28.0  # the squared deviations that earn half the size penalty
    range_tolerance: float = 8.0  # units of the line frame that top or bottom may be out of range
    misplaced: float = 0.01  # the penalty for each further unit
    fused_size: float = 0.55  # scales the size penalty where there is a discriminant
    fused_doubt: float = 0.4  # and the allowance for glyphs that have few features

    # Segmentation.
    glyph: float = 1.1  # for each character, so that a letter is not read as its fragments
    cut: float = 1.0
    severed: float = 6.0  # for each x-height of ink that a cut severs
    join: float = -0.2
    join_gap: float = 4.5  # for each x-height of paper between joined pieces
    worn_join_gap: float = 2.5  # the same, in type that has lost its hairlines
    off_pitch: float = 3.0  # for each quarter cell by which a glyph is too wide for fixed pitch
    dropping: float = 1.0  # for each mark that is left out as dirt
    dirt: float = 0.4  # the distance that its outline is charged at
    loose: float = 0.2  # the same two, for ink over or under another mark
    loose_dirt: float = 0.1
    space: float = 22.0  # for each x-height by which a gap disagrees with its reading
    doubtful_gap: float = 0.12  # x-heights by which a gap may fall short of a space at that rate
    tight: float = 1.5  # the surcharge beyond that, so that `Cardmember` is no `Card member`

    # A word, by what knows it.
    unknown_word: float = 3.0
    word: float = 0.3
    short_word: float = 2.6  # more: long word lists hold most pairs of letters
    frequent_word: float = 0.0
    document_word: float = 1.0
    user_word: float = -2.0
    number: float = 0.6
    marks: float = 1.0  # punctuation alone

    # Its characters. The `known` weights apply while a dictionary can spell them.
    digit: float = 0.8  # a number has far more rivals of its length than a word has
    rarity: float = 1.4
    form: float = 1.0
    known_form: float = 0.7
    trigram: float = 0.35
    known_trigram: float = 0.15
    beam: float = 9.0  # how far a reading may fall behind before it is dropped


COSTS = Costs()
