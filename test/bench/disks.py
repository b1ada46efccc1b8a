"""disks.py BIN: the comparisons of docs/disks.md, and the time that each online policy takes."""

import tempfile
from pathlib import Path

from measure import BIN, memoize, run, show

DISK = ["--energy", "disk", "--capacity", "128M"]


def generate(trace: Path, *options: object) -> Path:
    trace.write_text(run(BIN / "memoize", "sim", "--generate", *options).output)
    return trace


def compare(what: str, trace: Path, field: str, *options: object) -> None:
    first, *others = memoize("sim", trace, *DISK, *options)["results"]
    changes = "  ".join(f"{row[field]} {row['joules'] / first['joules'] - 1:+.1%}" for row in others)
    print(f"{what:<42} against {first[field]} ({first['joules'] / 1e6:.2f} MJ): {changes}", flush=True)


def measure_speed(trace: Path) -> None:
    def best(*options: object) -> float:
        return min(run(BIN / "memoize", "sim", trace, "-j", 1, *options).seconds for _ in range(3))

    plain = best("--policy", "lru", "--capacity", 32768)
    for policy in ("lru", "pa-lru", "pb-lru"):
        show(f"{policy} with disks over a plain LRU replay ({plain:.2f} s)", best(*DISK, "--policy", policy) / plain,
             at_most=10)


def main(trace: Path) -> None:
    for workload in ("exponential", "pareto"):
        for gap, writes in ((0.1, 0.2), (1, 0)):
            generate(trace, workload, "--gap", gap, "--write-ratio", writes)
            for dpm in ("threshold", "oracle"):
                what = f"{workload}, {gap} s, {writes:.0%} writes, {dpm}"
                compare(what, trace, "policy", "--dpm", dpm, "--policy", "lru,pa-lru,pb-lru,infinite")
                compare(what, trace, "policy", "--dpm", dpm, "--policy", "belady,opg")
        compare(f"{workload}, 0.25 s, all writes", generate(trace, workload, "--gap", 0.25, "--write-ratio", 1),
                "write_policy", "--policy", "lru", "--write-policy", "write-through,write-back,wbeu,wtdu")
    measure_speed(generate(trace, "exponential"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary, "trace.csv"))
