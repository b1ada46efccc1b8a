"""Compiles the public headers as users do: strictly, in each language, with each compiler that is installed.

usage: headers_test.py INCLUDE_DIR LIBRARY
"""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

INCLUDE, LIBRARY = sys.argv[1:]
HERE = Path(__file__).parent
STRICT = "-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wcast-qual -Wundef".split()
STRICT_CXX = [*STRICT, *"-Wold-style-cast -Wzero-as-null-pointer-constant -fno-exceptions -fno-rtti".split()]
C_COMPILERS = [name for name in ["gcc", "clang-19"] if shutil.which(name)]
CXX_COMPILERS = [name for name in ["g++", "clang++-19"] if shutil.which(name)]


class Headers(unittest.TestCase):
    def setUp(self) -> None:
        self.output = Path(self.enterContext(tempfile.TemporaryDirectory()), "output")

    def compile(self, *command: str | Path, source: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run([*command, f"-I{INCLUDE}", "-o", self.output], input=source,
                              capture_output=True, text=True)

    def expect_silence(self, *command: str | Path, source: str = "") -> None:
        with self.subTest(command=" ".join(map(str, command))):
            done = self.compile(*command, source=source)
            self.assertEqual((done.returncode, done.stderr[:3000]), (0, ""))

    def test_c_links_with_the_c_driver_alone(self) -> None:
        for compiler in C_COMPILERS:
            for flags in ["-std=c99 -O0", "-std=c99 -O2", "-std=c17 -Os -DMEMOIZE_PORTABLE"]:
                self.expect_silence(compiler, *STRICT, "-Wdeclaration-after-statement", *flags.split(),
                                    "-shared", "-fPIC", "-Wl,--no-undefined", HERE / "c_intercepts.c", LIBRARY,
                                    "-pthread")

    def test_cxx_compiles_and_runs(self) -> None:
        for compiler in CXX_COMPILERS:
            for flags in ["-std=c++14 -O2", "-std=c++20 -O0"]:
                self.expect_silence(compiler, *STRICT_CXX, *flags.split(), HERE / "every_form.cpp", LIBRARY, "-pthread")
                self.assertEqual(subprocess.run([self.output]).returncode, 0)

    def test_no_system_header_is_included(self) -> None:
        for compiler in CXX_COMPILERS:
            self.expect_silence(compiler, "-nostdinc", "-c", "-xc++", "-", source="#include <memoize/memoize.hpp>\n")

    def test_what_cannot_be_encoded_is_explained(self) -> None:
        for declaration, message in [("struct T { int x; };", "cannot encode this type"),
                                     ("using T = int*;", "cannot encode this type"),
                                     ("using T = std::string_view;", "it owns nothing"),
                                     ("using T = std::set<int, bool (*)(int, int)>;", "has state")]:
            source = f"""#include <memoize/memoize.hpp>
                         #include <set>
                         #include <string_view>
                         {declaration}
                         T f(memoize_table& table) {{ return memoize::call(table, [] {{ return T(); }}); }}"""
            for compiler in CXX_COMPILERS:
                done = self.compile(compiler, "-std=c++17", "-fsyntax-only", "-xc++", "-", source=source)
                self.assertRegex(done.stderr, f"error: static assertion failed.*{message}")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
