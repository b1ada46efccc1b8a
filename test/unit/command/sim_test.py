"""memoize sim: its readers, and its policies against naive ones."""

import gzip
import itertools
import json
import random
import struct
import unittest
from typing import Any

from command import CommandTest

CLEAN = "key,time,size,cost\na,0.5,10,0.25\nb b,1.5,20,0.5\na,2.5,10,0.25\nc,3.5,10,1\nb b,4.5,20,0.5\n"


def naive_hits(policy: str, keys: list[int], capacity: int) -> int:
    cache: dict[int, dict[str, Any]] = {}
    hits = 0
    for now, key in enumerate(keys):
        hits += key in cache
        if key not in cache and len(cache) == capacity:
            del cache[min((ranks[policy], held) for held, ranks in cache.items())[1]]
        old = cache.get(key, {"fifo": now, "lfu": (0,)})
        cache[key] = {"lru": now, "fifo": old["fifo"], "lfu": (old["lfu"][0] + 1, now),
                      "belady": -(keys + [key]).index(key, now + 1)}
    return hits


def random_keys(seed: int) -> list[int]:
    chance = random.Random(seed)
    count = chance.randint(2, 60)
    return chance.choices(range(count), [1 / (1 + key) ** (seed % 3) for key in range(count)], k=300)


def recorded(*blocks: tuple[int, bytes]) -> bytes:
    """A trace as MEMOIZE_TRACE writes one, but for its checksums."""
    return b"\x89MEMTRAC" + struct.pack("<II", 1, 0) + b"".join(
        struct.pack("<IIQ", kind, len(content), 0) + content for kind, content in blocks)


class Policies(CommandTest):
    def test_trace_of_the_thesis(self) -> None:
        found = self.result("sim", self.lines("t", "abbcbadcaa"), "--curve")
        self.assertEqual((found["requests"], found["distinct"]), (10, 4))
        self.assertEqual([(point["capacity"], point["hits"]) for point in found["curve"]],
                         [(1, 2), (2, 3), (3, 5), (4, 6)])

    def test_policies_match_naive_ones_and_none_beats_belady(self) -> None:
        for seed in range(20):
            keys = random_keys(seed)
            for row in self.result("sim", self.lines("t", keys), "--capacity", "1,2,7,20,100")["results"]:
                self.assertEqual(row["hits"] + row["misses"], len(keys))
                if row["policy"] in ("lru", "fifo", "lfu", "belady"):
                    self.assertEqual(row["hits"], naive_hits(row["policy"], keys, row["capacity"]), (seed, row))
                else:
                    self.assertLessEqual(row["hits"], naive_hits("belady", keys, row["capacity"]), (seed, row))

    def test_capacity_with_a_unit_counts_bytes(self) -> None:
        rows = self.result("sim", self.write("t.csv", CLEAN), "--policy", "lru", "--capacity", "5B,30B,40B")["results"]
        self.assertEqual([row["hits"] for row in rows], [0, 1, 2])
        self.refuses("has no sizes", "sim", self.lines("t", "ab"), "--capacity", "1M")

    def test_misses_cost_time_energy_and_co2(self) -> None:
        [row] = self.result("sim", self.write("t.csv", CLEAN), "--policy", "lru", "--capacity", 2, "--energy", "cpu",
                            "--watts", 40, "--grid", 3600)["results"]
        self.assertEqual((row["miss_seconds"], row["joules"]), (2.25, 90))
        self.assertAlmostEqual(row["co2_grams"], 0.09)

    def test_budget_is_the_best_of_all_divisions(self) -> None:
        for seed in range(8):
            parts = [(random_keys(3 * seed + part), cost) for part, cost in enumerate((1, 4, 2))]
            rows = [f"f{cost},{key},{cost}" for keys, cost in parts for key in keys]
            losses = [[cost * (len(keys) - (size and naive_hits("lru", keys, size))) for size in range(13)]
                      for keys, cost in parts]
            best = min(sum(loss[size] for loss, size in zip(losses, sizes))
                       for sizes in itertools.product(range(13), repeat=3) if sum(sizes) <= 12)
            advice = self.result("sim", self.lines("t.csv", ["function,key,cost", *rows]), "--budget", 12)["budget"]
            self.assertEqual(advice["miss_seconds"], best)
            self.assertLessEqual(sum(function["capacity"] for function in advice["functions"]), 12)

    def test_budget_gives_nothing_to_a_function_that_is_cheaper_than_a_hit(self) -> None:
        rows = ["function,key,cost", *["cheap,1,2e-8", "dear,1,1e-5"] * 9]
        advice = self.result("sim", self.lines("t.csv", rows), "--budget", 9)["budget"]["functions"]
        self.assertEqual([function["clauses"] for function in advice], ["", "capacity(1) policy(lru)"])

    def test_budget_takes_the_price_of_a_hit_off_each_saving(self) -> None:
        # The first spares twice as much computing, and spends most of that on its hits.
        rows = ["function,key,cost", *["often,1,2.5e-7"] * 81, *["seldom,1,1e-5"] * 2]
        advice = self.result("sim", self.lines("t.csv", rows), "--budget", 1)["budget"]["functions"]
        self.assertEqual([function["capacity"] for function in advice], [0, 1])

    def test_budget_keeps_no_room_for_results_that_are_cheaper_than_a_hit(self) -> None:
        rows = ["key,cost", *["dear,1e-3"] * 2, *[f"{key},1e-8" for key in range(5)] * 3]
        [advice] = self.result("sim", self.lines("t.csv", rows), "--budget", 9)["budget"]["functions"]
        self.assertEqual((advice["capacity"], advice["hits"]), (1, 1))

    def test_page_plots_curves_and_keeps_names_as_text(self) -> None:
        rows = [f"{name},{key}" for name in ("operator<", "<b id=x>") for key in random_keys(1)]
        self.text("sim", self.lines("t.csv", ["function,key", *rows]), "--budget", 9, "--html", "page.html")
        page = self.browse("page.html")
        self.assertRegex(page, r"(?s)<svg.*<(path|polyline)")
        self.assertIn("&lt;b id=x&gt;", page)
        self.assertNotIn('<b id="x">', page)

    def test_wrong_usage(self) -> None:
        for cause, options in (("unknown policy 'mru'", "--policy mru"), ("needs --energy disk", "--policy opg"),
                               ("not '-1'", "--capacity -1"), ("goes with --energy disk", "--dpm oracle"),
                               ("--budget needs a size", "--budget much"),
                               ("limit of 4096", "--energy disk --write-policy wbeu" + ",wtdu" * 4096)):
            self.refuses(cause, "sim", "t", *options.split(), status=2)


class Readers(CommandTest):
    def replay(self, name: str, content: str | bytes) -> Any:
        return self.result("sim", self.write(name, content), "--capacity", "2,30B", "--curve")

    def test_csv_as_people_save_it(self) -> None:
        clean = self.replay("t.csv", CLEAN)
        for variant in ("\ufeff" + CLEAN, CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"), CLEAN.rstrip(),
                        CLEAN.replace(",", ";").replace(".", ","), CLEAN.replace(",", "\t"), CLEAN.upper(),
                        CLEAN.replace("\n", "\n,,,\n\n"), "Lookups, May\n\n" + CLEAN, CLEAN.replace("b b", '"b,""b"'),
                        CLEAN.replace(",", " , ")):
            self.assertEqual(self.replay("t.csv", variant), clean, variant)
        for content in (CLEAN.encode(), CLEAN.encode("utf-16"), gzip.compress(CLEAN.encode())):
            self.assertEqual(self.replay("no-extension", content), clean)
        self.assertIn("ends with a row 'Total'", self.launch("sim", self.write("t.csv", CLEAN + "Total,9,9,9")).stderr)

    def test_bad_csv_names_the_cause_and_line(self) -> None:
        for cause, content in (("t.csv:1: expected a header", "a,b\n1,2\n"), ("t.csv:1: two columns", "key,Key\n"),
                               ("t.csv:3: the size 'x'", "key,size\na,1\nb,x\n"), (":2: the key is", "key,time\n,1\n"),
                               (":2: there are more fields", "key,time\na,1,5\n"), (":2: a quote", 'key\n"a\nb\n'),
                               (":2: the op 'seek'", "key,op\na,seek\n"), ("for thousands", "key;size\na;1.024\n")):
            self.refuses(cause, "sim", self.write("t.csv", content))

    def test_doubled_quote_may_end_a_buffer(self) -> None:
        row = '"a""b"\n'
        for blanks in range(len(row)):
            found = self.result("sim", self.write("t.csv", "key\n" + "\n" * blanks + row * 50000), "--curve")
            self.assertEqual((found["requests"], found["distinct"]), (50000, 1))

    def test_formats_agree(self) -> None:
        keys = random_keys(1)
        text = "".join(f"{key}\r\n" for key in keys).encode()
        oracle = b"".join(struct.pack("<IQIq", time, key, 1, -1) for time, key in enumerate(keys))
        curves = [self.result("sim", self.write("t", content), "--curve")
                  for content in (text, oracle, gzip.compress(text), gzip.compress(oracle))]
        self.assertEqual(curves[0]["requests"], len(keys))
        self.assertEqual(curves, [curves[0]] * 4)

    def test_threads_change_nothing(self) -> None:
        keys = random.Random(1).choices(range(30000), k=200_000)
        text = "\ufeff" + "\r\n".join(map(str, keys))
        oracle = b"".join(struct.pack("<IQIq", 0, key, 1, -1) for key in keys)
        expected = self.text("sim", self.write("t", text), "--curve", "--json", "-j", 1)
        self.assertEqual(json.loads(expected)["requests"], len(keys))
        for content in (text.encode(), oracle, text[1:].encode("utf-16"), gzip.compress(oracle, 1)):
            for threads in (2, 7):
                found = self.text("sim", self.write("t", content), "--curve", "--json", "-j", threads)
                self.assertTrue(found == expected, threads)

    def test_cut_traces_are_read_up_to_the_cut(self) -> None:
        oracle = b"".join(struct.pack("<IQIq", 0, key, 1, -1) for key in range(5000))
        for content in (oracle[:-5], gzip.compress(oracle)[:-2000]):
            done = self.launch("sim", self.write("t", content), "--curve", "--json")
            self.assertIn("is cut off", done.stderr)
            self.assertIn(json.loads(done.stdout)["requests"], range(3000, 5000))

    def test_other_files_are_refused(self) -> None:
        for cause, content in (("holds statistics", b'{"version":1}'), ("zstd", b"\x28\xb5\x2f\xfd"),
                               ("has version 2", b"\x89MEMTRAC" + struct.pack("<II", 2, 0))):
            self.refuses(cause, "sim", self.write("t", content))


class Limits(CommandTest):
    def test_long_lines_and_many_columns(self) -> None:
        for name, content in (("t", "a\n" + "b" * 10**6), ("t.csv", "key\n" + "a" * 10**6), ("t.csv", "a" * 10**6),
                              ("t.csv", "key" + ",a" * 10**6 + "\n1\n"), ("t.csv", "key\na" + "," * 10**6),
                              ("t.csv", 'key\n"' + "a\n" * 10**6)):
            self.refuses("limit of 64 KB", "sim", self.write(name, content))

    def test_quotes_after_many_blanks_take_no_longer_than_others(self) -> None:
        rows = ["key", *[" " * 30000 + "a" + '"' * 30000] * 100]
        self.assertEqual(self.result("sim", self.lines("t.csv", rows), "--curve")["requests"], 100)

    def test_many_functions_and_devices(self) -> None:
        def names(column: str, count: int) -> str:
            return self.lines("t.csv", [f"key,time,{column}", *(f"a,0,{name}" for name in range(count))])

        for column in ("function", "device"):
            self.refuses("limit of 65,535", "sim", names(column, 65536), "--curve")
        self.refuses("limit is 256", "sim", names("device", 257), "--energy", "disk")
        self.refuses("limit for --budget is 4096", "sim", names("function", 65535), "--budget", "1G")
        advice = self.result("sim", names("function", 4096), "--budget", "1G")["budget"]
        self.assertEqual(len(advice["functions"]), 4096)

    def test_long_names(self) -> None:
        rows = ["key,function", *(f"a,{name}{'n' * 60000}" for name in range(1200))]
        self.refuses("limit of 64 MB", "sim", self.lines("t.csv", rows), "--curve")

    def test_gzip_bombs(self) -> None:
        for start, unit in ((b"", b"\0"), (b"a", b"\n"), (b"key\n", b"a" * 15 + b"\n"), (b"\xff\xfe", b"a\0")):
            bomb = gzip.compress(start) + gzip.compress(unit * (2**20 // len(unit))) * 4096
            self.refuses("limit of 256 times its size", "sim", self.write("t", bomb))

    def test_block_that_claims_too_much_is_damage(self) -> None:
        for kind, limit in ((1, 2**20), (2, 8 + 4096 * 16)):
            done = self.launch("sim", self.write("t", recorded((kind, bytes(limit + 1)))), "--curve")
            self.assertIn(f"damaged at byte 16, where a block is longer than the limit of {limit} bytes", done.stderr)


if __name__ == "__main__":
    unittest.main()
