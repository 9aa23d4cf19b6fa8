from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.cli.configs import STOCK, read_config
from ocrtool.errors import InputError
from ocrtool.settings import Settings, changes
from ocrtool.settings.variables import VARIABLES, configure, describe, flag, is_known, suggestion
from ocrtool.support.threads import usable_cores


def test_every_setting_has_a_variable():
    places = set()
    for field in fields(Settings):
        group = getattr(Settings(), field.name)
        inner = [f"{field.name}.{f.name}" for f in fields(group)] if is_dataclass(group) else []
        places |= set(inner or [field.name])
    named = {variable.field for variable in VARIABLES.values()}
    assert named <= places
    # Layout also passes its own findings in its settings.
    assert {p for p in places - named if not p.startswith("layout.")} == {"output.formats"}


def test_the_listed_values_are_the_defaults():
    assert configure({name: value for name, value, _ in describe({})}) == Settings()


def test_a_flag_goes_by_its_first_character():
    assert all(map(flag, ["1", "T", "true", "Yes"])) and not any(map(flag, ["0", "F", "no"]))


@given(st.sampled_from([name for name in VARIABLES if "_file" not in name]), st.text(max_size=6))
def test_any_value_is_taken_or_refused_in_one_line(name, value):
    with suppress(InputError):
        assert isinstance(configure({name: value}), Settings)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("preserve_interword_space", "preserve_interword_spaces"),
        ("whitelist", "tessedit_char_whitelist"),
    ],
)
def test_suggestions(typed, meant):
    assert suggestion(typed) == f" (did you mean {meant}?)" and suggestion("qqq") == ""


def test_stock_configs_set_known_variables():
    assert all(is_known(name) for config in STOCK.values() for name in config)


def test_only_a_named_folder_redefines_a_stock_config(workplace):
    Path("configs").mkdir()
    for path in ("configs/digits", "digits"):
        Path(path).write_text("tessedit_char_whitelist 01")
    assert read_config("digits") == STOCK["digits"]
    assert read_config("digits", Path()) == {"tessedit_char_whitelist": "01"}
    assert read_config("hocr", Path()) == STOCK["hocr"]


def test_omp_thread_limit_caps_the_cores(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    for limit, cores in {"2": 2, "99": 8, "0": 8, "many": 8}.items():
        monkeypatch.setenv("OMP_THREAD_LIMIT", limit)
        assert usable_cores() == cores
    assert usable_cores(3) == 3


def test_only_what_differs_from_the_defaults_is_a_change():
    settings = configure({"chop_enable": "1", "jpg_quality": "50", "ocrtool_drop_noise": "0"})
    assert changes(settings) == ["drop_noise=False", "output.jpeg_quality=50"]
