"""Fuzzes one parser, and what uses its result, with atheris. Not part of the test suite.

    python tests/kit/fuzz.py TARGET FOLDER [CPU_SECONDS]

FOLDER keeps the inputs that reached new code, and one file for each kind of fault. The status is 1
if there were any. docs/development.md says how to run this under AddressSanitizer.
"""

import os
import random
import sys
import time
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["ocrtool"]):
    import fuzz_targets


SLOW_SECONDS = 5  # of CPU; a sound tiny model takes a few thousandths
LIMITS = [
    "-rss_limit_mb=3000",
    "-malloc_limit_mb=1100",
    "-timeout=600",
    "-verbosity=0",
    "-detect_leaks=0",
]


def mutate(data, most, seed):
    """Mostly change a few bytes in place: a shift spoils all that follows, and is refused early."""
    chance = random.Random(seed)
    if len(data) < 2 or chance.random() < 0.2:
        return atheris.Mutate(data, most)
    start = chance.randrange(1, len(data))
    old = data[start : start + 8]
    new = atheris.Mutate(old, len(old))
    return data[:start] + new + data[start + len(new) :]


def main(target, folder, seconds="600"):
    cases, corpus = fuzz_targets.TARGETS[target](), Path(folder, "corpus")
    corpus.mkdir(parents=True, exist_ok=True)
    for number, case in enumerate(cases):
        (corpus / f"seed-{number}").write_bytes(bytes([number]) + case.seed)
    started, faults, counts = time.process_time(), set(), {"read": 0, "refused": 0}

    def keep(kind, data, report):
        if kind not in faults:
            faults.add(kind)
            Path(folder, f"fault-{kind}").write_bytes(data)
            print(f"FAULT {kind}\n{report}", flush=True)

    def try_one(data):
        before, number = time.process_time(), data[0] % len(cases) if data else 0
        try:
            result = fuzz_targets.read_with(cases[number], data[1:])
            counts["read" if isinstance(result, str) else "refused"] += 1
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            kind = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            keep(kind, data, traceback.format_exc())
        now = time.process_time()
        if now - before > SLOW_SECONDS:
            keep(f"slow-{number}", data, f"{now - before:.0f} CPU seconds")
        # libFuzzer's own limit is on the clock, which says little on a busy machine.
        if now - started > float(seconds) or Path(folder, "stop").exists():
            print(
                f"{target}: {now - started:.0f} CPU s, {counts}, {len(faults)} faults", flush=True
            )
            os._exit(bool(faults))

    atheris.Setup(
        [sys.argv[0], str(corpus), f"-artifact_prefix={folder}/", *LIMITS],
        try_one,
        custom_mutator=mutate,
    )
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in fuzz_targets.TARGETS:
        sys.exit(f"{__doc__}\nTargets: {', '.join(fuzz_targets.TARGETS)}")
    main(*sys.argv[1:])
