"""Compares random numerical functions, built plainly and with `memoize-cc --all`, under AddressSanitizer.

A seed gives one function in C or C++. It is called with several sets of arguments, and again after each change to one
cell of the memory that it can reach. Every array ends with the last element that the call needs. If FIRST is LAST, a
failure is shown with the first call that went wrong.
"""

import shlex
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import harness
import oracle
import units

BATCH_SIZE = 100


def batches(first: int, last: int) -> list[list[int]]:
    """Splits the seeds into translation units, each in one language."""
    result = []
    for is_cxx in (False, True):
        seeds = [seed for seed in range(first, last + 1) if units.is_cxx(seed) == is_cxx]
        result += [seeds[start:start + BATCH_SIZE] for start in range(0, len(seeds), BATCH_SIZE)]
    return result


def report(outcome: oracle.Outcome, compiler: str, is_alone: bool) -> None:
    seed, command = outcome.seed, f"python3 {shlex.quote(sys.argv[0])}"
    print(f"seed {seed} with {compiler}: {outcome.failure}\n  print it: {command} --print {seed}")
    print(outcome.details if is_alone else f"  run it:   {command} {shlex.quote(compiler)} {seed} {seed}", flush=True)


def main() -> None:
    if len(sys.argv) == 3 and sys.argv[1] == "--print" and sys.argv[2].isdigit():
        print(units.tested_unit([int(sys.argv[2])]), end="")
        return
    arguments = harness.parse_arguments(__doc__)
    is_alone = arguments.first == arguments.last
    compilers = arguments.compilers
    counts = Counter[str]()
    with tempfile.TemporaryDirectory(prefix="numerical-") as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        driver = Path(folder) / "driver.o"
        oracle.build_driver(compilers[0], driver)
        jobs = []
        for number, seeds in enumerate(batches(arguments.first, arguments.last)):
            compiler = compilers[number % len(compilers)]
            jobs.append((compiler, pool.submit(oracle.check, seeds, compiler, driver, is_alone)))
        for compiler, job in jobs:
            for outcome in job.result():
                counts.update(seeds=1, called=int(outcome.called), memoized=int(outcome.memoized),
                              with_hits=int(outcome.hit), failed=int(bool(outcome.failure)),
                              generator_faults=int(outcome.failure.startswith(oracle.GENERATOR_FAULT)))
                if outcome.failure:
                    report(outcome, compiler, is_alone)
    harness.finish(counts, arguments.min_hit)


if __name__ == "__main__":
    main()
