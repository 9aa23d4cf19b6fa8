import io
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fonts
import numpy as np
import pytest
from cli_support import WORDS, drawn, png, save, save_pages
from PIL import Image

import ocrtool

pytestmark = pytest.mark.usefixtures("workplace")


@pytest.fixture
def reader():
    return ocrtool.Reader("tiny", psm=6)


def test_every_public_name_exists():
    assert all(getattr(ocrtool, name).__name__ == name for name in ocrtool.__all__)
    assert not hasattr(ocrtool, "Pipeline")


def test_every_kind_of_image_gives_the_same_page(reader):
    image, gray = drawn("an no"), np.array(drawn("an no"))
    colour = np.dstack([gray] * 3)
    arrays = [gray, gray / 255, gray.astype(int), gray[:, :, None], colour[:, :, ::-1]]
    files = [save("a.png", "an no"), Path("a.png"), png("an no"), bytearray(png("an no"))]
    pages = [reader.read(form) for form in (image, image.convert("RGBA"), *arrays, *files)]
    assert pages[0].text == reader.read(gray > 128).text == "an no\n"
    assert {page.blocks for page in pages} == {pages[0].blocks}
    assert (gray == np.array(image)).all()


def test_boxes_fit_the_ink_of_the_input_image():
    gray = fonts.draw_line("Seventeen", size=60, margin=30)
    rows, columns = np.nonzero(gray < 128)
    (word,) = ocrtool.recognize(gray, psm=7).words
    assert word.text == "Seventeen"
    assert word.box == pytest.approx(
        (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1), abs=2
    )


def test_a_reading_does_not_depend_on_what_memory_held_before(monkeypatch):
    gray = np.array(Image.open(Path(__file__).parents[1] / "examples/sample.png").convert("L"))[
        :520
    ]
    gray[:, ::23] = 255  # broken letters, for which the second pass classifies new spans
    reader, random = ocrtool.Reader(), np.random.default_rng(0)
    pages = []
    for fill in (np.zeros_like, lambda like: random.random(like.shape).astype(like.dtype)):
        monkeypatch.setattr(np, "empty_like", lambda like, *_, fill=fill, **__: fill(like))
        pages.append(reader.read(gray))
    assert pages[0] == pages[1]


def test_variables_take_python_values():
    variables = {"tessedit_char_blacklist": "a", "chop_enable": False, "user_defined_dpi": 200}
    page = ocrtool.recognize(drawn("an no"), Path("tiny.traineddata"), psm=7, variables=variables)
    assert "a" not in page.text and page.text.endswith("no\n") and page.dpi == 200


def test_no_page_of_a_file_is_silently_dropped(reader):
    pages = list(reader.read_pages(save_pages("a.tif", ["an", "no"])))
    assert [(page.number, page.text) for page in pages] == [(0, "an\n"), (1, "no\n")]
    with pytest.raises(ocrtool.InputError, match="has 2 pages; use Reader"):
        reader.read("a.tif")


def test_threads_and_processes_may_share_a_reader(reader):
    images = [png(word) for word in WORDS] * 3
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(reader.read, images))
    assert pages == list(map(pickle.loads(pickle.dumps(reader)).read, images[: len(WORDS)])) * 3
    assert [page.text.strip() for page in pages] == WORDS * 3


@pytest.mark.parametrize(
    "image",
    ["gone.png", b"", np.zeros(5), np.zeros((0, 5)), np.zeros((3, 9, 9)), Image.new("L", (0, 0))],
)
def test_a_bad_image_is_an_input_error(reader, image):
    with pytest.raises(ocrtool.InputError):
        reader.read(image)


def test_other_mistakes(reader):
    with pytest.raises(ocrtool.InputError, match="truncated"):
        reader.read(Image.open(io.BytesIO(png("an")[:90])))
    with pytest.raises(ocrtool.InputError, match="did you mean chop_enable"):
        ocrtool.Reader("tiny", variables={"chop_enabled": 1})
    with pytest.raises(ocrtool.InputError, match="from 0 to 13"):
        ocrtool.Reader("tiny", psm=14)
    with pytest.raises(TypeError, match="not NoneType"):
        reader.read(None)
