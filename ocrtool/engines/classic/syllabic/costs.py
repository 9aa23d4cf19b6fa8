"""The weights that make one cost, in nats, of shape, segmentation, spacing and language.

A glyph's misfit is the logarithm of its squared distance, so that about 0 is a glyph like those
that were trained on. Lengths are in heights of the band.
"""

from dataclasses import dataclass

from ocrtool.formats.syllables import Setting


@dataclass(frozen=True)
class Costs:
    # Shape.
    contrast: float = 25.0  # for each unit of misfit behind a glyph's best choice
    slightness: float = 0.4  # a glyph with little ink shows less: the power of its share
    fit: float = 25.0  # for each unit of that best choice's, over one band of the line
    widest_choice: float = 16.0  # choices this much dearer than the best are left out

    # Segmentation.
    glyph: float = 0.0
    cut: float = 1.0
    severed: float = 8.0
    off_pitch: float = 0.0  # for each cell by which two square syllables miss their pitch
    dropping: float = 5.0  # for each piece that is left out
    dropped: float = 120.0  # and for each band of its longer side
    space: float = 0.25  # the least gap that is a space
    bearings: float = 0.0  # how much more it takes between two syllables
    spacing: float = 40.0  # for each band by which a gap disagrees with its reading

    # Language.
    language: float = 0.8  # scales the n-grams
    unknown_word: float = 1.5
    user_word: float = -8.0
    compound: float = 7.0  # for two words of syllables with no space between them
    script_change: float = 2.5
    beam: float = 20.0


COSTS = {
    Setting.SQUARE: Costs(fit=18.0, off_pitch=20.0, bearings=0.12, compound=0.0),
    Setting.HANGING: Costs(contrast=32.0, fit=32.0, glyph=0.5),
}
