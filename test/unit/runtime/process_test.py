"""Runs scenarios.c under each setting, and checks what the process prints and writes.

usage: process_test.py PLUGIN SCENARIOS [SCENARIOS built with a sanitizer...]
"""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

Function = dict[str, Any]

PLUGIN, PLAIN, *SANITIZED = sys.argv[1:]
FIELDS = """name signature file line calls hits misses bypassed entries bytes evictions
            t_hit_ns t_miss_ns t_store_ns t_compute_ns off unstored
            own_ns avoided_ns hits_ns misses_ns bypasses_ns recursion hits_inside lasting restored keys""".split()


def counts(function: Function) -> tuple[int, int, int]:
    return function["hits"], function["misses"], function["bypassed"]


class Process(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def launch(self, scenario: str, program: str = PLAIN, /, **environment: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([program, scenario, PLUGIN], env={"MEMOIZE_ADAPT": "0", **environment}, cwd=self.folder,
                              capture_output=True, text=True, errors="replace", timeout=120)

    def succeed(self, scenario: str, program: str = PLAIN, /, **environment: str) -> str:
        """Returns what was printed on standard error."""
        done = self.launch(scenario, program, **environment)
        self.assertEqual((done.returncode, done.stdout), (0, ""), done.stderr)
        return done.stderr

    def functions(self, scenario: str, **environment: str) -> list[Function]:
        self.assertEqual(self.succeed(scenario, MEMOIZE_STATS="stats.json", **environment), "")
        report = json.loads((self.folder / "stats.json").read_text(encoding="utf-8"))
        self.assertEqual(report["version"], 1)
        return list(report["functions"])

    def named(self, scenario: str, **environment: str) -> dict[str, Function]:
        return {function["name"]: function for function in self.functions(scenario, **environment)}

    def test_nothing_is_printed_or_written_by_default(self) -> None:
        self.assertEqual(self.succeed("basic"), "")
        self.assertEqual(self.succeed("basic", MEMOIZE_STATS="0", MEMOIZE_VERIFY="", MEMOIZE_DISABLE="0"), "")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_json_has_every_field_and_lands_in_the_starting_directory(self) -> None:
        functions = self.named("basic")
        self.assertEqual(counts(functions["paths"]), (841, 960, 0))
        self.assertEqual(counts(functions["reverse"]), (8, 2, 0))
        for function in functions.values():
            self.assertEqual(list(function), FIELDS)
            self.assertEqual(function["calls"], sum(counts(function)))
            for field in ["entries", "bytes", "t_hit_ns", "t_miss_ns", "t_store_ns", "t_compute_ns"]:
                self.assertGreater(function[field], 0, (function["name"], field))

    def test_a_new_run_replaces_the_file(self) -> None:
        self.assertEqual(len(self.functions("basic")), 4)
        self.assertEqual(self.functions("unused"), [])

    def test_names_are_escaped(self) -> None:
        [function] = self.functions("odd_name")
        self.assertEqual([function[field] for field in FIELDS[:4]],
                         ['operator""_x', "a\\b\n", "café café í\xa0\x80", 7])

    def test_the_table_goes_to_standard_error(self) -> None:
        self.assertRegex(self.succeed("basic", MEMOIZE_STATS="1"), r"calls +hits .*\npaths +1801 +841 +960 +0 +960 ")

    def test_a_file_that_cannot_be_written_costs_one_warning(self) -> None:
        for path in ["missing/stats.json", "/dev/full"]:
            self.assertRegex(self.succeed("basic", MEMOIZE_STATS=path), rf"\Amemoize: .*MEMOIZE_STATS={path}: .*\n\Z")

    def test_a_bad_value_costs_one_warning(self) -> None:
        for name in ["MEMOIZE_DISABLE", "MEMOIZE_VERIFY", "MEMOIZE_ADAPT"]:
            self.assertEqual(self.succeed("impure_general", **{name: "yes"}),
                             f"memoize: ignoring {name}=yes: expected 0 or 1\n")
        self.assertRegex(self.succeed("basic", MEMOIZE_BUDGET="lots"),
                         r"\Amemoize: ignoring MEMOIZE_BUDGET=lots: .*\n\Z")

    def test_the_budget_bounds_all_tables_together(self) -> None:
        for budget, size in [("0", 0), ("100k", 100 << 10)]:
            functions = self.functions("threads", MEMOIZE_BUDGET=budget)
            self.assertLessEqual(sum(function["bytes"] for function in functions), size)
            self.assertEqual(any(function["evictions"] for function in functions), size > 0)

    def test_threads_that_come_and_go_leak_nothing(self) -> None:
        self.assertEqual(self.succeed("many_threads"), "")

    def test_forks_are_safe_during_eviction_and_adaptation(self) -> None:
        self.assertEqual(self.succeed("forks", MEMOIZE_BUDGET="64K", MEMOIZE_ADAPT="1"), "")

    def test_a_child_does_not_wait_for_a_thread_that_it_does_not_have(self) -> None:
        self.assertEqual(self.succeed("fork_in_flight"), "")

    def test_disable_bypasses_every_call(self) -> None:
        for function in self.functions("threads", MEMOIZE_DISABLE="1"):
            self.assertEqual((counts(function), function["entries"]), ((0, 0, 90000), 0))

    def test_verify_passes_pure_functions_in_linear_time(self) -> None:
        functions = self.named("basic", MEMOIZE_VERIFY="1")
        self.assertEqual(functions["paths"]["misses"], 960)
        self.assertEqual(functions["paths"]["hits"], 3 * 841)
        self.assertEqual(counts(functions["parse"]), (8, 2, 0))

    def test_verify_names_an_impure_function_even_after_a_longjmp(self) -> None:
        for scenario, name in [("impure_small", "'small_tick' (tick.c:11)"), ("impure_general", "'general_tick'")]:
            done = self.launch(scenario, MEMOIZE_VERIFY="1")
            self.assertEqual(done.returncode, -6)
            self.assertIn(name, done.stderr)

    def test_calls_before_and_after_main_are_counted(self) -> None:
        self.assertEqual([counts(f) for f in self.functions("unused", CALL_OUTSIDE_MAIN="1")], [(1, 1, 0)] * 2)

    def test_ended_threads_are_counted(self) -> None:
        self.assertEqual([(f["calls"], f["entries"]) for f in self.functions("threads")], [(90000, 5000)] * 2)

    def test_a_forked_child_keeps_the_entries_and_counts_from_zero(self) -> None:
        self.succeed("forks", MEMOIZE_STATS="%p.%%.json")
        reports = [json.loads(path.read_text())["functions"] for path in self.folder.glob("*.%.json")]
        self.assertEqual(len(reports), 21)
        self.assertEqual([[counts(f) for f in report] for report in reports].count([(1, 99, 0)] * 2), 20)

    def test_unloaded_libraries_add_to_the_same_report(self) -> None:
        names = [function["name"] for function in self.functions("plugins")]
        self.assertEqual(names, ["reverse", "paths", "reverse", "paths", "answer"])

    def test_recursion_fits_the_stack(self) -> None:
        self.assertEqual(counts(self.named("deep")["depth"]), (0, 100001, 0))

    def test_longjmp_leaks_nothing(self) -> None:
        self.assertEqual(self.succeed("jumps"), "")

    def test_sanitizers_accept_the_ordinary_library(self) -> None:
        for program in SANITIZED:
            for scenario in ["basic", "threads", "plugins"]:
                for environment in [{"MEMOIZE_VERIFY": "0"}, {"MEMOIZE_VERIFY": "1", "MEMOIZE_STATS": "stats.json"}]:
                    with self.subTest(program=program, scenario=scenario, **environment):
                        self.assertEqual(self.succeed(scenario, program, **environment), "")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
