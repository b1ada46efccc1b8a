"""same.py GCC CLANG ARGUMENTS...: checks that a program behaves alike plain and memoized, under both compilers.

It runs the memoized program with and without MEMOIZE_VERIFY, then prints "NAME hits=N misses=N bypassed=N unstored=N"
for each function, summed over its tables and sorted by name. Both compilers must give the same counts.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"]


def output_of(program: Path, **settings: str) -> bytes:
    return subprocess.run([program], check=True, stdout=subprocess.PIPE, env={**os.environ, **settings}).stdout


def counts_in(statistics: Path) -> list[str]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for table in json.loads(statistics.read_text())["functions"]:
        totals[table["name"]].update({field: table[field] for field in ("hits", "misses", "bypassed", "unstored")})
    line = "{} hits={hits} misses={misses} bypassed={bypassed} unstored={unstored}"
    return [line.format(name, **totals[name]) for name in sorted(totals)]


def check(compiler: str, arguments: list[str], folder: Path) -> list[str]:
    plain, memoized, statistics = folder / "plain", folder / "memoized", folder / "statistics.json"
    subprocess.run([compiler, "-O1", "-w", *arguments, "-o", plain], check=True)
    subprocess.run(["memoize-cc", compiler, "-O1", *STRICT, *arguments, "-o", memoized], check=True)
    expected = output_of(plain)
    for settings in ({"MEMOIZE_VERIFY": "1"}, {"MEMOIZE_STATS": str(statistics)}):
        if (actual := output_of(memoized, **settings)) != expected:
            sys.exit(f"{compiler}: the plain program printed\n{expected!r}\nand the memoized one\n{actual!r}")
    return counts_in(statistics)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, second = (check(compiler, sys.argv[3:], Path(folder)) for compiler in sys.argv[1:3])
    if first != second:
        sys.exit(f"the counts differ between the compilers:\n{first}\n{second}")
    print("\n".join(first))


if __name__ == "__main__":
    main()
