import json
from pathlib import Path

import fonts
import lxml.html
import pytest
from cli_support import save_model
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein
from training_support import save_sheet

from ocrtool.train.check.evaluation import Comparison
from ocrtool.train.check.scoring import Scoring


def test_errors_are_counted_in_graphemes_and_words():
    comparison = Comparison(Path(), "the  ﬁrm\ncafe\u0301 ನ್ನ", "the firrn café ನ")
    assert (comparison.count, comparison.word_count) == ((3, 15), (2, 4))
    assert [d for d in comparison.differences() if d.truth != d.read] == [("m", "rn"), ("ನ್ನ", "ನ")]


@pytest.mark.parametrize(
    ("scoring", "truth", "read", "count"),
    [
        (Scoring(), "“a”", '"a"', (2, 3)),
        (Scoring("characters"), "“a long-\ner” ﬁ ; ٣", '"a longer"\n\nfi; 3\n', (0, 15)),
        (Scoring(ignore_case=True), "Ab.", "aB,", (1, 3)),
        (Scoring(ignore_punctuation=True), "a, b's", "a bs!", (0, 4)),
        (Scoring(ignore_spaces=True), "ab c", "a bd", (1, 3)),
        (Scoring(wildcard=True), "a~c~ e", "abc f", (1, 6)),
        (Scoring("words"), "a b c, d", "d c b x", (4, 8)),
        (Scoring("words", ignore_punctuation=True), "1.50 किताब", "किताब 50 1", (0, 6)),
        (Scoring("words", join_words=True), "icetea ice", "ice tea ice tea", (1, 5)),
    ],
)
def test_each_option_overlooks_what_it_names(scoring, truth, read, count):
    assert scoring.count(truth, read) == count


@given(st.text("abc"), st.text("abc~"))
def test_without_a_wildcard_in_the_truth_the_distance_is_the_usual_one(truth, read):
    assert Scoring(wildcard=True).count(truth, read).errors == Levenshtein.distance(truth, read)


def test_gaps_that_the_truth_lacks_are_shown_as_read():
    comparison = Comparison(Path(), "thequickfox", "the quich\nfox", spaces=False)
    assert comparison.count == (1, 11)
    assert "".join(d.truth for d in comparison.differences()) == "the quick\nfox"


def test_eval_and_its_report(cli):
    save_model("tiny.traineddata", unicharambigs=b"v1\n")
    save_sheet("pages/a&b.png", "an no", fonts.SANS, spacing=0)
    Path("pages/a&b.gt.txt").write_text("an <b>no\n")
    save_sheet("pages/boxed.png", "on an", fonts.SANS, spacing=0)
    result = cli("eval", "pages", "-l", "tiny", "--psm", "6", "--report", "out/report.html")
    assert "Character error: 23.08% (3 errors in 13 characters)" in result.out
    assert "Word error: 25.00% (1 error in 4 words)" in result.out and "'<b>' → ''" in result.out
    page = lxml.html.parse("out/report.html")
    assert page.xpath("//article[1]//ins/text()") == ["<b>"] and not page.xpath("//b")
    assert [source[:15] for source in page.xpath("//@src")] == ["data:image/png;"] * 2
    assert all(link.startswith("#") for link in page.xpath("//@href"))
    overwriting = cli("eval", "pages", "-l", "tiny", "--report", "pages/a&b.gt.txt")
    assert overwriting.status == 1 and "is also an input" in overwriting.err
    as_words = "eval", "pages/a&b.png", "-l", "tiny", "--metric", "words", "--ignore-punctuation"
    assert json.loads(cli(*as_words, "--json").out)["error"] == 20
    assert "5 true or read words; ignores typography, order, punctuation" in cli(*as_words).out
