"""memoize report, on statistics whose answers are known."""

import contextlib
import json
import os
import pty
import subprocess
import unittest
from typing import Any

from command import MEMOIZE, CommandTest

HOSTILE = "operator< <img src=x onerror=\"document.body.id='owned'\"></svg>&amp;\x1b[31m"
SKETCH = "1" * 100 + "0" * 412


def function(name: str = "f", **fields: object) -> dict[str, object]:
    return {"name": name, "file": "a.c", "line": 1, "hits": 900, "misses": 100, "t_hit_ns": 10, "t_miss_ns": 20,
            "t_store_ns": 80, "t_compute_ns": 1e5, **fields}


class Report(CommandTest):
    def statistics(self, *functions: object, name: str = "s.json") -> str:
        return self.write(name, json.dumps({"version": 1, "functions": functions}))

    def assess(self, *options: object, **fields: Any) -> Any:
        return self.result("report", self.statistics(function(**fields)), *options)["functions"][0]

    def test_binomial_pricing_of_the_thesis(self) -> None:
        row = self.assess("--watts", 62.83, hits=2477579, misses=22711, t_miss_ns=87420, t_compute_ns=2272200,
                          t_store_ns=15140, t_hit_ns=130540)
        self.assertEqual([round(100 * row[name], 2) for name in ("alpha", "alpha_break_even")], [99.09, 4.57])
        self.assertEqual(round(row["saved_joules"] / 1000), 333)

    def test_co2_follows_the_grid(self) -> None:
        row = self.assess("--watts", 100, "--grid", 360)
        self.assertAlmostEqual(row["saved_seconds"], (900 * (1e5 - 10) - 100 * 100) / 1e9)
        self.assertAlmostEqual(row["saved_co2_grams"], row["saved_seconds"] / 100)

    def test_a_cold_start_is_not_credited_to_every_hit(self) -> None:
        kinds: list[dict[str, object]] = [{"recursion": "chain"}, {"hits_inside": True}]
        for kind in kinds:
            row = self.assess(hits=10**7, misses=2, own_ns=4e4, avoided_ns=2e11, hits_ns=1e8, misses_ns=200, **kind)
            self.assertEqual(row["verdict"], "time it")
            self.assertLess(row["saved_seconds"], 0)

    def test_a_function_that_saves_has_a_break_even_below_its_alpha(self) -> None:
        row = self.assess(t_hit_ns=800, t_compute_ns=100, own_ns=1e4, avoided_ns=9e4, hits_ns=9e3, misses_ns=1e4,
                          bypasses_ns=0)
        self.assertGreater(row["saved_seconds"], 0)
        self.assertLess(row["alpha_break_even"], row["alpha"])

    def test_verdicts(self) -> None:
        cases: list[tuple[str, dict[str, object]]] = [
            ("keep", {}), ("remove", {"t_compute_ns": 5}), ("remove", {"hits": 0}),
            ("remove", {"off": True, "bypassed": 10**6, "t_compute_ns": 12}),
            ("remove", {"hits": 10**7, "t_compute_ns": 40, "keys": SKETCH}),
            ("give it more memory", {"misses": 900, "evictions": 800, "entries": 100}),
            ("persist", {"hits": 0, "t_compute_ns": 1e9}), ("keep", {"hits": 0, "t_compute_ns": 1e9, "lasting": True})]
        for verdict, fields in cases:
            self.assertEqual(self.assess(**fields)["verdict"], verdict, fields)

    def test_saving_of_a_recursion_is_a_bound(self) -> None:
        self.assertFalse(self.assess()["saved_is_lower_bound"])
        self.assertTrue(self.assess(recursion="tree")["saved_is_lower_bound"])
        self.assertIn(">= ", self.text("report", "s.json"))

    def test_processes_are_merged_and_overloads_are_not(self) -> None:
        files = [self.statistics(function(), function(line=9), name="1.json"),
                 self.statistics(function(hits=100, misses=300, t_compute_ns=2e5), name="2.json")]
        merged, overload = self.result("report", *files)["functions"]
        self.assertEqual([merged[name] for name in ("calls", "hits", "t_compute_ns", "processes")],
                         [1400, 1000, 1.75e5, 2])
        self.assertEqual(overload["calls"], 1000)
        apart = sum(self.result("report", file)["saved_seconds"] for file in files)
        self.assertAlmostEqual(merged["saved_seconds"] + overload["saved_seconds"], apart)

    def test_terminal_output_fits_and_has_no_control_characters(self) -> None:
        text = self.text("report", self.statistics(function("n" * 300, hits=2**52), function(HOSTILE, hits=0)))
        self.assertLessEqual(max(map(len, text.splitlines())), 100)
        self.assertNotIn("\x1b", text)
        self.assertIn("operator<", text)

    def test_colour_only_without_no_color(self) -> None:
        for settings, is_coloured in (({"TERM": "xterm"}, True), ({"TERM": "xterm", "NO_COLOR": "1"}, False)):
            ours, theirs = pty.openpty()
            subprocess.run([MEMOIZE, "report", self.statistics(function())], cwd=self.folder, stdout=theirs,
                           env=settings, check=True)
            os.close(theirs)
            shown = b""
            # A terminal hands its output over in pieces, and Linux ends it with an error.
            with contextlib.suppress(OSError):
                while piece := os.read(ours, 4096):
                    shown += piece
            os.close(ours)
            self.assertIn(b"Estimates", shown)
            self.assertEqual(b"\x1b[" in shown, is_coloured)

    def test_page_ranks_functions_and_keeps_names_as_text(self) -> None:
        self.text("report", self.statistics(function(HOSTILE, hits=10), function("winner")), "--html", "page.html")
        self.assertNotRegex((self.folder / "page.html").read_text(), r"<script|<link|href=|url\(|@import")
        page = self.browse("page.html")
        self.assertLess(page.index("winner"), page.index("operator&lt; &lt;img"))
        self.assertIn("&amp;amp;", page)
        self.assertNotIn('id="owned"', page)

    def test_bad_files_name_the_cause(self) -> None:
        whole = json.dumps({"version": 1, "functions": [function()]})
        for cause, content in (("is empty", ""), ("is cut off", whole[:-20]), ("not a statistics file", "a,b\n"),
                               ("has version 2", whole.replace('"version": 1', '"version": 2')),
                               ("'hits' is not a whole number", whole.replace("900", "-1")),
                               ("'misses' is missing", whole.replace("misses", "x")),
                               ("not valid JSON", whole + "x")):
            self.refuses(cause, "report", self.write("bad.json", content))
        self.refuses("absent.json", "report", "absent.json")

    def test_huge_files_are_refused_with_their_limit(self) -> None:
        start = '{"version":1,"functions":['
        for cause, content in (("limit of 32", start + "[" * 10**6), ("limit of 32", '{"a":' * 10**6),
                               ("limit of 32", start + '["]\\"]",' * 10**5),
                               ("limit of 65,536", start + '{"a":1},' * 10**6 + "{}]}"),
                               ("limit of 2^22", start + "0," * 2**23 + "0]}"),
                               ("limit of 1 MB", start + json.dumps(function("n" * (2**20 + 1))) + "]}")):
            self.refuses(cause, "report", self.write("huge.json", content))
        os.truncate(self.folder / "huge.json", 2**32)
        self.refuses("limit of 256 MB", "report", "huge.json")
        self.refuses("limit of 2^53", "report", self.statistics(*[function(hits=2**52)] * 4096))

    def test_files_at_the_limits_are_read(self) -> None:
        self.assertEqual(len(self.assess(name="n" * 2**20)["name"]), 2**20)
        [merged] = self.result("report", self.statistics(*[function()] * 2**16))["functions"]
        self.assertEqual(merged["calls"], 1000 * 2**16)

    def test_page_never_replaces_an_input(self) -> None:
        self.refuses("s.json", "report", self.statistics(function()), "--html", "./s.json", status=2)


if __name__ == "__main__":
    unittest.main()
