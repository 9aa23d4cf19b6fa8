"""inttemp, shapetable, pffmtable and normproto."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.errors import ModelError
from ocrtool.formats.inttemp import format_inttemp, parse_inttemp
from ocrtool.formats.normproto import SizeGroups, format_normproto, parse_normproto
from ocrtool.formats.pffmtable import Cutoffs, format_pffmtable, parse_pffmtable
from ocrtool.formats.shapetable import ShapeTable, format_shapetable, parse_shapetable
from ocrtool.formats.traineddata import read_traineddata

PRUNER_BYTES = 24**3 * 8


def one_class(version=5, order="<"):
    """One class of two configs, whose one proto claims to be in a third as well."""

    def pack(layout, *values):
        return struct.pack(order + layout, *values)

    stored_configs = {2: 32, 3: 64}.get(version, 2)
    proto = pack("bBbBI", 75, 207, -29, 25, 0b110) + bytes(0 if version == 2 else 4)
    parts = [
        pack("4i", 1, -version, 1, 1), pack("I", 3) + bytes(PRUNER_BYTES - 4),
        pack("HBB2H", 1, 1, 2, 6, 7) + bytes(2 * stored_configs - 4), b"\6" + bytes(63),
        pack("I", 0b11) + bytes(3 * 64 * 8 - 4), proto + bytes(63 * len(proto)),
    ]  # fmt: skip
    if version >= 4:
        parts += [pack("i2iI4sI", 0, 1, 1, 4, b"Lato", 2), pack("3i", 1, 1, 0) * (version == 5)]
        parts.append(pack("5i", 1, 1, 2, 8, 9))
    return b"".join(parts)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [2, 3, 4, 5])
def test_inttemp_of_each_version_and_byte_order(version, order):
    t = parse_inttemp(one_class(version, order) + b"more", "x", big_endian=order == ">")
    assert [field[0, 0] for field in (t.a, t.b, t.c, t.angles, t.lengths)] == [75, 207, -29, 25, 6]
    assert (t.class_pruners[0, 0], t.config_lengths.tolist()) == (3, [6, 7])
    assert t.config_shapes.tolist() == ([8, 9] if version >= 4 else [-1, -1])
    assert bytes(t.trailer) == b"more"
    # Bits that point at no config and no proto are cleared, so kernels need no checks.
    assert (t.configs[0, 0], t.proto_pruners[0, 0, 0]) == (0b10, 0b1)


def test_templates_of_tesseract_2_are_refused():
    with pytest.raises(ModelError, match="train it again"):
        parse_inttemp(struct.pack("<4i", 1, -1, 1, 1), "x")


SEED = one_class()
COUNTS = [
    *range(16),
    *range(16 + PRUNER_BYTES, 24 + PRUNER_BYTES),
    *range(len(SEED) - 56, len(SEED)),
]


@given(st.sampled_from(COUNTS), st.integers(0, 255), st.integers(0, 60))
def test_damaged_templates_are_consistent_or_refused(place, byte, cut):
    data = (SEED[:place] + bytes([byte]) + SEED[place + 1 :])[: len(SEED) - cut // 50 * cut]
    try:
        t = parse_inttemp(data, "x")
    except ModelError:
        return
    assert len(t.config_lengths) == len(t.config_shapes) == t.config_starts[-1]
    assert t.proto_counts.sum() <= t.a.size == 64 * t.set_starts[-1]


SHAPES = st.lists(st.dictionaries(st.integers(0, 99), st.lists(st.integers(0, 9)).map(tuple)))


@given(SHAPES | st.just([{3: (0,)}, {4: (1,)}]))
def test_shapetable_round_trip_and_truncation(shapes):
    data = format_shapetable(ShapeTable.of(shapes))
    assert list(parse_shapetable(data + b"trailer", "x")) == shapes
    with pytest.raises(ModelError):
        parse_shapetable(data[:-1], "x")


def test_pffmtable_in_both_forms():
    data = format_pffmtable(Cutoffs(np.array([0, 84]), {" ": 0, "5": 84}))
    assert data == b"\2\0\0\0\0\0T\0NULL 0\n5 84\n"
    assert parse_pffmtable(data, "x", with_shapetable=True).classes.tolist() == [0, 84]
    assert parse_pffmtable(data[8:], "x", with_shapetable=False).unichars == {" ": 0, "5": 84}
    with pytest.raises(ModelError, match="damaged"):
        parse_pffmtable(data[8:], "x", with_shapetable=True)


NORMPROTO = format_normproto(
    SizeGroups(("5", "5", "a"), np.array([3, 1, 2]), np.full((3, 4), 0.25), np.full((3, 4), 0.0004))
)


def test_normproto_round_trip():
    assert "\n5 2\nsignificant   elliptical      3\n" in NORMPROTO
    assert format_normproto(parse_normproto(NORMPROTO, "x")) == NORMPROTO
    with pytest.raises(ModelError, match="malformed"):
        parse_normproto(NORMPROTO.replace("elliptical", "spherical"), "x")


@given(st.integers(0, len(NORMPROTO)), st.sampled_from(["", " ", "-", "nan", "9e99", "0"]))
def test_a_damaged_normproto_is_usable_or_refused(place, text):
    try:
        groups = parse_normproto(NORMPROTO[:place] + text + NORMPROTO[place + 3 :], "x")
    except ModelError:
        return
    assert np.isfinite(groups.means).all() and (groups.variances > 0).all()


@pytest.mark.tesseract
def test_stock_english(stock_classic):
    model = read_traineddata(stock_classic / "eng.traineddata")
    t = parse_inttemp(model["inttemp"], "x")
    assert (len(t), t.proto_counts.sum(), len(t.config_shapes), len(t.fonts)) == (
        113,
        8622,
        3519,
        427,
    )
    assert t.config_lengths[t.config_starts[3] :][:4].tolist() == [74, 70, 70, 80]
    assert list(parse_shapetable(model["shapetable"], "x"))[109] == {3: (24,)}
    written = format_inttemp(t)
    assert len(written) == len(model["inttemp"])
    assert format_inttemp(parse_inttemp(written, "x")) == written
