"""What the benchmark scripts share. Each takes the directory of the commands as its first argument."""

import json
import os
import platform
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "docs" / "examples"
BIN = Path(sys.argv[1]).resolve()
ALIGNED = ["-Wa,-mbranches-within-32B-boundaries"] if platform.machine() == "x86_64" else []


class Run(NamedTuple):
    seconds: float
    output: str
    errors: str


def run(*command: object, **settings: object) -> Run:
    """With none of our settings but these."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MEMOIZE_")}
    environment.update({name: str(value) for name, value in settings.items()})
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return Run(time.perf_counter() - start, done.stdout, done.stderr)


def memoize(*arguments: object) -> Any:
    return json.loads(run(BIN / "memoize", *arguments, "--json").output)


def show(what: str, figure: float, at_most: float | None = None, at_least: float | None = None) -> None:
    target = ""
    if at_most is not None:
        target = f"at most {at_most}: {'met' if figure <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least}: {'met' if figure >= at_least else 'MISSED'}"
    print(f"{what:<76} {figure:7.3f}  {target}", flush=True)


def hit_times(folder: Path, calls: int, **settings: object) -> tuple[float, float]:
    """The nanoseconds of an inline hit without these settings and with them, each at best of runs in turns."""
    program = folder / "hits"
    run(BIN / "memoize-cc", "gcc", "-O2", *ALIGNED, HERE / "marked_hits.c", "-o", program)
    rounds = [(float(run(program, calls).output), float(run(program, calls, **settings).output)) for _ in range(9)]
    return min(pair[0] for pair in rounds), min(pair[1] for pair in rounds)
