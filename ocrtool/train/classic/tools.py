"""The steps of Tesseract's training chain, from files to files.

Each reads and checks all its input before it writes, and tells `warn` whatever it leaves out.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocrtool.engines.classic.features import BASELINE, X_HEIGHT
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.box import BoxFile, parse_box
from ocrtool.formats.extras import Section, format_sections
from ocrtool.formats.font_properties import parse_font_properties
from ocrtool.formats.inttemp import Font
from ocrtool.formats.normproto import format_normproto
from ocrtool.formats.shapetable import ShapeTable, format_shapetable, parse_shapetable
from ocrtool.formats.tr import Sample, parse_tr
from ocrtool.formats.unicharset import Unicharset, format_unicharset, parse_unicharset
from ocrtool.support.files import (
    read_bytes,
    read_text,
    refuse_other_kind,
    refuse_overwrite,
    write_files,
)
from ocrtool.train.align.baselines import find_frames
from ocrtool.train.classic.components import template_components
from ocrtool.train.classic.font_clusters import SampleSet, cluster_shapes
from ocrtool.train.classic.normproto import train_sizes
from ocrtool.train.text.labels import label_fault, named, normalized, plain_for_networks, symbols_of
from ocrtool.train.text.unicharset import UNICHARSET_FILE, Extent, build_unicharset, extents_of

Warn = Callable[[str], None]

# A section at the end of each shapetable that we write. From `shapeclustering` it holds a digest
# of the samples; from `mftraining` it is empty.
_ORIGIN = "shapes-of"


def extract_unicharset(
    sources: Sequence[Path], output: Path, warn: Warn, mode: int | None = None
) -> Unicharset:
    """From box files, whose boxes also give each label's heights, or from plain text.

    `mode` is `--norm_mode`: above 1, each code point is a label.
    """
    refuse_overwrite([output], sources)
    refuse_other_kind(output, *UNICHARSET_FILE)
    labels: list[str] = []
    extents: list[Extent] = []
    for path in sources:
        text = read_text(path)
        boxes = parse_box(text, str(path))
        if path.suffix.lower() != ".box" and len(boxes.faults) > len(boxes.entries):
            labels += (symbol for symbol in symbols_of(text) if not label_fault(symbol))
            continue
        if not boxes.entries:
            raise InputError(f"{path}: holds no boxes")
        labels += _labels(boxes, warn)
        extents += _extents(boxes)
    if mode:
        plain = map(plain_for_networks, labels)
        labels = list(filter(None, plain) if mode == 1 else "".join(plain))
    if not labels:
        raise InputError(f"{sources[0]}: holds no labels")
    unicharset = build_unicharset(labels, extents)
    write_files({output: format_unicharset(unicharset)})
    return unicharset


def _labels(boxes: BoxFile, warn: Warn) -> Iterator[str]:
    for line, cause in boxes.faults:
        warn(f"{boxes.source}:{line}: {cause}")
    for entry in boxes.entries:
        for label in symbols_of(entry.label) if entry.whole_line else [normalized(entry.label)]:
            if not (fault := label_fault(label)):
                yield label
            elif not label.isspace():
                warn(f"{boxes.source}:{entry.line}: {label!r} cannot be trained: {fault}")


def _extents(boxes: BoxFile) -> list[Extent]:
    entries = [e for e in boxes.glyphs if e.top > e.bottom and e.right > e.left]
    if not entries:
        return []
    labels = [normalized(entry.label) for entry in entries]
    edges = np.array([entry.box(0) for entry in entries], float)
    frames = find_frames(edges, entries, boxes.line_ends)
    bottoms, tops = BASELINE + (frames.baselines - edges.T[[3, 1]]) * X_HEIGHT / frames.x_heights
    return list(zip(labels, bottoms.tolist(), tops.tolist(), strict=True))


def read_samples(paths: Sequence[Path], warn: Warn) -> list[Sample]:
    samples = []
    for path in paths:
        for sample in parse_tr(read_text(path), str(path)):
            label, features = normalized(sample.label), sample.features
            fault = label_fault(label)
            if not len(features.micro) or not len(features.points):
                fault = "it has no features"
            if fault:
                warn(f"{path}: {label!r} at {sample.box} cannot be trained: {fault}")
            else:
                samples.append(sample if label == sample.label else replace(sample, label=label))
    if not samples:
        raise InputError(f"{paths[0]}: holds no sample that can be trained")
    return samples


def read_unicharset(path: Path) -> Unicharset:
    return parse_unicharset(read_text(path), str(path))


def read_fonts(path: Path | None) -> list[Font]:
    """The fonts of a font_properties file, which is optional."""
    return parse_font_properties(read_text(path), str(path)) if path else []


def _labelled(
    paths: Sequence[Path], unicharset: Path, fonts: Path | None, warn: Warn, *, extend: bool
) -> SampleSet:
    base, listed = read_unicharset(unicharset), read_fonts(fonts)
    samples = read_samples(paths, warn)
    labels = dict.fromkeys(sample.label for sample in samples)
    if unknown := [label for label in labels if label not in base.ids]:
        lack = f"{unicharset}: lacks {named(unknown)}, which the samples have"
        if not extend:
            raise InputError(f"{lack}; run unicharset_extract on all the box files")
        warn(f"{lack}; they are added, so combine the unicharset that mftraining -O writes")
    labelled = SampleSet.of(samples, build_unicharset(labels, extents_of(samples), base), listed)
    for font in labelled.fonts[len(listed) :] if fonts else ():
        warn(f"{fonts}: does not list {font.name}; it is taken to be '{font.name} 0 0 0 0 0'")
    return labelled


def shapeclustering(
    paths: Sequence[Path], unicharset: Path, fonts: Path | None, folder: Path, warn: Warn
) -> ShapeTable:
    output = folder / "shapetable"
    refuse_overwrite([output], [*paths, unicharset, *filter(None, [fonts])])
    labelled = _labelled(paths, unicharset, fonts, warn, extend=True)
    shapes = cluster_shapes(labelled)
    write_files({output: format_shapetable(shapes) + _origin(_digest(labelled))})
    return shapes


def mftraining(
    paths: Sequence[Path],
    unicharset: Path,
    fonts: Path | None,
    folder: Path,
    unicharset_output: Path | None,
    max_configs: int,
    warn: Warn,
) -> SampleSet:
    outputs = [folder / name for name in ("inttemp", "pffmtable", "shapetable")]
    if unicharset_output:
        refuse_other_kind(unicharset_output, *UNICHARSET_FILE)
    outputs += filter(None, [unicharset_output])
    refuse_overwrite(outputs, [*paths, unicharset, *filter(None, [fonts])])
    labelled = _labelled(paths, unicharset, fonts, warn, extend=unicharset_output is not None)
    ids = enumerate(labelled.unicharset)
    if unseen := [u.text for index, u in ids if u.is_text and index not in labelled.members]:
        warn(f"{unicharset}: there are no samples of {named(unseen)}, so they cannot be read")
    shapes = _shapes_for(labelled, folder / "shapetable", warn)
    components = template_components(labelled, shapes, max_configs)
    components["shapetable"] += _origin(b"")
    files: dict[Path, bytes | str] = {folder / name: data for name, data in components.items()}
    if unicharset_output:
        files[unicharset_output] = format_unicharset(labelled.unicharset)
    write_files(files)
    return labelled


def _digest(labelled: SampleSet) -> bytes:
    """Of the samples and their ids, whatever the order of the files."""
    digest = hashlib.sha256()
    for unichar, by_font in labelled.members.items():
        for font, places in by_font.items():
            points = sorted(labelled.samples[place].features.points.tobytes() for place in places)
            digest.update(b"%d %d " % (unichar, font) + b"".join(points))
    return digest.digest()


def _origin(digest: bytes) -> bytes:
    return format_sections({_ORIGIN: Section(1, digest)})


def _shapes_for(labelled: SampleSet, path: Path, warn: Warn) -> ShapeTable | None:
    """The shapes that `shapeclustering` left in the folder, if they are of these samples."""
    if not path.is_file() or (data := read_bytes(path)).endswith(_origin(b"")):
        return None
    try:
        shapes = parse_shapetable(data, str(path))
    except ModelError as error:
        warn(f"{error}; it is not used")
        return None
    ours = _ORIGIN.encode() in data
    if labelled.is_covered_by(shapes) and (not ours or data.endswith(_origin(_digest(labelled)))):
        return shapes
    warn(f"{path}: was made from other samples, and is not used")
    return None


def cntraining(paths: Sequence[Path], folder: Path, warn: Warn) -> list[Sample]:
    refuse_overwrite([folder / "normproto"], paths)
    samples = read_samples(paths, warn)
    write_files({folder / "normproto": format_normproto(train_sizes(samples))})
    return samples
