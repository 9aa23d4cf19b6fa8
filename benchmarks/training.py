"""The figures of training: accuracy, CPU time beside Tesseract's tools, and transcript alignment.

python benchmarks/training.py boxes FOLDER...       accuracy with every fifth box set aside
python benchmarks/training.py chain IMAGE           CPU time of both chains on one sheet
python benchmarks/training.py font FONT TEXT PROOF  time from a font file to a model, and error
python benchmarks/training.py align FOLDER [MODEL]  how much of each transcript gets a box
"""

import re
import shutil
from pathlib import Path

from compare import OCRTOOL, dispatch, measure

import ocrtool
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.formats.box import format_box, parse_box
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.models import read_model
from ocrtool.settings import EngineMode, Settings
from ocrtool.train.check.scoring import Scoring
from ocrtool.train.render.fonts import find_font
from ocrtool.train.samples.from_boxes import cut_sheet, read_boxes, samples_of
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.sheets import pages_of

TR = "x.font.exp0.tr"
INPUTS = ["-F", "font_properties", "-U", "unicharset"]


def run(folder, *commands):
    """The CPU seconds of the commands, and what the last one printed."""
    runs = [measure(command, folder=folder) for command in commands]
    return sum(run.cpu_seconds for run in runs), runs[-1].output + runs[-1].messages


def readings(model, cutouts, depth=1):
    """The classifier's first choices for each glyph."""
    shapes = load_classic_model(model)
    features = [sample.features for sample in samples_of(cutouts)]
    choices = Classifier(shapes, Settings()).classify(features).unichars[:, :depth]
    return [[shapes.unicharset[unichar] for unichar in row if unichar >= 0] for row in choices]


def boxes(scratch, *folders):
    for folder in folders:
        ((image, box_path),) = find_inputs([Path(folder)]).sheets.items()
        file = read_boxes(box_path)
        aside = {entry.line for entry in file.glyphs[4::5]}
        shutil.copyfile(image, scratch / "sheet.tif")
        kept = format_box(entry for entry in file.entries if entry.line not in aside)
        (scratch / "sheet.box").write_text(kept, encoding="utf-8")
        report = ocrtool.train_model("x", scratch / "sheet.tif", output_dir=scratch)
        cutouts = cut_sheet(pages_of(image), file, "x").cutouts
        tests = [c for c in cutouts if c.entry.line in aside and c.label in report.samples]
        read = readings(read_traineddata(report.path), tests)
        right = sum(c.label in [u.text for u in best] for c, best in zip(tests, read, strict=True))
        print(f"{folder}: {right} of {len(tests)} right")


def tesseract_chain(folder, *first):
    """Makes x.traineddata without the optional shapeclustering. Gives the CPU seconds."""
    (folder / "font_properties").write_text("font 0 0 0 0 0\n")
    seconds, _ = run(
        folder,
        *first,
        ["tesseract", "x.font.exp0.tif", "x.font.exp0", "--psm", "6", "box.train"],
        ["unicharset_extractor", "x.font.exp0.box"],
        ["mftraining", *INPUTS, "-O", "x.unicharset", TR],
        ["cntraining", TR],
    )
    for name in ("inttemp", "pffmtable", "shapetable", "normproto"):
        (folder / name).rename(folder / f"x.{name}")
    return seconds + run(folder, ["combine_tessdata", "x."])[0]


def shapeclustering(folder):
    return run(folder, ["shapeclustering", *INPUTS, TR])[0]


def sample_count(folder):
    return len(re.findall(r"^cn 1$", (folder / TR).read_text(encoding="utf-8"), re.MULTILINE))


def chain(scratch, image):
    ours, theirs = scratch / "ours", scratch / "theirs"
    for folder in (ours, theirs):
        folder.mkdir()
        shutil.copyfile(image, folder / "x.font.exp0.tif")
        shutil.copyfile(Path(image).with_suffix(".box"), folder / "x.font.exp0.box")
    steps = (
        ["box.train", "x.font.exp0.tif", "x.font.exp0"],
        ["unicharset_extract", "x.font.exp0.box"],
        ["shapeclustering", TR],
        ["mftraining", "-O", "x.unicharset", TR],
        ["cntraining", TR],
        ["combine", "x."],
    )
    separate, _ = run(ours, *([*OCRTOOL, *step] for step in steps))
    whole, _ = run(ours, [*OCRTOOL, "train", "y", "x.font.exp0.tif"])
    short, clustering = tesseract_chain(theirs), shapeclustering(theirs)
    print(f"ocrtool: {separate:.1f} s as six commands, {whole:.1f} s as one")
    print(f"Tesseract: {short + clustering:.1f} s, of which shapeclustering {clustering:.1f} s")
    print(f"samples: {sample_count(ours)} by ocrtool, {sample_count(theirs)} by Tesseract")


def font(scratch, path, text, proof):
    """Tesseract trains on TEXT. The proof page is drawn by its text2image, at 10.5 points."""
    face, text, proof = find_font(path), Path(text).resolve(), Path(proof).resolve()
    (scratch / "fonts").mkdir()
    shutil.copy(face.path, scratch / "fonts")
    draw = ["text2image", "--fonts_dir=fonts", "--fontconfig_tmpdir=.", f"--font={face.name}"]
    run(
        scratch, [*draw, f"--text={proof}", "--outputbase=proof", "--ptsize=21", "--resolution=150"]
    )
    ours, _ = run(scratch, [*OCRTOOL, "train", "y", "--font", face.path.resolve()])
    sheet = [*draw, f"--text={text}", "--outputbase=x.font.exp0", "--char_spacing=0.5"]
    short, clustering = tesseract_chain(scratch, sheet), shapeclustering(scratch)
    options = ["proof.tif", "out", "--psm", "6", "--oem", "0", "--tessdata-dir", ".", "-l"]
    errors = []
    for command in ([*OCRTOOL, "recognize", *options, "y"], ["tesseract", *options, "x"]):
        run(scratch, command)
        texts = (file.read_text(encoding="utf-8") for file in (proof, scratch / "out.txt"))
        errors.append(Scoring("characters").count(*texts).percent)
    print(f"{face.name}: ocrtool {ours:.1f} s, error {errors[0]:.2f} %; ", end="")
    print(f"Tesseract {short:.1f} + {clustering:.1f} s, error {errors[1]:.2f} %")


def align(scratch, folder, model="eng"):
    """A box counts as confirmed if the classifier has its label among its first three choices."""
    judge = read_model(model, None, EngineMode.CLASSIC)
    boxed = total = confirmed = judged = 0
    for image, text in find_inputs([Path(folder).resolve()]).transcripts.items():
        _, said = run(
            scratch, [*OCRTOOL, "makebox", image, "x", "--text", text, "-l", judge.source]
        )
        counts = re.search(r"([\d,]+) of ([\d,]+) characters", said).groups()
        placed, present = (int(count.replace(",", "")) for count in counts)
        file = parse_box((scratch / "x.box").read_text(encoding="utf-8"), "x.box")
        cutouts = cut_sheet(pages_of(image), file, "x").cutouts
        right = sum(
            cutout.label.lower() in [(u.normed or u.text).lower() for u in choices]
            for cutout, choices in zip(cutouts, readings(judge, cutouts, 3), strict=True)
        )
        print(f"{image.name}: {placed} of {present} boxed, {right} confirmed", flush=True)
        boxed, total = boxed + placed, total + present
        confirmed, judged = confirmed + right, judged + len(file.entries)
    print(f"boxed: {boxed} of {total}, {boxed / total:.2%}; confirmed: {confirmed / judged:.2%}")


if __name__ == "__main__":
    dispatch(__doc__, boxes, chain, font, align)
