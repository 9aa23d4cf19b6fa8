"""How quickly the editor opens and pans sheets of 500 and 5,000 boxes, in headless Chromium.

python benchmarks/editor.py
"""

import random
import shutil
import statistics
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

PAGE = (2480, 3508)  # A4 at 300 dpi
COLUMNS, CELL = 80, (29, 52)
ROUNDS = 3

# Moves the pointer round a circle, a step a frame. Gives the milliseconds between the frames.
PAN = """async () => {
  const stage = document.querySelector("#stage"), frames = [];
  for (let step = 0, last; step < 120; step++) {
    const [clientX, clientY] = [600 + 300 * Math.cos(step / 15), 400 + 300 * Math.sin(step / 15)];
    stage.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
    const now = await new Promise(requestAnimationFrame);
    if (last) frames.push(now - last);
    last = now;
  }
  return frames;
}"""


def draw_sheet(path, count):
    image, font = Image.new("L", PAGE, 255), ImageFont.load_default(34)
    draw, lines = ImageDraw.Draw(image), []
    for index, letter in enumerate(random.Random(0).choices(string.ascii_lowercase, k=count)):
        place = 80 + CELL[0] * (index % COLUMNS), 80 + CELL[1] * (index // COLUMNS)
        draw.text(place, letter, 0, font)
        left, top, right, bottom = draw.textbbox(place, letter, font)
        lines.append(f"{letter} {left} {PAGE[1] - bottom} {right} {PAGE[1] - top} 0\n")
    image.save(path)
    path.with_suffix(".box").write_text("".join(lines))


def measure(browser, sheet):
    """Seconds to open it, and frames a second in a drag: close up, and of the whole page."""
    command = [sys.executable, "-m", "ocrtool", "edit", sheet, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as editor:
        try:
            address, page = editor.stdout.readline().decode().strip(), browser.new_page()
            began = time.perf_counter()
            with page.expect_response("**/verdicts"):
                page.goto(address)
                page.wait_for_selector("#box-count:not(:empty)")
                page.evaluate("new Promise(requestAnimationFrame)")
                opening = time.perf_counter() - began
            page.mouse.move(900, 400)
            page.mouse.down()
            close = page.evaluate(PAN)
            page.keyboard.press("Control+0")
            whole = page.evaluate(PAN)
            page.close()
        finally:
            editor.terminate()
    return opening, *(1000 / statistics.mean(frames) for frames in (close, whole))


def main():
    print("Boxes  Opens (s)  Frames/s  Frames/s, whole page")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        runs = {count: [] for count in (500, 5000)}
        for count in runs:
            draw_sheet(Path(folder, f"{count}.png"), count)
        for count in [*runs] * ROUNDS:
            runs[count].append(measure(browser, Path(folder, f"{count}.png")))
    for count, results in runs.items():
        medians = map(statistics.median, zip(*results, strict=True))
        print("{:5}  {:9.2f}  {:8.0f}  {:20.0f}".format(count, *medians))


if __name__ == "__main__":
    main()
