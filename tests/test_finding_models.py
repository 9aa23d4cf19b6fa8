from pathlib import Path

import pytest
from cli_support import save_model
from fuzz_targets import network_components

from ocrtool import models
from ocrtool.errors import LimitError, ModelError
from ocrtool.models import find_model, list_languages, load_models

pytestmark = pytest.mark.usefixtures("workplace")


def names(*arguments):
    return [model.name for model in load_models(*arguments)]


def test_the_order_of_the_search(monkeypatch):
    monkeypatch.setenv("TESSDATA_PREFIX", "prefix")
    monkeypatch.setattr(models, "BUNDLED", Path("bundled"))
    monkeypatch.setattr(models, "_SYSTEM_FOLDERS", ("system",))
    monkeypatch.setattr(models, "user_folder", lambda: Path("user"))
    places = [Path(name, "m.traineddata") for name in ("prefix", ".", "user", "bundled", "system")]
    for place in places:
        save_model(place)
    for place in places:
        assert find_model("m") == place
        place.unlink()
    with pytest.raises(
        ModelError, match=r"no model 'm' in prefix, .*bundled, system; .*models list"
    ):
        find_model("m")


def test_tessdata_dir_is_searched_alone_with_its_subfolders():
    save_model("only/script/Latin.traineddata")
    assert list_languages(Path("only")) == ["script/Latin"]
    assert names("script/Latin", Path("only")) == ["Latin"]
    with pytest.raises(ModelError):
        find_model("tiny", Path("only"))


def test_a_path_names_a_model_even_with_a_plus_in_it():
    save_model("c++/x.traineddata")
    assert names("c++/x.traineddata") == ["x"]


def test_a_later_model_serves_if_the_first_lacks_the_engine():
    save_model(models.user_folder() / "tiny.traineddata", **network_components())
    assert "lstm" not in load_models("tiny")[0].data
    assert "lstm" in load_models("tiny", None, {"tessedit_ocr_engine_mode": "1"})[0].data


def test_a_models_config_applies_under_the_users_variables():
    config = b"tessedit_char_blacklist a\nchop_enable F\njpg_quality junk\ndebug_file x\n"
    save_model("m.traineddata", config=config)
    settings = load_models("m", None, {"tessedit_char_blacklist": "n"})[0].settings
    assert (settings.language.blacklist, settings.classic.chopper) == ("n", False)
    assert settings.output.log_file == ""  # a model may name no file


def test_a_suffix_names_a_word_list_beside_the_model():
    Path("tiny.mine").write_text("\ufeffnan\r\n\r\nnoon \r\n")
    (model,) = load_models("tiny", None, {"user_words_suffix": "mine"})
    assert model.settings.language.user_words == ("nan", "noon")


def test_sub_languages():
    save_model("a.traineddata", config=b"tessedit_load_sublangs b+absent\n")
    save_model("b.traineddata", config=b"tessedit_load_sublangs a+tiny\n")
    assert names("a+osd") == ["a", "b", "tiny"]
    assert names("a+~tiny") == ["a", "b"]
    for depth in range(34):
        save_model(f"m{depth}.traineddata", config=b"tessedit_load_sublangs m%d" % (depth + 1))
    with pytest.raises(LimitError, match="nested"):
        load_models("m0")
