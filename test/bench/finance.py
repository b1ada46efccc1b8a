"""finance.py BIN: times each function of the financial example, plain and through the memoize-cc in BIN."""

import json
import sys
import tempfile
from pathlib import Path

from measure import ALIGNED, BIN, EXAMPLES, run

CHEAP = dict.fromkeys(["return_on_investment", "future_value", "present_value", "net_present_value"], 50_000_000)
DEAR = {"bond_duration": 2_000_000, "bond_convexity": 2_000_000, "xirr": 200_000, "binomial_price": 200_000,
        "implied_volatility": 50_000}


def timed(program: Path, name: str, requests: int) -> tuple[float, str]:
    """The nanoseconds for each request, and the output."""
    done = run(program, requests, name, MEMOIZE_STATS=program.with_suffix(".json"))
    return done.seconds * 1e9 / requests, done.output


def measure(folder: Path) -> None:
    plain, memoized = folder / "plain", folder / "memoized"
    build = ["g++", "-O2", "-w", *ALIGNED, EXAMPLES / "financial_functions.cpp", "-o"]
    run(*build, plain)
    run(BIN / "memoize-cc", *build, memoized)
    print(f"{'nanoseconds for each request':<30} {'plain':>9} {'memoized':>9} {'speed-up':>9} {'bypassed':>9}")
    for name, requests in {**CHEAP, **DEAR}.items():
        rounds = [[timed(program, name, requests) for program in (plain, memoized)] for _ in range(3)]
        (before, expected), (after, output) = (min(runs) for runs in zip(*rounds))
        if output != expected:
            sys.exit(f"{name}: the outputs differ")
        [table] = json.loads(memoized.with_suffix(".json").read_text())["functions"]
        bypassed = table["bypassed"] / table["calls"]
        met = bypassed > 0.9 if name in CHEAP else after < before
        print(f"{name:<30} {before:9.1f} {after:9.1f} {before / after:9.2f} {bypassed:9.1%}  "
              f"{'turns off' if name in CHEAP else 'wins':<9}  {'met' if met else 'MISSED'}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(Path(temporary))
