"""A damaged model is refused in one line or reads something. It never crashes, warns or hangs."""

import random
from dataclasses import replace

import pytest
from fuzz_targets import TARGETS, read_with

from ocrtool.formats.lstm import format_lstm, parse_lstm

EXTREMES = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\0\0\xc0\x7f",
    b"\x01",
    b"\x80",
]


def damaged(data, chance):
    place = chance.randrange(len(data))
    patch = chance.choice([*EXTREMES, chance.randbytes(2)])
    return (
        data[:place] if chance.random() < 0.1 else data[:place] + patch + data[place + len(patch) :]
    )


@pytest.mark.parametrize("target", TARGETS)
def test_damage_to_any_part(target):
    cases, chance = TARGETS[target](), random.Random(target)
    assert all(isinstance(read_with(case, case.seed), str) for case in cases)
    results = [read_with(case, damaged(case.seed, chance)) for case in chance.choices(cases, k=15)]
    assert not all(isinstance(result, str) for result in results)


@pytest.mark.parametrize("outputs", [-3, 0, 2**31 - 1])
def test_a_checkpoint_with_an_impossible_depth_is_not_built_on(outputs):
    case = TARGETS["lstmtraining"]()[0]
    model = parse_lstm(case.seed, "in")
    first, second, *others = model.root.children
    root = replace(model.root, children=(first, replace(second, outputs=outputs), *others))
    assert "number of outputs" in str(read_with(case, format_lstm(replace(model, root=root))))
