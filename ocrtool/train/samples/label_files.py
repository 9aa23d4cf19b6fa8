"""Finding the files that label an image."""

from pathlib import Path

BOXES, TRANSCRIPT, XML = ".box", ".gt.txt", ".xml"  # their suffixes


def beside(image: Path, suffix: str) -> Path | None:
    """The file that goes with an image: NAME.box for NAME.png, NAME.png.box or NAME.bin.png."""
    stems = [image.stem, image.name]
    if Path(image.stem).suffix in (".bin", ".nrm", ".raw"):  # as ocropy and tesstrain name them
        stems.append(Path(image.stem).stem)
    paths = (image.with_name(stem + s) for stem in stems for s in (suffix, suffix.upper()))
    return next(filter(Path.is_file, paths), None)
