"""Measures saved and shared results on docs/examples/circuit_solver.cpp, each against a peer in the same run.

usage: lasting.py BIN_DIR
"""

import getpass
import json
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
SOLVER = HERE.parents[1] / "docs" / "examples" / "circuit_solver.cpp"
ROUNDS = int(os.environ.get("ROUNDS", "7"))
STEPS = "12"


def run(command: list[str | Path], **settings: str) -> tuple[float, float, str]:
    """The wall time, the time that the program reports, and what it prints."""
    plain = {name: value for name, value in os.environ.items() if not name.startswith("MEMOIZE_")}
    start = time.perf_counter()
    done = subprocess.run(command, env={**plain, **settings}, check=True, capture_output=True, text=True)
    return time.perf_counter() - start, float(done.stderr.split()[0]), done.stdout


def show(what: str, ratios: list[float], target: float) -> None:
    median = statistics.median(ratios)
    print(f"{what:<58} {median:6.3f} ({min(ratios):.3f} to {max(ratios):.3f})  "
          f"at most {target}: {'met' if median <= target else 'MISSED'}", flush=True)


def measure_runs(folder: Path, threads: str) -> None:
    arguments: list[str | Path] = [STEPS, STEPS, threads]
    first, second = [], []
    for _ in range(ROUNDS):
        shutil.rmtree(folder / "saved", ignore_errors=True)
        plain = run([folder / "plain", *arguments])
        saving, restoring = (run([folder / "memoized", *arguments], MEMOIZE_DIR=str(folder / "saved")) for _ in range(2))
        if not plain[2] == saving[2] == restoring[2]:
            sys.exit("the results differ")
        first.append(saving[0] / plain[0])
        second.append(restoring[1] / plain[1])
    show(f"first run over plain, nothing repeats, {threads} thread(s)", first, 1.05)
    show(f"second run over plain, time in invert, {threads} thread(s)", second, 0.1)


def measure_first_hit(folder: Path, entry_bytes: int) -> None:
    def call(megabytes: int, first: int, end: int) -> float:
        return run([folder / "first_hit", str(entry_bytes), str(first), str(end)], MEMOIZE_ADAPT="0",
                   MEMOIZE_DIR=str(folder / str(megabytes)))[1]

    counts = {megabytes: (megabytes << 20) // entry_bytes for megabytes in (100, 1024)}
    for megabytes, count in counts.items():
        call(megabytes, 0, count)
    times = [[call(megabytes, count * i // 41, count * i // 41 + 1) for megabytes, count in counts.items()] for i in range(41)]
    small = statistics.median(pair[0] for pair in times)
    show(f"first hit, 1 GB over 100 MB ({small * 1e6:.0f} us), {entry_bytes} B entries", [b / a for a, b in times], 2)
    for megabytes in counts:
        shutil.rmtree(folder / str(megabytes))


def measure_sharing(folder: Path, scheme: str) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = {"memcached": ["memcached", "-l", "127.0.0.1", "-p", str(port), "-m", "512", "-u", getpass.getuser()],
               "redis": ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]}[scheme]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=folder) as server:
        try:
            time.sleep(1)
            times = [run([folder / "memoized", "8", "8"], MEMOIZE_STORE=f"{scheme}://127.0.0.1:{port}",
                         MEMOIZE_DIR=str(folder / f"{scheme}{i}"), MEMOIZE_STATS=str(folder / f"{i}.json"))[0] for i in range(4)]
        finally:
            server.kill()
    hits = [json.loads((folder / f"{i}.json").read_text())["functions"][0]["hits"] for i in range(4)]
    print(f"{scheme}: four processes take {', '.join(f'{t:.2f}' for t in times)} s, with {hits} hits for 8 large matrices")


def main() -> None:
    launcher = Path(sys.argv[1]).resolve() / "memoize-cc"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = ["g++", "-O2", "-w", "-falign-loops=64", str(SOLVER)]  # or the place of one loop would decide
        subprocess.run([*build, "-o", folder / "plain"], check=True)
        subprocess.run([launcher, *build, "-o", folder / "memoized"], check=True)
        subprocess.run([launcher, "gcc", "-O2", HERE / "marked_first_hit.c", "-o", folder / "first_hit"], check=True)
        for threads in ("1", "2"):
            measure_runs(folder, threads)
        for entry_bytes in (256, 1 << 20):
            measure_first_hit(folder, entry_bytes)
        for scheme in ("memcached", "redis"):
            measure_sharing(folder, scheme)


if __name__ == "__main__":
    main()
