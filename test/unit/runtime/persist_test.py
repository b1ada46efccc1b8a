"""Saved results, with real processes and real faults.

usage: persist_test.py PROGRAM SANITIZED_PROGRAM...
"""

import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from lasting import PROGRAM, SANITIZED, LastingTest

FIXTURES = Path(__file__).parent / "Inputs"
# The two sides have in common only what came before the fork, since either could restore what the other saves.
FORK = "small 10 15 fork small 6 15 small 10 30"


class FileTest(LastingTest):
    def files(self, pattern: str = "*") -> list[Path]:
        return sorted(self.folder.glob(pattern))

    def size(self) -> int:
        return sum(file.stat().st_size for file in self.files())

    def state(self) -> list[tuple[str, int, int, bytes]]:
        return [(file.name, file.stat().st_ino, file.stat().st_mtime_ns, file.read_bytes()) for file in self.files()]

    def save_in_one_file(self, steps: str, **settings: str) -> Path:
        """With checkpoints, a run that is held up for half a second leaves several."""
        self.computed(steps, CHECKPOINT="0", **settings)
        [file] = self.files()
        return file

    def is_saved(self, steps: str) -> bool:
        """Asks a copy of the files, so that what it has to compute is not added to them."""
        files = self.files("*.memo")
        with tempfile.TemporaryDirectory(dir=self.scratch) as copy:
            for file in files:
                shutil.copy(file, copy)
            return bool(files) and self.computed(steps, DIR=copy) == 0


class Saving(FileTest):
    def test_a_later_run_computes_only_what_is_new(self) -> None:
        for program in [PROGRAM, *SANITIZED]:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.assertGreaterEqual(self.computed("threads small 0 3000 large 0 20", program=program), 3020)
            self.assertEqual(self.computed("threads small 0 3000 threads large 0 20 small 3000 3005",
                                           program=program), 5)

    def test_a_run_that_adds_nothing_rewrites_nothing(self) -> None:
        steps = "small 0 100 large 0 3 " + "reused 0 9 large_reused 0 2 " * 4
        self.computed(steps)
        before = self.state()
        self.assertEqual(self.computed(steps), 0)
        self.assertGreater(self.computed(steps, VERIFY="1"), 0)
        self.assertEqual(self.state(), before)

    def test_min_hits_skips_what_is_rarely_reused(self) -> None:
        for name in ["reused", "large_reused"]:
            self.assertEqual(self.computed(f"{name} 0 30 {name} 0 20 {name} 0 10"), 30)
            self.assertEqual(self.computed(f"{name} 0 10"), 0)
            self.assertEqual(self.computed(f"{name} 10 30"), 20)

    def test_files_are_private_and_go_where_the_settings_say(self) -> None:
        del self.settings["MEMOIZE_DIR"]
        for settings, folder in [({"_HOME": f"{self.scratch}/a"}, "a/.cache/memoize"),
                                 ({"_HOME": "/none", "_XDG_CACHE_HOME": f"{self.scratch}/b"}, "b/memoize"),
                                 ({"DIR": "c d/é"}, "c d/é")]:
            self.finish(self.start("small 0 1", PROGRAM, lambda: os.umask(0), **settings))
            self.folder = self.scratch / folder
            self.assertEqual([path.stat().st_mode & 0o777 for path in [self.folder, *self.files()]], [0o700, 0o600])
        self.computed("small 0 1", "set MEMOIZE_DIR")

    def test_nothing_is_written_or_read_while_disabled(self) -> None:
        self.computed("small 0 5", DISABLE="1")
        self.assertFalse(self.folder.exists())
        self.computed("small 0 5")
        self.assertEqual(self.computed("small 0 5", DISABLE="1"), 5)

    def test_only_what_compresses_is_compressed(self) -> None:
        raw = 10 * 8000
        for steps, level, least, most in [("regular", "", 0, raw / 10), ("regular", "9", 0, raw / 10),
                                          ("regular", "0", raw, raw * 1.03), ("", "9", raw, raw * 1.03)]:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.save_in_one_file(f"{steps} large 0 10", COMPRESSION=level)
            self.assertTrue(least < self.size() < most, (steps, level, self.size()))
            self.assertEqual(self.computed(f"{steps} large 0 10"), 0)
        self.computed("small 0 1", "MEMOIZE_COMPRESSION=10", COMPRESSION="10")

    def test_a_file_larger_than_the_budget_serves(self) -> None:
        steps = "words 200000 large 0 12 small 0 50000"
        self.computed(steps, BUDGET="1M")
        for budget in ["1M", "0"]:
            self.assertEqual(self.computed(steps, BUDGET=budget), 0)

    def test_the_limit_drops_the_least_valuable(self) -> None:
        self.computed("work 30000 large 0 5 work 0 large 5 100 work 30000 large 100 105", DIR_LIMIT="200K")
        self.assertTrue(100 << 10 < self.size() <= 200 << 10, self.size())
        self.assertEqual(self.computed("large 0 5 large 100 105"), 0)

    def test_the_limit_drops_what_has_long_lain_unused(self) -> None:
        os.utime(self.save_in_one_file("work 3000 large 0 20"), (0, 0))
        self.computed("work 1000 large 20 40", DIR_LIMIT="200K")
        self.assertEqual(self.computed("large 20 40"), 0)

    def test_many_runs_leave_few_files(self) -> None:
        for run in range(40):
            self.computed(f"small {run * 10} {run * 10 + 10}")
        self.assertLessEqual(len(self.files()), 13)
        self.assertEqual(self.computed("small 0 400"), 0)

    def test_processes_that_save_at_once_lose_nothing(self) -> None:
        steps = [" ".join(f"small {n} {n + 10} large {n} {n + 1} save" for n in range(rank * 100, rank * 100 + 100, 10))
                 for rank in range(16)]
        for process in [self.start(one) for one in steps]:
            self.assertEqual(set(self.finish(process)[:-1]), {"save 0"})
        self.assertEqual(self.computed(" ".join(steps)), 0)

    def test_parent_and_child_each_save_their_own(self) -> None:
        for program in [PROGRAM, *SANITIZED]:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.assertEqual(self.finish(self.start(FORK, program)), ["child 15", "9"])
            self.assertEqual(self.computed("small 6 30"), 0)

    def test_a_fork_does_not_catch_our_thread_in_the_allocator(self) -> None:
        processes = [self.start(FORK, SANITIZED[0], DIR=str(self.scratch / str(n))) for n in range(40)]
        for process in processes:
            self.assertEqual(self.finish(process), ["child 15", "9"])

    def test_checkpoints_go_on_after_a_fork(self) -> None:
        process = self.start("small 0 5 fork small 0 0 small 0 0 wait")
        self.wait_until(lambda: self.is_saved("small 0 5"))
        process.kill()
        self.assertEqual(self.computed("small 0 5"), 0)

    def test_version_1_opens_whole(self) -> None:
        shutil.copytree(FIXTURES / "version-1", self.folder)
        self.assertEqual(
            self.computed("small 0 300 words 600 large 0 1 regular words 70000 large 0 2 words 9 large 0 9"), 0)

    def test_a_function_that_is_too_cheap_stops_saving(self) -> None:
        self.computed("small 0 3000000", ADAPT="1")
        self.assertLess(self.size(), 10 << 20)

    def test_dear_calls_after_many_cheap_ones_are_saved(self) -> None:
        self.computed("small 0 1000000 work 2000 small 1000000 1000200", ADAPT="1")
        self.assertLess(self.computed("small 1000000 1000200"), 100)


class Faults(FileTest):
    def test_a_killed_job_keeps_its_checkpoints_and_what_it_asked_to_save(self) -> None:
        process = self.start("small 0 50 wait")
        self.reach_wait(process)
        self.wait_until(lambda: self.is_saved("small 0 50"))
        process.kill()
        self.start("small 50 60 save small 60 70 die", CHECKPOINT="0").wait()
        self.assertEqual(self.computed("small 0 70"), 10)

    def test_a_kill_during_a_save_harms_nothing(self) -> None:
        self.computed("large 0 5")
        before = self.state()
        process = self.start("words 500000 large 0 1000", CHECKPOINT="0")
        self.wait_until(lambda: any(file.stat().st_size for file in self.files("*.draft")))
        process.kill()
        process.wait()
        self.assertEqual(self.computed("large 0 6"), 1)
        self.assertEqual(self.files("*.draft"), [])
        self.assertIn(before[0], self.state())

    def test_an_exit_from_a_signal_handler_does_not_hang(self) -> None:
        for process in [self.start(f"small 0 1 alarm {2000 + 137 * i} small 0 1000000000") for i in range(40)]:
            self.finish(process)

    def damage(self, steps: str, total: int, program: str) -> None:
        file = self.save_in_one_file(steps)
        good = file.read_bytes()
        chance = random.Random(1)
        places = [0, 12, 40, 255, 256, 260, len(good) - 1, *chance.sample(range(12, len(good)), 25)]
        flips = [good[:at] + bytes([good[at] ^ 1 << chance.randrange(8)]) + good[at + 1:] for at in places]
        for bad in [*flips, *(good[:at] for at in places[::3]), good + b"\0", b"\xff" * 8 + good[8:]]:
            shutil.rmtree(self.folder)
            self.folder.mkdir()
            file.write_bytes(bad)
            process = self.start(steps, program)
            output, errors = process.communicate()
            self.assertEqual(process.returncode, 0, errors)
            self.assertLessEqual(int(output), total)
            self.assertRegex(errors, r"\Amemoize: recomputing .* it is damaged\n\Z" if int(output) else r"\A\Z")
            self.assertEqual(self.computed(steps), 0)

    def test_damage_anywhere_costs_one_warning_and_heals(self) -> None:
        self.damage("small 0 1000", 1000, SANITIZED[0])
        shutil.rmtree(self.folder)
        self.damage("large 0 6 regular large 0 6", 12, PROGRAM)

    def test_a_file_that_is_cut_while_it_is_open(self) -> None:
        file = self.save_in_one_file("large 0 20")
        process = self.start("large 0 1 wait large 0 20")
        self.reach_wait(process)
        os.truncate(file, 1000)
        self.assertEqual(self.finish(process, "damaged"), ["19"])

    def test_a_newer_version_is_left_alone(self) -> None:
        file = self.save_in_one_file("small 0 10")
        newer = file.read_bytes()[:8] + b"\2" + file.read_bytes()[9:]
        file.write_bytes(newer)
        self.assertEqual(self.computed("small 0 10", "newer format", DIR_LIMIT="1M"), 10)
        self.assertEqual(self.computed("small 0 10"), 0)
        self.assertEqual(file.read_bytes(), newer)

    def test_a_write_that_fails_keeps_the_good_files(self) -> None:
        self.computed("large 0 5")
        before = self.state()
        process = self.start("large 0 50 save", PROGRAM,
                             lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)), CHECKPOINT="0")
        self.assertEqual(self.finish(process, "cannot save.*too large"), ["save -1", "45"])
        self.assertEqual(self.state(), before)

    def test_a_full_file_system(self) -> None:
        self.folder.mkdir()
        script = 'mount -t tmpfs -o size=64k none "$MEMOIZE_DIR" || exit 77; $0 large 0 5; $0 large 0 50; $0 large 0 5'
        if subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode:
            self.skipTest("there are no private mounts here")
        done = subprocess.run(["unshare", "-rm", "sh", "-c", script, PROGRAM], env={**os.environ, **self.settings},
                              capture_output=True, text=True)
        if done.returncode == 77:
            self.skipTest("tmpfs cannot be mounted here")
        self.assertEqual(done.stdout.split(), ["5", "45", "0"])
        self.assertRegex(done.stderr, r"\Amemoize: cannot save.*No space.*\n\Z")

    def test_a_read_only_directory_still_serves(self) -> None:
        program = shutil.copy(PROGRAM, self.scratch)
        self.scratch.chmod(0o777)
        become_nobody = (lambda: os.setuid(65534)) if os.getuid() == 0 else None
        self.computed("small 0 10", program=program, prepare=become_nobody)
        self.folder.chmod(0o500)
        self.assertEqual(self.computed("small 0 15", "cannot save.*denied", program=program, prepare=become_nobody), 5)
        if become_nobody:
            self.assertEqual(self.computed("small 0 10", "not a plain file of this user's"), 10)

    def test_a_directory_that_cannot_be(self) -> None:
        self.folder.write_text("mine")
        self.assertEqual(self.computed("small 0 5 large 0 5", "Not a directory"), 10)
        self.assertEqual(self.folder.read_text(), "mine")

    def test_a_program_that_takes_our_descriptors_keeps_its_files(self) -> None:
        mine = self.scratch / "mine"
        mine.write_text("mine")
        self.computed("large 0 20")
        steps = "large 0 1 words 200000 large 0 2 descriptors mine large 2 4 words 1000 large 1 20"
        self.assertEqual(self.computed(steps, "Bad file descriptor", BUDGET="1M", CHECKPOINT="0"), 4)
        self.assertEqual(mine.read_text(), "mine")
        self.assertEqual(self.computed("large 0 20"), 0)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
