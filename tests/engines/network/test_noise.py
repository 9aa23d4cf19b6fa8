from ocrtool.engines.network.noise import without_noise
from ocrtool.page import Box, Candidate, Glyph, Word


def line(*words):
    return tuple(
        Word(tuple(Glyph(c, Box(0, 0, 1, 1), confidence) for c in text), confidence)
        for text, confidence in words
    )


GOOD, STAIN = line(("plain", 96), ("text", 95)), line(("#", 40), ("ri", 55))


def test_stains_go_from_a_page_that_reads_well():
    mixed = line(("+", 30), ("plain", 96), ("tcxl", 20), ("&", 90))
    assert without_noise([GOOD, STAIN, (), GOOD, mixed]) == [GOOD, (), (), GOOD, mixed[1:]]


def test_a_short_or_hard_page_keeps_everything():
    for page in ([GOOD, GOOD, STAIN], [GOOD] * 3 + [STAIN] * 10):
        assert without_noise(page) == page


def test_a_cell_stays_whose_only_doubt_is_zero_or_o():
    def cell(text, rival):
        return (Word((Glyph(text, Box(0, 0, 1, 1), 45, (Candidate(rival, 53),)),), 68),)

    page = [GOOD, GOOD, GOOD, cell("0", "O"), cell("r", "i")]
    assert without_noise(page) == [*page[:4], ()]
