"""Compiles the public headers as users do: strictly, in each language, with each compiler that is installed.

usage: headers_test.py INCLUDE_DIR LIBRARY
"""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

INCLUDE, LIBRARY = sys.argv[1:]
HERE = Path(__file__).parent
STRICT = "-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wcast-qual -Wundef".split()
STRICT += ["-DMEMOIZE_CHECK_HEADERS"]
STRICT_CXX = [*STRICT, *"-Wold-style-cast -Wzero-as-null-pointer-constant -fno-exceptions -fno-rtti".split()]
C_COMPILERS = [name for name in ["gcc", "clang-19"] if shutil.which(name)]
CXX_COMPILERS = [name for name in ["g++", "clang++-19"] if shutil.which(name)]

# What users may turn on. It applies to the expansions of our macros, though the headers count as system headers.
GCC_WARNINGS = """-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Warith-conversion -Wcast-qual
    -Wcast-align=strict -Wfloat-equal -Wdouble-promotion -Wpadded -Wpacked -Wundef -Wlong-long -Wvla -Wredundant-decls
    -Wduplicated-branches -Wduplicated-cond -Wlogical-op -Wnull-dereference -Winline -Wvariadic-macros
    -Wstrict-overflow=5 -Wmissing-declarations -Wunused-macros""".split()
WARNINGS = {
    "gcc": [*GCC_WARNINGS, *"""-Wdeclaration-after-statement -Wc++-compat -Wbad-function-cast -Wnested-externs
                               -Wstrict-prototypes -Wmissing-prototypes -Wunsuffixed-float-constants""".split()],
    "g++": [*GCC_WARNINGS, *"-Wold-style-cast -Wuseless-cast -Weffc++ -Wzero-as-null-pointer-constant".split()],
    "clang-19": ["-Weverything"],
    "clang++-19": ["-Weverything", "-Wno-c++98-compat", "-Wno-c++98-compat-pedantic"]}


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

    def expect_success(self, compiler: str, name: str, *flags: str) -> None:
        self.output.unlink(missing_ok=True)
        language = "c++" if compiler in CXX_COMPILERS else "c"
        self.expect_silence(compiler, *flags, "-x", language, HERE / name, "-x", "none", LIBRARY, "-pthread")
        with self.subTest(compiler=compiler, name=name, flags=flags):
            environment = {**os.environ, "MEMOIZE_DIR": str(self.output.parent / "saved")}
            done = subprocess.run([self.output], env=environment, capture_output=True, text=True)
            shutil.rmtree(environment["MEMOIZE_DIR"], ignore_errors=True)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_macros_add_no_warning(self) -> None:
        for compiler in C_COMPILERS:
            for flags in ["-std=c89 -O2", "-std=gnu89 -O0", "-std=c17 -O0"]:
                self.expect_success(compiler, "every_macro.c", *WARNINGS[compiler], *flags.split())
        for compiler in CXX_COMPILERS:
            self.expect_success(compiler, "every_macro.c", *WARNINGS[compiler], "-O2")

    def test_options_that_change_layouts_leave_ours_alone(self) -> None:
        for flags in ["-fpack-struct -O2", "-fpack-struct -O0", "-fpack-struct=2 -O2", "-DOPEN_PACK -O2",
                      "-fshort-enums -funsigned-char -O2"]:
            for compiler in C_COMPILERS + CXX_COMPILERS:
                self.expect_success(compiler, "every_macro.c", "-Wall", "-Wextra", *flags.split())
            for compiler in CXX_COMPILERS:
                self.expect_success(compiler, "packed.cpp", "-w", *flags.split())

    def test_hash_containers_iterate_and_grow_alike_after_a_hit(self) -> None:
        for compiler, flags in [("g++", "-std=c++17"), ("g++", "-std=c++14 -D_GLIBCXX_DEBUG"),
                                ("clang++-19", "-std=c++17 -stdlib=libc++")]:
            with self.subTest(flags=flags):
                if compiler not in CXX_COMPILERS or self.compile(compiler, *flags.split(), "-fsyntax-only", "-xc++",
                                                                 "-", source="#include <new>").returncode != 0:
                    self.skipTest("the compiler or its library is not installed")
                self.expect_success(compiler, "hash_containers.cpp", *STRICT_CXX, *flags.split())
                if "libc++" in flags:
                    self.expect_success(compiler, "every_form.cpp", *STRICT_CXX, *flags.split())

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
