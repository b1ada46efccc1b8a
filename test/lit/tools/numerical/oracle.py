"""Builds a batch of seeds plainly and with `memoize-cc --all`, runs both programs, and compares them seed by seed."""

import json
import re
import subprocess
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import units
from harness import BatchError, build, execute

INPUTS = Path(__file__).resolve().parents[2] / "differential" / "Inputs"
FLAGS = ["-O0", "-w", "-ffp-contract=off"]
GENERATOR_FAULT = "fault of the generator"


@dataclass
class Outcome:
    seed: int
    failure: str = ""
    details: str = ""
    called: bool = False  # The driver found arguments for which the function is defined.
    memoized: bool = False
    hit: bool = False


def build_driver(compiler: str, output: Path) -> None:
    subprocess.run([compiler, "-O1", "-c", INPUTS / "driver.c", "-o", output], check=True)


def run_program(name: str, seeds: list[int], folder: Path, failure: str, tracing: bool) -> dict[int, str]:
    """Returns what the program printed for each seed. If it dies in one seed's function, it is run again without it.

    Only the run that completes writes statistics. A process for each seed would cost more than the compilers do.
    """
    settings = {
        "MEMOIZE_ADAPT": "0",
        "MEMOIZE_STATS": "statistics.json",
        # A wide red zone catches a key that starts well past the end of a small array.
        "ASAN_OPTIONS": f"detect_leaks=0:redzone=128:malloc_context_size=0:quarantine_size_mb=1:symbolize={tracing:d}",
        **({"DRIVER_TRACE": "1"} if tracing else {}),
    }
    deaths: dict[int, str] = {}
    while True:
        done = execute([f"./{name}", *map(str, seeds)], folder, settings)
        parts = re.split(r"^seed (\d+)\n", done.stdout, flags=re.M)
        outputs = {int(seed): text for seed, text in zip(parts[1::2], parts[2::2])}
        if done.returncode == 0:
            return outputs | deaths
        if not outputs or re.search(r"^calls ", parts[-1], re.M):
            raise BatchError(failure, done.stdout)
        *passed, fatal = outputs
        deaths[fatal] = f"{outputs[fatal]}\ndied with status {done.returncode}"
        seeds = seeds[len(outputs):] + passed


def death(output: str) -> str:
    """Says why the program died in a seed's function, if it did."""
    if not (died := re.search(r"^died .*", output, re.M)):
        return ""
    report = re.search(r"(?:ERROR: AddressSanitizer|runtime error): (\S+)", output)
    return report[1] if report else died[0]


def judge(seed: int, expected: str, found: str, hits: int | None) -> Outcome:
    if reason := death(expected):
        return Outcome(seed, f"{GENERATOR_FAULT}: the plain build fails ({reason})", expected)
    called = not expected.startswith("calls 0 ")
    if reason := death(found):
        return Outcome(seed, f"crash ({reason})", found[found.rfind("\ncall ") + 1:], called)
    outcome = Outcome(seed, called=called, memoized=hits is not None, hit=bool(hits))
    arguments = ""  # In a trace, they are on the line before each result.
    for plain, memoized in zip_longest(expected.splitlines(), found.splitlines()):
        if plain != memoized:
            outcome.failure, outcome.details = "wrong answer", f"{arguments}\nplain:   {plain}\nmemoized:{memoized}"
            break
        arguments = plain
    return outcome


def compare(seeds: list[int], compiler: str, driver: Path, folder: Path, tracing: bool) -> list[Outcome]:
    is_cxx = units.is_cxx(seeds[0])
    tested, measuring = (name + (".cpp" if is_cxx else ".c") for name in ("tested", "measuring"))
    (folder / tested).write_text(units.tested_unit(seeds))
    (folder / measuring).write_text(units.measuring_unit(seeds))
    compile_ = [compiler, *FLAGS, *["-std=gnu++17"] * is_cxx]
    link = [*compile_, tested, "measuring.o", str(driver), "-lm", *["-lstdc++"] * is_cxx]

    no_build = f"{GENERATOR_FAULT}: the plain program does not build"
    build([*compile_, f"-I{INPUTS}", "-c", measuring], folder, no_build)
    build([*link, "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-o", "plain"], folder, no_build)
    expected = run_program("plain", seeds, folder, f"{GENERATOR_FAULT}: the plain program fails", tracing)
    build(["memoize-cc", "--all", *link, "-fsanitize=address", "-o", "memoized"], folder, "broken build")
    found = run_program("memoized", seeds, folder, "crash (outside the function)", tracing)

    statistics = folder / "statistics.json"
    tables = json.loads(statistics.read_text())["functions"] if statistics.exists() else []
    hits = {table["name"]: table["hits"] for table in tables}
    return [judge(seed, expected[seed], found[seed], hits.get(units.function_name(seed))) for seed in seeds]


def check(seeds: list[int], compiler: str, driver: Path, tracing: bool) -> list[Outcome]:
    """Compares seeds of one language. A batch that fails as a whole is halved until the seeds at fault are found."""
    try:
        with tempfile.TemporaryDirectory(prefix="numerical-") as folder:
            return compare(seeds, compiler, driver, Path(folder), tracing)
    except BatchError as error:
        if len(seeds) == 1:
            return [Outcome(seeds[0], error.failure, error.output)]
        half = len(seeds) // 2
        outcomes = check(seeds[:half], compiler, driver, tracing) + check(seeds[half:], compiler, driver, tracing)
        if not any(outcome.failure == error.failure for outcome in outcomes):
            outcomes[0].failure = f"{error.failure}, only in a batch with the seeds up to {seeds[-1]}"
            outcomes[0].details = error.output
        return outcomes
