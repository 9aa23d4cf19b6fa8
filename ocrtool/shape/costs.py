"""The weights that make one cost of shape, segmentation, spacing and language.

A unit is one of the classifier's rating: a distance of 0.02 on a letter 50 feature steps long.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Costs:
    # Shape.
    glyph: float = 1.1  # for each character, so that a letter is not read as its fragments
    unfused: float = 0.48  # scales ratings by the matcher alone, which are less to be trusted
    wordless: float = 1.3  # scales those of a model that has no word list
    contrast_steps: float = 16.0  # added to a glyph's length when its choices are compared
    contrast: float = 1.0
    fused_doubt: float = 0.4
    fused_size: float = 0.55  # scales the size penalty where there is a discriminant
    size_midpoint: float = 28.0  # the squared deviations of size that earn half the penalty
    range_tolerance: float = 8.0
    misplaced: float = 0.01  # for each unit of the line frame that top or bottom is out of range
    widest_choice: float = 9.0  # choices this much dearer than a glyph's best are left out

    # Segmentation.
    cut: float = 1.0
    severed: float = 6.0  # for each x-height of ink that a cut severs
    join: float = -0.2
    join_gap: float = 4.5  # for each x-height of paper between joined pieces
    off_pitch: float = 3.0  # for a cut or join that fixed pitch speaks against
    dropping: float = 1.0  # for each mark that is left out
    loose: float = 0.2  # instead, for one over or under another mark
    loose_dirt: float = 0.1
    dirt: float = 0.4  # the distance at which a small mark is taken for dirt
    space: float = 22.0  # for each x-height by which a gap disagrees with its reading

    # Language.
    unknown_word: float = 3.0
    word: float = 0.3
    short_word: float = 2.6  # more: long word lists hold most pairs of letters
    frequent_word: float = 0.0
    document_word: float = 1.0
    user_word: float = -2.0
    number: float = 0.6
    digit: float = 0.8  # a number has far more rivals of its length than a word has
    marks: float = 1.0
    form: float = 1.0
    known_form: float = 0.7
    rarity: float = 1.4
    trigram: float = 0.35
    known_trigram: float = 0.15
    beam: float = 9.0  # how far a reading may fall behind before it is dropped


COSTS = Costs()
