"""The figures of training networks. FOLDER holds line images, each with its NAME.gt.txt.

python benchmarks/network_training.py speed FOLDER MODEL lines a second, beside lstmtraining
python benchmarks/network_training.py tune FOLDER MODEL  tune on half of the lines, test on the rest

For `speed`, both train a new network with the layers of Tesseract's fast models, on the cores that
this process may use. lstmtraining takes its characters from MODEL.
"""

import os
import time
from pathlib import Path

from compare import OCRTOOL, dispatch, measure, pages_in, truth_of
from PIL import Image

import ocrtool
from ocrtool.engines.network.model import load_network_model
from ocrtool.models import read_model
from ocrtool.settings import EngineMode
from ocrtool.train.check.scoring import Scoring

STOCK = "[1,36,0,1 Ct3,3,16 Mp3,3 Lfys48 Lfx96 Lrx96 Lfx192 O1c{}]"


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


if __name__ == "__main__":
    dispatch(__doc__, speed, tune)
