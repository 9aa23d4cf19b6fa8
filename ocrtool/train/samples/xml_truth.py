"""Images whose truth is a PAGE or ALTO file: finding the pairs, and cutting out their lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.formats.xml_lines import is_page_or_alto, read_xml_pages
from ocrtool.image.opening import open_pages
from ocrtool.image.scan import Scan
from ocrtool.layout.given_lines import GivenLine, cut_lines, page_for
from ocrtool.settings import Settings
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.samples.label_files import XML, beside
from ocrtool.train.text.labels import visible


def is_xml_truth(path: Path) -> bool:
    return path.suffix.lower() == XML and is_page_or_alto(path)


def xml_beside(image: Path) -> Path | None:
    """NAME.xml; else NAME.page.xml, or page/NAME.xml as Transkribus exports it; or so for ALTO."""
    places = [(image, XML)]
    for kind in ("page", "alto"):
        places += (image, f".{kind}{XML}"), (image.parent / kind / image.name, XML)
    return next((path for place in places if (path := beside(*place)) and is_xml_truth(path)), None)


def images_named_by(
    documents: Sequence[Path], images: Sequence[Path]
) -> Iterator[tuple[Path, Path] | Skip]:
    """(image, XML file), by the name of the image within each file, or by the file's own."""
    by_stem = defaultdict(list)
    for image in images:
        by_stem[image.stem].append(image)
    for path in documents:
        try:
            stem = Path(read_xml_pages(path)[0].image).stem
        except InputError as error:
            yield Skip.of(error, path)
            continue
        found = by_stem[stem] or by_stem[path.stem]
        found = [image for image in found if image.parent == path.parent] or found
        if len(found) == 1:
            (image,) = found
            by_stem[image.stem].remove(image)
            yield image, path
        else:
            cause = "could be of several images" if found else "has no image of the same name"
            yield Skip(str(path), 0, cause)


def transcribed_lines(
    image: Path, path: Path, settings: Settings | None = None
) -> Iterator[tuple[Scan, GivenLine] | Skip]:
    """Each line that has a text, with its page."""
    pages = read_xml_pages(path)
    if not any(page.text for page in pages):
        raise InputError(f"{path}: holds no line with a text")
    for scan in open_pages(image, str(image), settings or Settings()):
        page = page_for(pages, scan)
        for line, cut in zip(page.lines, cut_lines(page, scan.gray), strict=True):
            if not visible(line.text).strip():
                yield Skip(page.source, line.number, "the line has no text")
            elif cut:
                yield scan, cut
            else:
                yield Skip(page.source, line.number, f"{line.text!r} has no place in the image")
