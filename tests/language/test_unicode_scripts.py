from ocrtool.train.text.unicharset import build_unicharset


def test_a_unicharset_names_scripts_and_mirror_images():
    labels = {
        "a": "Latin", "ª": "Latin", "1": "Common", "«я": "Cyrillic", "漢": "Han",
        "की": "Devanagari", "\U00010300": "Old_Italic", "\ue000": "Common",
        "(": "Common", ")": "Common",
    }  # fmt: skip
    unichars = list(build_unicharset(labels, []))
    assert {u.text: u.script for u in unichars if u.text in labels} == labels
    assert unichars[unichars[-1].mirror].text == "("
