"""A model of one sheet reads that sheet's glyphs, cut out, as well as its training reported."""

import cv2
import fonts
import numpy as np
import pytest
from training_support import glyphs, render, samples, save_sheet

import ocrtool
from ocrtool.errors import ModelError
from ocrtool.formats.extras import Section
from ocrtool.formats.scale import format_scale, parse_scale
from ocrtool.train.classic.font_clusters import SampleSet
from ocrtool.train.classic.scale import train_scale
from ocrtool.train.text.unicharset import build_unicharset

TEXT = "cosvxz COSVXZ uU HN08"


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheet")
    save_sheet(folder / "a.png", "\n".join([TEXT] * 5), fonts.SANS_BOLD)
    return ocrtool.Reader(ocrtool.train_model("m", folder, output_dir=folder).path, psm=10)


def read_each(reader, text, change):
    page = render(text, fonts.SANS_BOLD, spacing=0.2, seed=7)
    boxes = (entry.box(len(page.gray)) for entry in glyphs(page))
    crops = (page.gray[box.top : box.bottom, box.left : box.right] for box in boxes)
    return "".join(reader.read(change(crop)).text.strip() for crop in crops)


def padded(crop):
    return np.pad(crop, 10, constant_values=255)


@pytest.mark.parametrize("change", [padded, np.copy, np.invert])
def test_size_tells_the_case_at_the_scale_of_training(reader, change):
    assert read_each(reader, TEXT, change) == TEXT.replace(" ", "")


@pytest.mark.parametrize("zoom", [0.5, 2.5])
def test_shape_still_decides_at_other_scales(reader, zoom):
    def zoomed(crop):
        return cv2.resize(padded(crop), None, None, zoom, zoom, cv2.INTER_AREA)

    assert read_each(reader, "CSXZ uU HN8", zoomed) == "CSXZuUHN8"


def test_samples_of_many_sizes_have_no_scale():
    found = [sample for points in (8, 11, 16) for sample in samples("oO", points=points)]
    assert train_scale(SampleSet.of(found, build_unicharset("oO", {}), ())) is None


def test_a_damaged_scale_is_refused():
    sound = format_scale(np.array([[3, 0.1], [0, 0]], np.float32))
    assert parse_scale(sound, "m", 3).shape == (3, 2)
    impossible = format_scale(np.array([[np.nan, 1]], np.float32))
    for section, count in ((sound, 1), (impossible, 3), (Section(1, sound.payload[:-1]), 3)):
        with pytest.raises(ModelError):
            parse_scale(section, "m", count)
