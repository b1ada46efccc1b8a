"""Builds a batch of seeds plainly and with `memoize-cc --all`, runs both programs, and compares them seed by seed."""

import json
import random
import re
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import sources
from harness import BatchError, build, execute
from program import CALLEES, CALLER, DRIVER, function_name, has_counter, is_cxx

BATCH_SIZE = 50
TOGETHER, SEPARATELY, PARTLY = WAYS = ("in one command", "file by file", "with plain callees")
KINDS = 2 * len(WAYS)  # There are two languages.
GENERATOR_FAULT = "fault of the generator"


@dataclass(frozen=True)
class Recipe:
    """Says how a seed is built. That depends on the seed only, so a seed fails alone as it did in its batch."""

    round: int
    kind: int

    @staticmethod
    def of(seed: int) -> "Recipe":
        return Recipe(seed // (KINDS * BATCH_SIZE), seed % KINDS)

    @property
    def way(self) -> str:
        return WAYS[self.kind % len(WAYS)]

    @property
    def level(self) -> str:
        return ("-O0", "-O2")[(self.kind // len(WAYS) + self.round) % 2]


@dataclass
class Outcome:
    seed: int
    failure: str = ""
    details: str = ""
    memoized: bool = False
    hit: bool = False
    unstored: bool = False


def build_both(seed: int, compiler: str, folder: Path) -> None:
    """Builds the programs `plain` and `memoized` from the files in `folder`, by the recipe of `seed`."""
    recipe = Recipe.of(seed)
    names = [sources.file_name(file, seed) for file in (CALLEES, CALLER, DRIVER)]
    compile_, libraries = [compiler, recipe.level, "-w", *["-std=gnu++17"] * is_cxx(seed)], ["-lstdc++"] * is_cxx(seed)
    build([*compile_, *names, *libraries, "-o", "plain"], folder, f"{GENERATOR_FAULT}: the plain build fails")
    if recipe.way == TOGETHER:
        build(["memoize-cc", "--all", *compile_, *names, *libraries, "-o", "memoized"], folder, "broken build")
        return
    commands = {name: [*compile_, "-c", name, "-o", f"{name}.o"] for name in names}
    database = [{"directory": str(folder), "file": name, "arguments": commands[name]} for name in names]
    (folder / "compile_commands.json").write_text(json.dumps(database))
    launcher = ["memoize-cc", "-p", ".", "--all"]
    for name in random.Random(recipe.round * KINDS + recipe.kind).sample(names, len(names)):
        is_plain = recipe.way == PARTLY and name == names[0]
        build(([] if is_plain else launcher) + commands[name], folder, "broken build")
    objects = [f"{name}.o" for name in names]
    build([*launcher, compiler, *objects, *libraries, "-o", "memoized"], folder, "broken link")


def run_program(name: str, seeds: list[int], folder: Path, settings: dict[str, str]) -> dict[int, str]:
    """Returns what the program printed for each seed. If it dies or hangs, it is run again from the next seed."""
    outputs: dict[int, str] = {}
    while len(outputs) < len(seeds):
        done = execute(["timeout", "60", f"./{name}", str(len(outputs))], folder, {"MEMOIZE_ADAPT": "0"} | settings)
        parts = re.split(r"^seed (\d+)\n", done.stdout, flags=re.M)
        if len(parts) == 1:
            raise BatchError(f"the {name} program does not start", done.stdout)
        parts[-1] += f"died with status {done.returncode}\n" * (done.returncode != 0)
        outputs |= {int(seed): text for seed, text in zip(parts[1::2], parts[2::2])}
    return outputs


def difference(expected: str, found: str) -> str:
    """Describes the first line that differs, if there is one."""
    step, action = 0, ""
    for plain, memoized in zip_longest(expected.splitlines(), found.splitlines()):
        if plain != memoized:
            return f"  step {step}, {action}\n  plain:    {plain}\n  memoized: {memoized}"
        if plain.startswith("action "):
            step, action = step + 1, plain
    return ""


def compare(seeds: list[int], compiler: str, folder: Path) -> list[Outcome]:
    for name, text in sources.files(seeds).items():
        (folder / name).write_text(text)
    build_both(seeds[0], compiler, folder)
    expected = run_program("plain", seeds, folder, {})
    runs = {"wrong answer": run_program("memoized", seeds, folder, {"MEMOIZE_STATS": "statistics.json"}),
            "wrong answer under MEMOIZE_VERIFY": run_program("memoized", seeds, folder, {"MEMOIZE_VERIFY": "1"})}
    statistics = folder / "statistics.json"
    tables = {t["name"]: t for t in json.loads(statistics.read_text())["functions"]} if statistics.exists() else {}
    outcomes = []
    for seed in seeds:
        table = tables.get(function_name(seed), {})
        counts_for_floor = not (has_counter(seed) and Recipe.of(seed).way == PARTLY)
        outcome = Outcome(seed, memoized=bool(table), hit=bool(table.get("hits")) and counts_for_floor,
                          unstored=bool(table.get("unstored")))
        if "died with status" in expected[seed]:
            outcome.failure = f"{GENERATOR_FAULT}: the plain program dies"
        for failure, found in runs.items():
            if not outcome.failure and (details := difference(expected[seed], found[seed])):
                outcome.failure, outcome.details = failure, details
        outcomes.append(outcome)
    return outcomes


def check(seeds: list[int], compiler: str) -> list[Outcome]:
    """Compares seeds of one recipe. If the batch fails as a whole, the seeds at fault are sought.

    A seed that an error names is tried alone. Otherwise the batch is halved.
    """
    try:
        with tempfile.TemporaryDirectory(prefix="guarded-") as folder:
            return compare(seeds, compiler, Path(folder))
    except BatchError as error:
        if len(seeds) == 1:
            return [Outcome(seeds[0], error.failure, error.output)]
        named = {int(seed) for seed in re.findall(r"[a-zA-Z]\d*_(\d+)\b", error.output)}
        groups = [[seed] for seed in seeds if seed in named] or [seeds[:len(seeds) // 2]]
        groups.append([seed for seed in seeds if not any(seed in group for group in groups)])
        outcomes = [outcome for group in groups if group for outcome in check(group, compiler)]
        if not any(outcome.failure.startswith(error.failure) for outcome in outcomes):
            outcomes[0].failure = f"{error.failure}, only in a batch with the seeds up to {seeds[-1]}"
            outcomes[0].details = error.output
        return outcomes
