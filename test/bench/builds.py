"""builds.py BIN [PART...]: measures what the commands in the directory BIN add to a build, as ratios within one run."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GOOGLETEST = Path("/usr/src/googletest/googletest")
REWRITE, LAUNCHER = (Path(sys.argv[1]).resolve() / name for name in ("memoize-rewrite", "memoize-cc"))
Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float


def measure(command: Command, folder: Path) -> Cost:
    start = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            errors.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode(errors='replace')}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def best_of(rounds: int, commands: list[Command], folder: Path) -> list[float]:
    """The commands take turns, so that a slow moment does not hit only one of them."""
    times = [[measure(command, folder).seconds for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*times)]


def report(what: str, value: float, limit: float, detail: str) -> None:
    print(f"{what:<58} {value:6.2f}  <= {limit:5.2f}  {'met' if value <= limit else 'MISSED':<6}  {detail}", flush=True)


def ratio(what: str, ours: float, peer: float, limit: float, unit: str = "s") -> None:
    report(what, ours / peer, limit, f"{ours:.3g} / {peer:.3g} {unit}")


def one_file(folder: Path) -> None:
    for name in ("docs/examples/edit_distance.c", "docs/examples/option_pricing.cpp",
                 "test/lit/effects/standard-library.cpp", "test/lit/effects/eigen.cpp"):
        source = ROOT / name
        flags: Command = ["-w", "-isystem/usr/include/eigen3", "-std=c17" if source.suffix == ".c" else "-std=c++20"]
        ours, peer = best_of(3, [[REWRITE, "--diff", source, "--", *flags],
                                 ["clang-19", "-fsyntax-only", source, *flags]], folder)
        ratio(f"rewrite {source.name} / clang -fsyntax-only", ours, peer, 1.5)


def call_graph(folder: Path) -> None:
    commands: list[Command] = []
    for size in (10_000, 1_000):
        lines = [f"double f{i}(double x, const double* p);" for i in range(size)]
        # Each calls the next and an earlier one, which makes one large cycle.
        lines += [f"double f{i}(double x, const double* p) {{ return x < *p ? x : "
                  f"f{(i + 1) % size}(x / 2, p) + f{i * 7 // 13}(x / 3, p); }}" for i in range(size)]
        (folder / f"graph{size}.c").write_text("\n".join(lines))
        commands.append([REWRITE, "--all", "--diff", f"graph{size}.c"])
    large, small = best_of(3, commands, folder)
    ratio("--all on 10,000 functions / on 1,000", large, small, 12)


def header(folder: Path) -> None:
    for name, suffix, compiler in (("memoize.h", "c", "gcc"), ("memoize.hpp", "cpp", "g++")):
        (folder / f"with.{suffix}").write_text(f"#include <memoize/{name}>\nint x;\n")
        (folder / f"without.{suffix}").write_text("int x;\n")
        ours, peer = best_of(5, [[compiler, "-O2", "-c", f"-I{ROOT}/runtime/include", f"{stem}.{suffix}"]
                                 for stem in ("with", "without")], folder)
        report(f"seconds that <memoize/{name}> adds to a file", ours - peer, 0.15, compiler)


def launcher(folder: Path) -> None:
    sources = [path for path in sorted(GOOGLETEST.glob("src/*.cc")) if path.name != "gtest-all.cc"]
    totals = [0.0, 0.0]
    for source in sources:
        plain: Command = ["g++", "-O2", f"-I{GOOGLETEST}", f"-I{GOOGLETEST}/include", "-c", source]
        totals = [sum(pair) for pair in zip(totals, best_of(2, [[LAUNCHER, *plain], plain], folder))]
    ratio(f"googletest, {len(sources)} files, through the launcher / plain", totals[0], totals[1], 1.1)


def write_project(folder: Path, size: int) -> None:
    """Each file has a marked function that calls into the next file, and into the last."""
    folder.mkdir()
    for i in range(size):
        calls = f"f{i + 1}(x / 2) + f{size - 1}(x)" if i + 1 < size else "x"
        (folder / f"f{i}.c").write_text(f"#include <math.h>\ndouble f{i + 1}(double), f{size - 1}(double);\n"
                                        f"#pragma memoize\ndouble f{i}(double x) {{ return sin({calls}); }}\n")
    entries = [{"directory": ".", "file": f"f{i}.c", "command": f"gcc -c f{i}.c"} for i in range(size)]
    (folder / "compile_commands.json").write_text(json.dumps(entries))


def whole_project(folder: Path) -> None:
    whole: Command = [REWRITE, "-p", ".", "-o", "out"]
    costs = []
    for size in (100, 1000):
        write_project(folder / str(size), size)
        costs.append(measure(whole, folder / str(size)))
    small, large = costs
    ratio("time for 1,000 files / for 100", large.seconds, small.seconds, 12)
    ratio("memory for 1,000 files / for 100", large.megabytes, small.megabytes, 12, "MB")

    project = folder / "1000"
    one: Command = [LAUNCHER, "-p", ".", "gcc", "-MD", "-c", "f0.c"]
    first = measure(one, project)
    edited = project / "f500.c"
    edited.write_text(edited.read_text().replace("sin", "cos"))
    ratio("compiling a caller after one edit / the first time", measure(one, project).seconds, first.seconds, 0.2)
    measure(whole, project)
    edited.write_text(edited.read_text().replace("cos", "tan"))
    ratio("1,000 files after one edit / the first time", measure(whole, project).seconds, large.seconds, 0.2)


INTERPRETER_HEADER = """#include <stdio.h>
#include <stdlib.h>
typedef struct Object Object;
typedef struct Table { Object *keys, *values; struct Table* meta; int size; } Table;
struct Object { Object *next, *gray; Table* table; double number; int tag; };
typedef struct State { Object *top, *all, *gray; Table* globals; struct State* parent; int depth; } State;
"""


def write_interpreter(folder: Path, files: int, per_file: int) -> list[str]:
    """One cycle of functions through all the files. They relink a shared heap, and one in each file prints."""
    size = files * per_file
    declarations = "".join(f"Object* f{i}(State* s, Object* o);\n" for i in range(size))
    (folder / "state.h").write_text(INTERPRETER_HEADER + declarations)
    links = ("s->top", "o->next", "s->gray", "o->table->values", "s->parent->all", "s->globals->meta->keys", "o->gray")

    def function(i: int) -> str:
        first, second, third = (links[(i + step) % len(links)] for step in (0, 2, 3))
        report_error = '  if (s->depth > 200) fprintf(stderr, "overflow\\n");\n' if i % per_file == 0 else ""
        return (f"Object* f{i}(State* s, Object* o) {{\n{report_error}"
                f"  for (int k = 0; k < o->table->size; ++k) o->number += o->table->values[k].number * {i};\n"
                f"  if (o->tag == {i % 9}) return {first};\n"
                "  Object* made = calloc(1, sizeof *made);\n"
                f"  made->next = {second};\n"
                f"  {second} = made;\n"
                f"  {third} = f{(i + 1) % size}(s, {first});\n"
                f"  return f{(i * 37 + 11) % size}(s, made);\n}}\n")

    names = [f"part{file}.c" for file in range(files)]
    for file, name in enumerate(names):
        functions = map(function, range(file * per_file, (file + 1) * per_file))
        (folder / name).write_text('#include "state.h"\n' + "".join(functions))
    return names


def interpreter(folder: Path) -> None:
    names = write_interpreter(folder, 30, 30)
    build = measure(["gcc", "-O2", "-c", *names], folder)
    ours = measure([REWRITE, "--all", "--json", *names], folder)
    ratio("--all on a cycle with effects in 30 files / its build", ours.cpu_seconds, build.cpu_seconds, 2, "s of CPU")


def main() -> None:
    parts = (one_file, call_graph, interpreter, header, launcher, whole_project)
    for part in parts:
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))


if __name__ == "__main__":
    main()
