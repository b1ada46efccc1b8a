"""links.py SOURCE_DIR: checks that each link of the manual leads to a file, and to a heading there if it names one."""

import re
import sys
from pathlib import Path


def anchors_in(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def main() -> None:
    source = Path(sys.argv[1])
    broken = []
    for page in [source / "README.md", *source.glob("docs/*.md")]:
        prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors_in(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    sys.exit("\n".join(broken) or None)


if __name__ == "__main__":
    main()
