"""Configures a small project before and after programs are installed, as successive tasks of tool/dev do.

usage: search_again_test.py CMAKE SOURCE_DIR
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CMAKE, SOURCE = sys.argv[1:]
PROJECT = f"""
cmake_minimum_required(VERSION 3.25)
project(Sample LANGUAGES NONE)
include("{SOURCE}/tool/cmake/SearchAgain.cmake")
find_program(COMPILER NAMES new old PATHS ${{CMAKE_SOURCE_DIR}} NO_DEFAULT_PATH)
if(NOT DEFINED CHECKED)
  set(CHECKED ${{COMPILER}} CACHE INTERNAL "As the check_ modules keep their results.")
endif()
get_filename_component(compiler ${{COMPILER}} NAME)
get_filename_component(checked ${{CHECKED}} NAME)
file(WRITE ${{CMAKE_SOURCE_DIR}}/result "${{compiler}} ${{checked}}")
if(EXISTS ${{CMAKE_SOURCE_DIR}}/obstacle)
  message(FATAL_ERROR "A package is missing.")
endif()
"""
AGAIN = "-DMEMOIZE_SEARCH_AGAIN=ON"


class SearchAgain(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        self.install("old")

    def install(self, name: str) -> None:
        (self.folder / name).touch(mode=0o755)

    def configure(self, *options: str, status: int = 0) -> str:
        done = subprocess.run([CMAKE, "-S", self.folder, "-B", self.folder / "build", *options],
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return (self.folder / "result").read_text()

    def test_results_are_forgotten_only_on_request(self) -> None:
        self.assertEqual(self.configure(AGAIN), "old old")
        self.install("new")
        self.assertEqual(self.configure(), "old old")
        self.assertEqual(self.configure(AGAIN), "new new")

    def test_the_results_of_a_run_that_failed_are_forgotten(self) -> None:
        self.install("obstacle")
        self.assertEqual(self.configure(status=1), "old old")
        (self.folder / "obstacle").unlink()
        self.install("new")
        self.assertEqual(self.configure(AGAIN), "new new")

    def test_a_choice_stays_until_it_is_withdrawn(self) -> None:
        self.configure()
        self.configure(f"-DCOMPILER={self.folder}/old")
        self.install("new")
        for _ in range(2):
            self.assertEqual(self.configure(AGAIN), "old old")
        self.assertEqual(self.configure(AGAIN, "-UCOMPILER"), "new new")

    def test_tool_dev_asks_for_it(self) -> None:
        self.assertIn(AGAIN, Path(SOURCE, "tool/dev").read_text())


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
