"""The figures of training networks. FOLDER holds line images, each with its NAME.gt.txt.

python benchmarks/network_training.py speed FOLDER MODEL lines a second, beside lstmtraining
python benchmarks/network_training.py tune FOLDER MODEL  tune on half of the lines, test on the rest
python benchmarks/network_training.py new FOLDER [N]     new networks after N iterations, by layers

For `speed`, both train a new network with the layers of Tesseract's fast models, on the cores that
this process may use. lstmtraining takes its characters from MODEL. `new` needs 700 lines.
"""

import io
import os
import random
import time
from pathlib import Path

from compare import OCRTOOL, dispatch, measure, pages_in, read_images, truth_of
from PIL import Image

import ocrtool
from ocrtool.engines.network.model import load_network_model
from ocrtool.formats.lstmf import StoredLine, format_lstmf
from ocrtool.models import read_model
from ocrtool.settings import EngineMode
from ocrtool.train.check.scoring import Scoring

STOCK = "[1,36,0,1 Ct3,3,16 Mp3,3 Lfys48 Lfx96 Lrx96 Lfx192 O1c{}]"
RECOMMENDED = "[1,36,0,1 Cp3,3,16 Mp3,3 Cp3,3,48 Mp2,1 Cp3,3,64 Mp2,1 S3,1 Cp1,1,128 Lbx128 O1c1]"
LESSONS, TESTS = 400, 300  # lines


def lstmf_files(scratch, images):
    for number, image in enumerate(images):
        with Image.open(image) as opened:
            opened.save(scratch / f"{number}.png")
            box = f"0 0 {opened.width} {opened.height} 0"
        boxes = f"WordStr {box} #{truth_of(image)}\n\t {box}\n"
        (scratch / f"{number}.box").write_text(boxes, encoding="utf-8")
        measure(["tesseract", f"{number}.png", number, "--psm", 13, "lstm.train"], 1, scratch)
        yield f"{number}.lstmf\n"


def speed(scratch, folder, model, lines=1000):
    """ocrtool gets five times as many lines. Start-up counts; making .lstmf files does not."""
    base = read_model(model, None, EngineMode.NETWORK)
    network = load_network_model(base)
    images = [i for i in pages_in(Path(folder)) if network.unicharset.encode(truth_of(i))]
    (scratch / "list").write_text("".join(lstmf_files(scratch, images)))
    spec, lines = STOCK.format(network.network.geometry.classes), int(lines)
    theirs = ["lstmtraining", "--traineddata", base.source, "--net_spec", spec, "--model_output"]
    theirs += ["x", "--train_listfile", "list", "--max_iterations", str(lines)]
    ours = [*OCRTOOL, "train", "x", *(str(image.resolve()) for image in images), "--spec", spec]
    ours += ["--engine", "network", "--lines", str(5 * lines)]
    rates = {}
    for name, command, count in (("lstmtraining", theirs, lines), ("ocrtool", ours, 5 * lines)):
        run = measure(command, len(os.sched_getaffinity(0)), scratch)
        rates[name] = [count / run.wall_seconds, count / run.cpu_seconds]
    rates["ratio"] = [a / b for a, b in zip(rates["ocrtool"], rates["lstmtraining"], strict=True)]
    print(f"{len(images)} lines; lines a second, and lines a CPU second")
    for name, (wall, cpu) in rates.items():
        print(f"{name:14}{wall:8.1f}{cpu:8.1f}")


def tune(scratch, folder, model):
    images = pages_in(Path(folder))
    lessons, tests = images[::2], images[1::2]
    started = time.perf_counter()
    report = ocrtool.train_model("tuned", lessons, engine="network", base=model, output_dir=scratch)
    print(f"{len(lessons)} lines, {time.perf_counter() - started:.0f} s; {len(tests)} to test")
    for name in (model, str(report.path)):
        reader = ocrtool.Reader(name, psm=7)
        readings = [reader.read(image).text for image in tests]
        error = Scoring("characters").error(map(truth_of, tests), readings)
        print(f"{Path(name).stem:14}{error:8.2f} %")


def as_tesstrain(scratch, name, spec, iterations):
    """tesstrain's last two calls, to ocrtool's lstmtraining. Gives their CPU seconds."""
    tool = [*OCRTOOL, "lstmtraining", "--traineddata", "x/x.traineddata"]
    train = ["--net_spec", spec, "--model_output", name, "--learning_rate", 0.002]
    train += ["--train_listfile", "list.train", "--eval_listfile", "list.eval"]
    train += ["--max_iterations", iterations, "--target_error_rate", 0.01]
    finish = ["--stop_training", "--continue_from", f"{name}_checkpoint"]
    finish += ["--model_output", f"{name}.traineddata"]
    return sum(measure([*tool, *flags], 1, scratch).cpu_seconds for flags in (train, finish))


def prepare_tesstrain(scratch, images):
    """The .lstmf files, their lists, and the starter model x."""
    names = [f"{number}.lstmf" for number in range(len(images))]
    for name, image in zip(names, images, strict=True):
        with Image.open(image) as opened, io.BytesIO() as png:
            opened.convert("L").save(png, "PNG")
            line = StoredLine(truth_of(image), png.getvalue())
        (scratch / name).write_bytes(format_lstmf([line]))
    aside = len(names) // 10
    (scratch / "list.eval").write_text("\n".join(names[:aside]))
    (scratch / "list.train").write_text("\n".join(names[aside:]))
    (scratch / "all-gt").write_text("\n".join(map(truth_of, images)), encoding="utf-8")
    alphabet = ["unicharset_extractor", "--output_unicharset", "u", "--norm_mode", 2, "all-gt"]
    starter = ["combine_lang_model", "--input_unicharset", "u", "--script_dir", "."]
    for step in (alphabet, [*starter, "--output_dir", ".", "--lang", "x"]):
        measure([*OCRTOOL, *step], 1, scratch)


def new(scratch, folder, iterations=10_000):
    """Each network is trained on one core, and then reads other lines in both programs."""
    images = random.Random(0).sample(pages_in(Path(folder).resolve()), LESSONS + TESTS)
    lessons, tests = images[:LESSONS], images[LESSONS:]
    prepare_tesstrain(scratch, lessons)
    readers = (["tesseract"], "13"), (["tesseract"], "7"), ([*OCRTOOL, "recognize"], "7")
    print("Layers           CPU s  Tesseract, 13  Tesseract, 7    ocrtool, 7")
    for name, spec in (("tesstrain", STOCK.format(1)), ("recommended", RECOMMENDED), ("own", "")):
        if spec:
            seconds = as_tesstrain(scratch, name, spec, iterations)
        else:
            train = ["train", name, *lessons, "--engine", "network", "--lines", iterations]
            seconds = measure([*OCRTOOL, *train], 1, scratch).cpu_seconds
        print(f"{name:14}{seconds:8.0f}", end="")
        for program, mode in readers:
            options = ["--tessdata-dir", str(scratch), "-l", name, "--psm", mode]
            readings, _ = read_images(program, tests, options)
            print(f"{Scoring('characters').error(map(truth_of, tests), readings):14.2f}", end="")
        print(flush=True)


if __name__ == "__main__":
    dispatch(__doc__, speed, tune, new)
