"""manual.py SOURCE_DIR PAGE: runs the examples of a page of the manual, in a copy of docs/examples.

sh        must succeed
console   each "$ " line must succeed, and print the words of the lines below it; numbers and their units may differ
c, cpp    must compile through memoize-cc, after Inputs/PAGE.h. Marks on lines of their own, one after another, are
          tried one by one: "refused: TEXT" and "key: NAMES" in their comments must hold
cmake     each command must stand in an example that other tests build

A comment "<!-- test: DIRECTIVE -->" before a block changes that:

save FILE      the block is that file
edit FILE      the block's "-" and "+" lines change that file
in FOLDER      its commands run there
fails          its commands end with status 1
rewritten      it is what memoize-rewrite makes of the block before
like COMMAND   its JSON has no field that the command's lacks
skip REASON    it cannot run here

In a table row that starts with a message in quotes, the source in the second cell must be refused with that message.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^(?:<!-- test: (\w+) ?(.*) -->\n)?```(\w*)\n((?:.*\n)*?)```$", re.MULTILINE)
REFUSAL = re.compile(r'^\| "(.+?)" \| `(.+?)` \|', re.MULTILINE)
LONE_MARK = re.compile(r"\s*(\[\[memoize.*\]\]|#pragma memoize.*?)\s+// (.*)")
PART = re.compile(r"memoize::(?:by_value|in|inout)\((?:this->|::)?(\w+)|\}, ([\w, ]+)\);")
QUANTITY = re.compile(r"(?:>= )?\S*\d\S*(?: (?:[num]?s|[KMG]?B|[mk]?J|[umk]?g)\b)?")


def run(command: str, folder: str = ".", status: int = 0) -> str:
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", command], cwd=folder, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    require(done.returncode == status, f"status {done.returncode} from\n{command}", done.stdout)
    return done.stdout


def require(condition: object, problem: str, output: str) -> None:
    if not condition:
        sys.exit(f"manual.py: {problem}\n--- in:\n{output}")


def words_of(line: str) -> list[str]:
    return QUANTITY.sub("", line).split()


def check_console(text: str, folder: str, status: int) -> None:
    for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *expected = step.splitlines()
        output = run(command, folder, status)
        for line in expected:
            shown = [iter(words_of(one)) for one in output.splitlines()]
            is_shown = any(all(word in rest for word in words_of(line)) for rest in shown)
            require(is_shown, f"no line like\n{line}", output)


def check_source(text: str, language: str, prelude: Path) -> None:
    lines = text.splitlines()
    marks = {number: match[2] for number, line in enumerate(lines) if (match := LONE_MARK.fullmatch(line))}
    name = f"snippet.{language}"
    flags = f"-w -include {prelude}" if prelude.exists() else "-w"
    for chosen, claim in marks.items() or [(-1, "")]:
        Path(name).write_text("".join(f"{line}\n" for n, line in enumerate(lines) if n == chosen or n not in marks))
        kind, _, detail = claim.partition(": ")
        if kind == "refused":
            output = run(f"memoize-rewrite --check {name} -- {flags}", status=1)
            require(detail in output, claim, output)
        elif kind == "key":
            output = run(f"memoize-rewrite {name} -- {flags}")
            parts = {part for one, many in PART.findall(output) for part in (one or many).split(", ")}
            require(parts == set(re.findall(r"\w+", re.sub(r"\[.*?\]|;.*", "", detail))), claim, output)
        else:
            run(f"memoize-cc {'gcc' if language == 'c' else 'g++'} {flags} -fsyntax-only {name}")


def edit(file: Path, diff: str) -> None:
    before, after = ("".join(line[1:] + "\n" for line in diff.splitlines() if line[0] in kept) for kept in (" -", " +"))
    require(before in file.read_text(), f"no such lines:\n{before}", file.read_text())
    file.write_text(file.read_text().replace(before, after))


def check_block(verb: str, detail: str, language: str, text: str, prelude: Path) -> None:
    folder = detail if verb == "in" else "."
    if verb == "save":
        Path(detail).write_text(text)
    elif verb == "edit":
        edit(Path(detail), text)
    elif verb == "rewritten":
        output = run(f"memoize-rewrite snippet.{language} | grep -v '^#line'")
        require(output.split() == text.split(), "other text is written", output)
    elif verb == "like":
        output = run(detail)
        require(all(field in output for field in re.findall(r'"\w+":', text)), "a field is missing", output)
    elif language == "sh":
        run(text, folder)
    elif language == "console":
        check_console(text, folder, int(verb == "fails"))
    elif language in ("c", "cpp"):
        check_source(text, language, prelude)
    else:
        require(language == "cmake", f"no way to check {language}", text)
        known = "".join(file.read_text() for file in Path().glob("*/CMakeLists.txt"))
        require(all(command in known for command in re.findall(r"^\w+\(", text, re.MULTILINE)), "not tested", text)


def check_refusal(message: str, source: str, prelude: Path) -> None:
    Path("snippet.cpp").write_text(source + "\n")
    output = run(f"memoize-rewrite --check --function f snippet.cpp -- -include {prelude}", status=1)
    pattern = ".*".join(map(re.escape, message.split("...")))
    require(re.search(f"error: cannot memoize.*{pattern}", output), f"no refusal like '{message}'", output)


def main() -> None:
    source = Path(sys.argv[1])
    page = source / sys.argv[2]
    prelude = source / "test/lit/manual/Inputs" / f"{page.stem}.h"
    shutil.copytree(source / "docs/examples", ".", dirs_exist_ok=True)
    text = page.read_text()
    blocks = [block for block in BLOCK.findall(text) if block[2] and block[0] != "skip"]
    refusals = REFUSAL.findall(text)
    require(blocks or refusals, "nothing to run", str(page))
    for verb, detail, language, content in blocks:
        check_block(verb, detail, language, content, prelude)
    for message, snippet in refusals:
        check_refusal(message, snippet, prelude)


if __name__ == "__main__":
    main()
