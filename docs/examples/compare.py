#!/usr/bin/env python3
"""Build a program plainly and through memoize-cc, check that both print the same, and compare their times."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    output: str
    seconds: float


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def build_and_run(build: list[str], program: Path, arguments: list[str], settings: dict[str, str]) -> Run:
    subprocess.run([*build, "-o", str(program)], check=True)
    start = processor_seconds()
    output = subprocess.check_output([str(program), *arguments], text=True, env={**os.environ, **settings})
    return Run(output, processor_seconds() - start)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--launcher", default="memoize-cc", help="the memoize-cc to use")
    parser.add_argument("--compiler", help="default: gcc for a .c file, otherwise g++")
    parser.add_argument("--require", type=float, metavar="PERCENT",
                        help="fail unless the time saved is this share of what the hit rate allows")
    parser.add_argument("source", type=Path)
    parser.add_argument("arguments", nargs="*", help="for the program")
    return parser.parse_args()


def compare(options: argparse.Namespace, folder: Path) -> None:
    compiler = options.compiler or ("gcc" if options.source.suffix == ".c" else "g++")
    build = [compiler, "-O2", str(options.source)]
    statistics = folder / "statistics.json"
    plain = build_and_run([*build, "-w"], folder / "plain", options.arguments, {})
    memoized = build_and_run([options.launcher, *build], folder / "memoized", options.arguments,
                             {"MEMOIZE_STATS": str(statistics)})
    if plain.output != memoized.output:
        sys.exit(f"The outputs differ.\nPlain:\n{plain.output}Memoized:\n{memoized.output}")
    print(f"{plain.output}\nThe outputs match.")

    functions = json.loads(statistics.read_text())["functions"] if statistics.exists() else []
    calls = sum(function["calls"] for function in functions)
    if calls == 0:
        sys.exit("No memoized function was called.")
    for function in functions:
        print("{name}: {calls:,} calls, {hits:,} hits, {misses:,} misses, {bypassed:,} bypassed".format(**function))
    if plain.seconds == 0 or memoized.seconds == 0:
        sys.exit("The runs were too short to time.")
    print(f"Processor time: {plain.seconds:.3f} s plain, {memoized.seconds:.3f} s memoized. "
          f"Speed-up: {plain.seconds / memoized.seconds:.1f}x")

    if options.require is not None:
        # If all calls cost the same and a hit were free, the share of time saved would be the hit rate.
        hit_rate = sum(function["hits"] for function in functions) / calls
        saved = 1 - memoized.seconds / plain.seconds
        share = saved / hit_rate if hit_rate else 0
        print(f"Saved {saved:.2%} of the time at {hit_rate:.2%} hits: {share:.2%} of what the hit rate allows.")
        if 100 * share < options.require:
            sys.exit(f"That is less than the required {options.require:g}%.")


def main() -> None:
    options = parse_arguments()
    try:
        with tempfile.TemporaryDirectory() as folder:
            compare(options, Path(folder))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"compare.py: {error}")


if __name__ == "__main__":
    main()
