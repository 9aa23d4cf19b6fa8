"""The figures of training networks. FOLDER holds line images, each with its NAME.gt.txt.

python benchmarks/network_training.py speed FOLDER MODEL lines a second, beside lstmtraining
python benchmarks/network_training.py tune FOLDER MODEL  tune on half of the lines, test on the rest

For `speed`, both train a new network with the layers of Tesseract's fast models, on the cores that
this process may use. lstmtraining takes its characters from MODEL.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from compare import error_percent, pages_in
from PIL import Image

import ocrtool
from ocrtool.engines.network.model import load_network_model
from ocrtool.models import read_model
from ocrtool.settings import EngineMode
from training import OCRTOOL, run

STOCK = "[1,36,0,1 Ct3,3,16 Mp3,3 Lfys48 Lfx96 Lrx96 Lfx192 O1c{}]"


def truth_of(image):
    return image.with_suffix(".gt.txt").read_text("utf-8-sig").strip()


def timed(folder, command):
    """Wall seconds and CPU seconds."""
    started = time.perf_counter()
    cpu_seconds, _ = run(folder, command)
    return time.perf_counter() - started, cpu_seconds


def lstmf_files(scratch, images):
    for number, image in enumerate(images):
        with Image.open(image) as opened:
            opened.save(scratch / f"{number}.png")
            box = f"0 0 {opened.width} {opened.height} 0"
        boxes = f"WordStr {box} #{truth_of(image)}\n\t {box}\n"
        (scratch / f"{number}.box").write_text(boxes, encoding="utf-8")
        run(scratch, ["tesseract", f"{number}.png", str(number), "--psm", "13", "lstm.train"])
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
    os.environ["OMP_THREAD_LIMIT"] = str(len(os.sched_getaffinity(0)))
    rates = {}
    for name, command, count in (("lstmtraining", theirs, lines), ("ocrtool", ours, 5 * lines)):
        rates[name] = [count / seconds for seconds in timed(scratch, command)]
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
        print(f"{Path(name).stem:14}{error_percent(list(map(truth_of, tests)), readings):8.2f} %")


if __name__ == "__main__":
    benchmarks = {"speed": speed, "tune": tune}
    if len(sys.argv) < 4 or sys.argv[1] not in benchmarks:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        benchmarks[sys.argv[1]](Path(name), *sys.argv[2:])
