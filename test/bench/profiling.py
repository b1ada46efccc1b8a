"""profiling.py BIN: what statistics cost, and whether the report and the marks agree with the clock."""

import re
import shutil
import tempfile
from pathlib import Path
from statistics import median

from finance import CHEAP, DEAR
from measure import ALIGNED, BIN, EXAMPLES, hit_times, memoize, run, show

ARGUMENTS = {"option_pricing.cpp": 2000, "implied_volatility.cpp": 3000, "financial_functions.cpp": 20000,
             "reactor.c": 500}


def measure_saving(folder: Path, name: str) -> None:
    build = ["g++" if name.endswith(".cpp") else "gcc", "-O2", "-w", *ALIGNED, EXAMPLES / name, "-lm", "-o"]
    run(*build, folder / "plain")
    run(BIN / "memoize-cc", *(["--all"] if name == "reactor.c" else []), *build, folder / "memoized")
    plain, memoized, reported = [], [], []
    for _ in range(9):
        plain.append(run(folder / "plain", ARGUMENTS[name]).seconds)
        memoized.append(run(folder / "memoized", ARGUMENTS[name], MEMOIZE_STATS=folder / "s.json").seconds)
        reported.append(memoize("report", folder / "s.json")["saved_seconds"])
    # Each is a median, since the machine's speed changes between one run and the next.
    measured = median(plain) - median(memoized)
    show(f"{name}: error of the report, {median(reported):.2f} s against {measured:.2f} s",
         abs(median(reported) / measured - 1), at_most=0.15)


def pick_financial_functions(folder: Path) -> None:
    for header in EXAMPLES.glob("*.h"):
        shutil.copy(header, folder)
    source = folder / "unmarked.cpp"
    source.write_text((EXAMPLES / "financial_functions.cpp").read_text().replace("[[memoize]] ", ""))
    run(BIN / "memoize-cc", "--all", "g++", "-O2", source, "-o", folder / "all")
    run(folder / "all", 200000, MEMOIZE_STATS=folder / "s.json")
    said = run(BIN / "memoize-rewrite", "--apply", folder / "s.json", source).errors
    picked = set(re.findall(r"marking (\S+)", said))
    nine = picked & {*CHEAP, *DEAR}
    print(f"of the nine financial functions, marked {sorted(nine)}: {'met' if nine == set(DEAR) else 'MISSED'}")
    print(f"of their helpers, marked {sorted(picked - nine)}")


def main(folder: Path) -> None:
    plain, counted = hit_times(folder, 20_000_000, MEMOIZE_STATS=folder / "s.json")
    show(f"inline hit with statistics over one without ({plain:.1f} ns)", counted / plain, at_most=1.1)
    for name in ARGUMENTS:
        measure_saving(folder, name)
    pick_financial_functions(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
