"""What the tests of saved and shared results have in common: a way to run lasting_program.c."""

import os
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

PROGRAM, *SANITIZED = sys.argv[1:]


class LastingTest(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = self.scratch / "results"
        self.settings = {"MEMOIZE_DIR": str(self.folder), "MEMOIZE_ADAPT": "0"}

    def start(self, steps: str, program: str = PROGRAM, prepare: Callable[[], Any] | None = None,
              **settings: str) -> subprocess.Popen[str]:
        """`settings` are variables without their MEMOIZE_, or with an underscore in its place, any others."""
        named = {name[1:] if name[0] == "_" else "MEMOIZE_" + name: value for name, value in settings.items()}
        process = subprocess.Popen([program, *steps.split()], env={**self.settings, **named}, text=True,
                                   cwd=self.scratch,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                   preexec_fn=prepare)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def finish(self, process: subprocess.Popen[str], warning: str = "") -> list[str]:
        """Expects success, with the one warning or none. Returns the lines printed."""
        output, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, 0, output + errors)
        self.assertRegex(errors, rf"\Amemoize: .*{warning}.*\n\Z" if warning else r"\A\Z")
        return output.splitlines()

    def computed(self, steps: str, warning: str = "", **options: Any) -> int:
        return int(self.finish(self.start(steps, **options), warning)[-1])

    def reach_wait(self, process: subprocess.Popen[str]) -> int:
        """Returns how many results the program has computed when it comes to its next `wait`."""
        assert process.stdout
        return int(process.stdout.readline())

    def go_on(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin
        os.write(process.stdin.fileno(), b"\n")

    def wait_until(self, condition: Callable[[], Any]) -> None:
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)
