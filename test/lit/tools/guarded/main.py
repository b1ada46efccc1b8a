"""Compares random programs with rare effects and private state, built plainly and with `memoize-cc --all`.

A seed gives one function in C or C++, its callees in two sources and a header, and a sequence of calls and changes to
its settings. The seed also decides the optimization level, and whether the program is built in one command, file by
file, or with its callees compiled plainly.
"""

import shlex
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

import harness
import oracle
import sources


def report(outcome: oracle.Outcome, compiler: str) -> None:
    seed, recipe, command = outcome.seed, oracle.Recipe.of(outcome.seed), f"python3 {shlex.quote(sys.argv[0])}"
    print(f"seed {seed} with {compiler} {recipe.level}, built {recipe.way}: {outcome.failure}\n{outcome.details}")
    print(f"  print it: {command} --print {seed}")
    print(f"  run it:   {command} {shlex.quote(compiler)} {seed} {seed}", flush=True)


def main() -> None:
    if len(sys.argv) == 3 and sys.argv[1] == "--print" and sys.argv[2].isdigit():
        for name, text in sources.files([int(sys.argv[2])]).items():
            print(f"//--- {name}\n{text}")
        return
    arguments = harness.parse_arguments(__doc__)
    compilers = arguments.compilers
    batches = defaultdict[oracle.Recipe, list[int]](list)
    for seed in range(arguments.first, arguments.last + 1):
        batches[oracle.Recipe.of(seed)].append(seed)
    counts = Counter[str]()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        jobs = []
        for recipe, seeds in batches.items():
            # The turns shift between rounds, so that each compiler meets each language, way and level.
            compiler = compilers[(recipe.kind // 2 + recipe.round // 2) % len(compilers)]
            jobs.append((compiler, pool.submit(oracle.check, seeds, compiler)))
        for compiler, job in jobs:
            for outcome in job.result():
                counts.update(seeds=1, memoized=int(outcome.memoized), with_hits=int(outcome.hit),
                              with_unstored=int(outcome.unstored), failed=int(bool(outcome.failure)))
                if outcome.failure:
                    report(outcome, compiler)
    harness.finish(counts, arguments.min_hit)


if __name__ == "__main__":
    main()
