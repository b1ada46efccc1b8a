"""Checks that the runtime neither calls what a program defines nor changes the program's state.

usage: isolation_test.py C_COMPILER NM INCLUDE_DIR LIBRARY
"""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMPILER, NM, INCLUDE, LIBRARY = sys.argv[1:]
SOURCES = Path(__file__).parent / "isolation"
PERSIST = "-DLASTING_OPTIONS=MEMOIZE_PERSIST"

# What the library may take from outside. For a system call, use runtime/src/support/kernel.h.
ALLOWED = re.compile("|".join([
    r"_[_A-Z]\w*", r"(str|mem)[a-z]\w*", "abort", "atexit", "v?snprintf",  # reserved by ISO C
    "malloc",  # only for a result that the program will free
    "malloc_usable_size", "malloc_trim", "mallinfo2",  # only while malloc is the C library's
    r"pthread_\w+", "dlopen", "dlsym", "dlerror", "dl_iterate_phdr", "nl_langinfo", "gnu_get_libc_version"]))

COMMON_NAMES = """access clock_gettime close connect dup environ exp fcntl flock floor fstat getcwd getenv getpid index
                  link log lstat mkdir mmap open opendir pow pread read readdir rename round sigaction sleep sqrt stat
                  syscall sysconf time unlink write""".split()


class Isolation(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def build(self, source: Path, *flags: str) -> None:
        done = subprocess.run([COMPILER, "-O2", "-fno-builtin", f"-I{INCLUDE}", f"-I{SOURCES}", source,
                               SOURCES / "workload.c", LIBRARY, "-pthread", *flags, "-o", self.folder / "program"],
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)

    def launch(self, *arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.folder / "program", *arguments], env={"MEMOIZE_DIR": "saved", **environment},
                              cwd=self.folder, capture_output=True, text=True, timeout=120)

    def succeed_with_each_setting(self, *arguments: str) -> None:
        for environment in [{"MEMOIZE_BUDGET": "10.1M"}, {"MEMOIZE_STATS": "stats.json"}, {"MEMOIZE_STATS": "1"},
                            {"MEMOIZE_TRACE": "trace"}, {"MEMOIZE_VERIFY": "1"}]:
            with self.subTest(arguments=arguments, environment=environment):
                done = self.launch(*arguments, **environment)
                self.assertEqual(done.returncode, 0, done.stderr)

    def test_only_allowed_names_are_undefined(self) -> None:
        def names(option: str) -> set[str]:
            listing = subprocess.run([NM, "-P", "-g", option, LIBRARY], capture_output=True, text=True, check=True)
            return {line.split()[0] for line in listing.stdout.splitlines() if not line.endswith(":")}

        defined = names("--defined-only")
        needed = names("--undefined-only") - defined
        self.assertIn("pthread_create", needed)
        self.assertEqual({name for name in needed if not ALLOWED.fullmatch(name)}, set())
        self.assertEqual({name for name in defined if not re.match("memoize_|_[_A-Z]", name)}, set())

    def test_a_program_may_define_common_names(self) -> None:
        source = self.folder / "names.c"
        source.write_text("".join(f"void {name}(void) {{ __builtin_trap(); }}\n" for name in COMMON_NAMES)
                          + '#include "workload.h"\nint main(void) { return run_workload(); }\n')
        self.build(source, PERSIST)
        self.succeed_with_each_setting()
        self.assertTrue(list(self.folder.glob("saved/*.memo")))

    def test_the_malloc_of_the_program_is_not_called(self) -> None:
        self.build(SOURCES / "own_malloc.c")
        self.succeed_with_each_setting()

    def test_a_malloc_that_a_library_calls_for_us_does_not_reenter(self) -> None:
        self.build(SOURCES / "own_malloc.c", PERSIST)
        self.succeed_with_each_setting()

    def test_a_static_program_with_its_own_malloc_runs_without_tables(self) -> None:
        source = self.folder / "static.c"
        source.write_text('#define main unused\n#include "own_malloc.c"\n#undef main\n'
                          "int main(void) { return !malloc(1) || round_up(65) != 128; }\n")
        self.build(source, "-static")
        done = self.launch()
        self.assertEqual(done.returncode, 0)
        self.assertRegex(done.stderr, r"\Amemoize: computing without tables: .*\n\Z")

    def test_flags_modes_errno_and_signals_are_left_alone(self) -> None:
        for flags in [PERSIST, "-static"]:
            self.build(SOURCES / "environment.c", flags, "-lm")
            self.succeed_with_each_setting()
            self.succeed_with_each_setting("trap")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
