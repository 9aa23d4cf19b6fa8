import pytest

from ocrtool.errors import ModelError
from ocrtool.formats.extras import COMPONENT, Section, format_sections
from ocrtool.formats.ngrams import key_of, ngrams_of, table_of, with_ngrams
from ocrtool.formats.traineddata import TrainedData


def test_a_table_is_stored_as_its_format_says():
    table = table_of({"ab": (1, 0.5)})
    assert key_of("ab") == 0x5A397F2F63E013C7
    assert table.tolist() == [0, 0x5A391008]
    assert ngrams_of(TrainedData(with_ngrams({}, table))).tolist() == table.tolist()
    assert ngrams_of(TrainedData({})) is None


@pytest.mark.parametrize(
    ("version", "size", "cause"), [(1, 0, "power of two"), (1, 12, "power of two"), (2, 8, "newer")]
)
def test_a_damaged_or_newer_table_is_refused(version, size, cause):
    sections = format_sections({"ngrams": Section(version, bytes(size))})
    with pytest.raises(ModelError, match=cause):
        ngrams_of(TrainedData({COMPONENT: sections}))
