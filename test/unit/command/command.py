"""What the tests of the memoize command share. Each takes the command's path as its first argument."""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterable
from pathlib import Path
from typing import Any

MEMOIZE = os.path.abspath(sys.argv.pop(1))


def processor_seconds() -> float:
    """Of the commands that have ended. Unlike the time of day, it does not grow with the machine's load."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        # Chromium's helpers may still write to its profile after it has exited.
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))

    def write(self, name: str, content: str | bytes) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def lines(self, name: str, lines: Iterable[object]) -> str:
        return self.write(name, "".join(f"{line}\n" for line in lines))

    def launch(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        before = processor_seconds()
        done = subprocess.run([MEMOIZE, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True,
                              timeout=120)
        self.assertLess(processor_seconds() - before, 20, "no input here should take long")
        return done

    def text(self, *arguments: object) -> str:
        done = self.launch(*arguments)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def result(self, *arguments: object) -> Any:
        return json.loads(self.text(*arguments, "--json"))

    def refuses(self, cause: str, *arguments: object, status: int = 1) -> None:
        done = self.launch(*arguments)
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        self.assertIn(cause, done.stderr)

    def browse(self, page: str) -> str:
        """The document as Chromium has it once it has loaded."""
        browser = shutil.which("chromium") or self.skipTest("chromium is missing")
        return subprocess.check_output(
            [str(browser), "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
             "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND",
             f"--user-data-dir={self.folder / 'browser'}", "--dump-dom", (self.folder / page).as_uri()],
            stderr=subprocess.DEVNULL, text=True, timeout=300)
