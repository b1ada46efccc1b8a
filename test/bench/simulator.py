"""simulator.py BIN BASELINE: the cost of a trace, the speed and memory of curves, and PLFU against LFU."""

import itertools
import random
import sys
import tempfile
from pathlib import Path

from measure import BIN, hit_times, memoize, run, show

LENGTH, KEYS = 1 << 23, 1 << 17
VIDEOS, WEEKS = 5000, 20

# Linux counts what the parent had in a child's peak, so this small parent stands between.
PEAK = """import os, sys
pid = os.posix_spawn(sys.argv[1], sys.argv[1:], {})
print(os.wait4(pid, 0)[2].ru_maxrss, file=sys.stderr)"""


def measure_curves(folder: Path) -> None:
    trace, longer = folder / "trace.txt", folder / "longer.txt"
    text = "".join(random.Random(1).choices([f"{key}\n" for key in range(KEYS)], k=LENGTH)).encode()
    trace.write_bytes(text)
    curve: list[object] = [BIN / "memoize", "sim", "--curve", "-j"]
    rounds = [(run(*curve, 1, trace).seconds, run(*curve, 2, trace).seconds) for _ in range(7)]
    one, two = min(pair[0] for pair in rounds), min(pair[1] for pair in rounds)
    tree = run(sys.argv[2], trace)
    points = [{"capacity": 0, "hits": 0}, *memoize("sim", "--curve", trace)["curve"]]
    if sum(b["capacity"] * (b["hits"] - a["hits"]) for a, b in itertools.pairwise(points)) != int(tree.output):
        sys.exit("the distances differ")
    show(f"order-statistic tree ({tree.seconds:.2f} s) over one thread ({one:.3f} s)", tree.seconds / one, at_least=5)
    show(f"one thread over two ({two:.3f} s)", one / two, at_least=1.6)
    with longer.open("wb") as file:
        file.writelines([text] * 10)
    for threads in (1, 2):
        short, long = (int(run(sys.executable, "-S", "-c", PEAK, *curve, threads, path).errors)
                       for path in (trace, longer))
        show(f"memory at ten times the length over {short >> 10} MB, {threads} thread(s)", long / short, at_most=1.05)


def compare_pareto(folder: Path, changing: float) -> None:
    """Each week, this share of the videos is shuffled among their ranks."""
    chance = random.Random(1)
    ranking, requests = list(range(VIDEOS)), []
    for _ in range(WEEKS):
        places = chance.sample(range(VIDEOS), int(changing * VIDEOS))
        for place, video in zip(places, chance.sample([ranking[place] for place in places], len(places))):
            ranking[place] = video
        requests += chance.choices(ranking, [1 / (rank + 1) for rank in range(VIDEOS)], k=50_000)
    (folder / "weeks.txt").write_text("".join(f"{video}\n" for video in requests))
    for capacity in (VIDEOS // 4, VIDEOS // 2):
        lfu, plfu = memoize("sim", folder / "weeks.txt", "--policy", "lfu,plfu", "--capacity", capacity)["results"]
        show(f"fewer misses of PLFU than LFU, {changing:.0%} change a week, capacity {capacity}",
             1 - plfu["misses"] / lfu["misses"])


def main(folder: Path) -> None:
    plain, traced = hit_times(folder, 4_000_000, MEMOIZE_TRACE=folder / "trace")
    show(f"nanoseconds that a trace adds to an inline hit ({plain:.1f} ns)", traced - plain, at_most=30)
    measure_curves(folder)
    for changing in (0, 0.2, 1):
        compare_pareto(folder, changing)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
