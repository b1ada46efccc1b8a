"""profiling.py BIN: what statistics cost, and how the report and the marks that follow from it compare with the clock."""

import re
import shutil
import statistics
import tempfile
from pathlib import Path

from finance import DEAR
from measure import ALIGNED, BIN, EXAMPLES, hit_times, memoize, run, show

ARGUMENTS = {"option_pricing.cpp": 4000, "implied_volatility.cpp": 6000, "financial_functions.cpp": 60000,
             "reactor.c": 1500}


def measure_saving(folder: Path, name: str) -> None:
    build = ["g++" if name.endswith(".cpp") else "gcc", "-O2", "-w", *ALIGNED, EXAMPLES / name, "-lm", "-o"]
    run(*build, folder / "plain")
    run(BIN / "memoize-cc", *(["--all"] if name == "reactor.c" else []), *build, folder / "memoized")
    errors = []
    for _ in range(5):
        plain = run(folder / "plain", ARGUMENTS[name]).seconds
        memoized = run(folder / "memoized", ARGUMENTS[name], MEMOIZE_STATS=folder / "s.json").seconds
        errors.append(memoize("report", folder / "s.json")["saved_seconds"] / (plain - memoized) - 1)
    show(f"{name}: error of the reported saving ({min(errors):+.2f} to {max(errors):+.2f})",
         abs(statistics.median(errors)), at_most=0.15)


def pick_financial_functions(folder: Path) -> None:
    for header in EXAMPLES.glob("*.h"):
        shutil.copy(header, folder)
    source = folder / "unmarked.cpp"
    source.write_text((EXAMPLES / "financial_functions.cpp").read_text().replace("[[memoize]] ", ""))
    run(BIN / "memoize-cc", "--all", "g++", "-O2", source, "-o", folder / "all")
    run(folder / "all", 200000, MEMOIZE_STATS=folder / "s.json")
    picked = set(re.findall(r"marking (\S+)", run(BIN / "memoize-rewrite", "--apply", folder / "s.json", source).errors))
    print(f"marked of the financial functions: {', '.join(sorted(picked))}: {'met' if picked == set(DEAR) else 'MISSED'}")


def main(folder: Path) -> None:
    plain, counted = hit_times(folder, 20_000_000, MEMOIZE_STATS=folder / "s.json")
    show(f"inline hit with statistics over one without ({plain:.1f} ns)", counted / plain, at_most=1.1)
    for name in ARGUMENTS:
        measure_saving(folder, name)
    pick_financial_functions(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
