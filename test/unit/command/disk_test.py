"""memoize sim --energy disk, against energies that are worked out here."""

import csv
import random
import statistics
import unittest
from collections.abc import Iterator, Sequence
from typing import Any

from command import CommandTest

Request = tuple[float, int, str, str]  # time, device, key, op

# Two modes, free transitions, and standby after 10 s: the model of the paper's section 3.2.
SIMPLE = """idle_watts = 1\nstandby_watts = 0\nservice_seconds = 0\ntimeout_seconds = 10
            spin_up_seconds = 0\nspin_up_joules = 0\nspin_down_seconds = 0\nspin_down_joules = 0"""
SERVICE = 13.5 * 0.01


def reads(keys: str, *times: float) -> list[Request]:
    return [(time, 0, key, "read") for key, time in zip(keys, times)]


def random_requests(seed: int, count: int) -> list[Request]:
    chance = random.Random(seed)
    times = sorted(chance.sample(range(12 * count), count))
    return [(time, key % 2, str(key), "read") for time, key in zip(times, chance.choices(range(5), k=count))]


def every_outcome(requests: Sequence[Request], capacity: int, cached: frozenset[str]) -> Iterator[list[Request]]:
    """The misses of each way to choose victims."""
    if not requests:
        yield []
    elif requests[0][2] in cached:
        yield from every_outcome(requests[1:], capacity, cached)
    else:
        for victim in cached if len(cached) == capacity else [""]:
            for rest in every_outcome(requests[1:], capacity, cached - {victim} | {requests[0][2]}):
                yield [requests[0], *rest]


def simple_joules(requests: list[Request], misses: list[Request]) -> float:
    stops = [[requests[0][0], *(miss[0] for miss in misses if miss[1] == disk), requests[-1][0]]
             for disk in {request[1] for request in requests}]
    return sum(min(after - before, 10) for times in stops for before, after in zip(times, times[1:]))


class Disks(CommandTest):
    def simulate(self, requests: list[Request], options: str) -> Any:
        self.write("simple", SIMPLE)
        self.lines("t.csv", ["time,device,key,op", *(",".join(map(str, request)) for request in requests)])
        return self.result("sim", "t.csv", "--energy", "disk", *options.split())["results"]

    def test_short_pause_is_spent_idle(self) -> None:
        [row] = self.simulate(reads("ab", 0, 5.01), "--policy lru")
        self.assertAlmostEqual(row["joules"], 2 * SERVICE + 5 * 10.2)
        self.assertEqual(row["spin_ups"], 0)
        self.assertAlmostEqual(row["mean_response_seconds"], 0.01)

    def test_oracle_goes_straight_to_standby_and_delays_nothing(self) -> None:
        [row] = self.simulate(reads("ab", 0, 100.01), "--policy lru --dpm oracle")
        self.assertAlmostEqual(row["disks"][0]["modes"]["standby"], (100 - 1.5 - 10.9) * 2.5)
        self.assertAlmostEqual(row["joules"], 2 * SERVICE + (100 - 1.5 - 10.9) * 2.5 + 13 + 135)
        self.assertEqual(row["spin_ups"], 1)
        self.assertAlmostEqual(row["mean_response_seconds"], 0.01)

    def test_threshold_waits_for_the_break_even_time(self) -> None:
        self.write("two", "rpm_step = 0  # no naps")
        [row] = self.simulate(reads("ab", 0, 100.01), "--policy lru --disk two")
        wait = (148 - 12.4 * 2.5) / (10.2 - 2.5)
        self.assertAlmostEqual(row["joules"], 2 * SERVICE + wait * 10.2 + (100 - wait) * 2.5 + 148)
        self.assertAlmostEqual(row["mean_response_seconds"], (0.01 + 10.91) / 2)

    def test_threshold_is_within_twice_the_oracle(self) -> None:
        for seed in range(40):
            chance = random.Random(seed)
            self.write("any", "" if seed < 25 else f"standby_watts = {chance.uniform(0, 3)}\n"
                       f"spin_up_joules = {chance.uniform(120, 900)}\nrpm_step = {chance.choice([0, 1000, 6000])}")
            times = sorted(chance.uniform(0, 10 ** chance.uniform(0.5, 3)) for _ in range(chance.choice([2, 2, 20])))
            options = "--policy lru --capacity 0 --disk any --dpm "
            [oracle], [threshold] = (self.simulate(reads("a" * 20, *times), options + dpm)
                                     for dpm in ("oracle", "threshold"))
            self.assertLessEqual(threshold["joules"], 2 * oracle["joules"], seed)
            self.assertAlmostEqual(sum(threshold["modes"].values()), threshold["joules"])

    def test_belady_is_not_energy_optimal(self) -> None:
        # To keep 'a' for its late use costs an early miss more, and spares the disk from being woken.
        requests = reads("abcbcbaa", 0, 1, 2, 3, 4, 5, 30, 60)
        belady, optimal, opg = self.simulate(requests, "--policy belady,optimal,opg --capacity 2 --disk simple")
        self.assertEqual([(row["misses"], row["joules"]) for row in (belady, optimal, opg)],
                         [(4, 22), (6, 15), (6, 15)])

    def test_dynamic_programme_equals_exhaustive_search(self) -> None:
        for seed in range(25):
            requests, capacity = random_requests(seed, 12), 2 + seed % 2
            [row] = self.simulate(requests, f"--policy optimal --capacity {capacity} --disk simple")
            self.assertEqual(row["joules"], min(simple_joules(requests, misses)
                                                for misses in every_outcome(requests, capacity, frozenset())), seed)

    def test_no_policy_beats_the_dynamic_programme(self) -> None:
        for seed in range(30):
            model = ("--disk simple", "--dpm oracle", "--dpm threshold")[seed % 3]
            best, *others = self.simulate(random_requests(seed, 20),
                                          f"--policy optimal,lru,fifo,belady,opg,pa-lru,pb-lru --capacity 3 {model}")
            self.assertLessEqual(best["joules"], min(row["joules"] for row in others) + 1e-9, seed)

    def test_dynamic_programme_refuses_large_inputs(self) -> None:
        self.simulate(random_requests(0, 201), "--policy lru")
        self.refuses("200 requests", "sim", "t.csv", "--energy", "disk", "--policy", "optimal")

    def test_opg_with_a_high_threshold_misses_as_belady(self) -> None:
        belady, opg = self.simulate(random_requests(1, 500), "--policy belady,opg --capacity 3 --opg-threshold 1e9")
        self.assertEqual(belady["misses"], opg["misses"])

    def test_power_aware_policies_let_a_quiet_disk_sleep(self) -> None:
        busy = [(time / 2, 0, f"scan{time}", "read") for time in range(60000)]
        quiet: list[Request] = [(time * 20 + 0.1, 1, f"hot{time % 10}", "read") for time in range(1500)]
        lru, *aware = self.simulate(sorted(busy + quiet), "--policy lru,pa-lru,pb-lru --capacity 128")
        for row in aware:
            self.assertLess(row["disks"][1]["joules"], 0.6 * lru["disks"][1]["joules"], row["policy"])

    def test_write_policies(self) -> None:
        requests: list[Request] = [
            (0, 0, "a", "read"), (20, 0, "b", "write"), (40, 0, "b", "write"), (60, 0, "c", "read"),
            (80, 0, "d", "read"), (100, 0, "d", "read")]
        rows = self.simulate(requests, "--policy lru --capacity 9 --disk simple "
                             "--write-policy write-through,write-back,wbeu,wtdu")
        self.assertEqual([(row["joules"], row["disks"][0]["accesses"]) for row in rows],
                         [(50, 5), (30, 4), (30, 4), (30, 4)])

    def test_eager_update_spares_the_wake_up_of_an_eviction(self) -> None:
        requests: list[Request] = [
            (0, 0, "a", "write"), (20, 0, "b", "read"), (60, 1, "c", "read"), (100, 1, "c", "read")]
        back, eager = self.simulate(requests, "--policy lru --capacity 2 --disk simple --write-policy write-back,wbeu")
        self.assertEqual((back["disks"][0]["joules"], eager["disks"][0]["joules"]), (30, 20))

    def test_workloads_are_seeded_and_follow_their_table(self) -> None:
        for name in ("exponential", "pareto"):
            first, again, other = (self.text("sim", "--generate", name, "--requests", 20000, "--seed", seed)
                                   for seed in (1, 1, 2))
            self.assertTrue(first == again != other)
            rows = list(csv.DictReader(first.splitlines()))
            self.assertEqual(len({row["device"] for row in rows}), 24)
            self.assertAlmostEqual(float(rows[-1]["time"]) / len(rows), 0.1, delta=0.005)
            self.assertAlmostEqual(statistics.mean(row["op"] == "write" for row in rows), 0.2, delta=0.01)

    def test_bad_input_names_the_cause(self) -> None:
        disk = ["--energy", "disk"]
        self.refuses("has no times", "sim", self.lines("t", "ab"), *disk)
        self.refuses("sort the trace", "sim", self.write("t.csv", "key,time\na,2\nb,1\n"), *disk)
        self.write("t.csv", "key,time\na,1\n")
        for cause, content in (("d:2: expected", "\nwatts = 1"), ("d:1: idle_watts needs", "idle_watts = nan"),
                               ("must be below", "standby_watts = 11"), ("limit of 32", "rpm_step = 1"),
                               ("at least 1", "min_rpm = 15000\nrpm_step = 1e-300"), ("limit of 64 KB", "\n" * 10**6),
                               ("limit of 64 characters", "idle_watts = 9." + "1" * 60000)):
            self.refuses(cause, "sim", "t.csv", *disk, "--disk", self.write("d", content))

    def test_speeds_may_round_to_the_same_power(self) -> None:
        self.write("flat", "idle_watts = 5e-324\nstandby_watts = 0\nspin_up_joules = 0\nspin_down_joules = 0")
        [row] = self.simulate(reads("ab", 0, 100), "--policy lru --disk flat")
        self.assertAlmostEqual(row["joules"], 2 * SERVICE)


if __name__ == "__main__":
    unittest.main()
