import pytest

from ocrtool.errors import InputError
from ocrtool.support import simd
from ocrtool.support._simd import supported_level


def test_the_level_is_the_one_that_numpy_finds():
    from numpy._core._multiarray_umath import __cpu_features__ as has

    needs = {
        "neon": ["ASIMD"],
        "dotprod": ["ASIMDDP"],
        "avx2": ["AVX2", "FMA3"],
        "avx512": ["AVX512BW", "AVX512VL", "AVX512DQ"],
        "vnni": ["AVX512BW", "AVX512VNNI"],
    }
    found = [name for name in simd.LEVELS if all(has[need] for need in needs.get(name, ()))]
    assert simd.LEVELS[supported_level()] == found[-1]


@pytest.mark.parametrize(
    ("name", "number"),
    [("portable", 0), ("avx2", 1), ("NEON", 1), ("avx512", 2), ("dotprod", 2), ("vnni", 3)],
)
def test_a_name_of_either_family_caps_the_level(name, number, monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", name)
    assert simd.level() == min(number, supported_level())


def test_an_unknown_name_is_refused_with_the_names_of_this_processor(monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", "mmx")
    with pytest.raises(InputError, match=f"use one of portable, {simd.LEVELS[1]}, "):
        simd.level()
