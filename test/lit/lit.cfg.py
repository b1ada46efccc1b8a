"""Settings for the end-to-end tests. Run one with: lit.py -v BUILD/test/lit --filter NAME"""

import os
import shlex
import shutil
import sys
from typing import Any

import lit.formats

config: Any = globals()["config"]  # lit provides it, filled in by lit.site.cfg.py.

config.name = "memoize"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".c", ".cpp", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.source_dir, "test", "lit")
config.test_exec_root = os.path.join(config.build_dir, "test", "lit")

config.environment["PATH"] = os.pathsep.join(
    [os.path.join(config.build_dir, "bin"), config.llvm_bin_dir, config.environment["PATH"]]
)

# What adapts to timings would make counts differ from run to run. The tests of it turn it on again.
config.environment["MEMOIZE_ADAPT"] = "0"

config.environment["MEMOIZE_ASSERTIONS"] = "1"

# A test that saves results names a directory of its own. This keeps a mistake out of the user's.
config.environment["MEMOIZE_DIR"] = os.path.join(config.test_exec_root, "saved")

# Debug information would name the build tree.
if shutil.which("dpkg-shlibdeps") and config.build_type == "Release":
    config.available_features.add("dpkg")

if shutil.which("redis-server"):
    config.available_features.add("redis")

include_dir = os.path.join(config.source_dir, "runtime", "include")
tools_dir = os.path.join(config.test_source_root, "tools")
same = os.path.join(tools_dir, "same.py")
archive = os.path.join(config.build_dir, "lib", "libmemoize.a")

# lit replaces these in order and before its own %s, so a name comes before any name that is a prefix of it.
SUBSTITUTIONS = {
    "%gcc": [config.gcc],
    "%gxx": [config.gxx],
    "%clangxx": [os.path.join(config.llvm_bin_dir, "clang++")],
    "%clang": [os.path.join(config.llvm_bin_dir, "clang")],
    "%cmake": [config.cmake],
    "%cpack": [os.path.join(os.path.dirname(config.cmake), "cpack")],
    "%host_cxx": [config.host_cxx],
    "%llvm_config": [os.path.join(config.llvm_bin_dir, "llvm-config")],
    "%python": [sys.executable],
    "%counts": [sys.executable, os.path.join(tools_dir, "counts.py")],
    "%same_cxx": [sys.executable, same, config.gxx, os.path.join(config.llvm_bin_dir, "clang++")],
    "%same_c": [sys.executable, same, config.gcc, os.path.join(config.llvm_bin_dir, "clang")],
    "%verdicts": [sys.executable, os.path.join(tools_dir, "verdicts.py")],
    "%exits": ["sh", os.path.join(tools_dir, "exits.sh")],
    "%strict": ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"],
    "%include": ["-I" + include_dir],
    "%runtime": ["-I" + include_dir, archive, "-pthread"],
    "%examples": [os.path.join(config.source_dir, "docs", "examples")],
    "%manual": [sys.executable, os.path.join(tools_dir, "manual.py"), config.source_dir],
    "%source": [config.source_dir],
    "%build": [config.build_dir],
}
config.substitutions.extend((name, shlex.join(words)) for name, words in SUBSTITUTIONS.items())
# Unpacks the test's parts into an empty directory, and goes there.
config.substitutions.append(("%unpack", "rm -rf %t && split-file %s %t && cd %t"))
