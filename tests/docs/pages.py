"""Follows a page of the manual from top to bottom, as a reader would.

- Each line of an `sh` block is run, and must succeed.
- A `text` block is output of the `sh` block before it. A line of `...` stands for what is left out.
- `python` blocks are run in turn, and share their names.
- Any other block is a file, if the sentence before it is one of those in `_edit`. TOML must be.
- A page that "needs the folder `study`" starts after the first two steps of the tutorial.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from tests.cases import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
}
TUTORIAL = "docs/tutorial.md"
_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)
_DRY_RUNS = {  # these would install the project, or start these very tests
    "make": ["make", "--dry-run"],
    "python": [sys.executable],
}
_DRY_INSTALL = ["--dry-run", "--no-deps", "--no-index", "--no-build-isolation"]


class Block(NamedTuple):
    before: str
    language: str
    text: str


def words(text):
    return " ".join(text.split())


def blocks(text):
    parts = _BLOCK.split(text)
    return list(map(Block, map(words, parts[::3]), parts[1::3], parts[2::3]))


def prose(text):
    return _BLOCK.sub("", text)


def follow(text, run):
    """Do what a page says, in the current folder. `run` takes a command's arguments."""
    if "needs the folder `study`" in words(text):
        follow(PAGES[TUTORIAL].partition("\n## 3.")[0], run)
    printed, names = "", {}
    for block in blocks(text):
        if block.language == "sh":
            printed = words(" ".join(_output(line, run) for line in block.text.splitlines()))
        elif block.language == "text":
            for part in filter(None, map(words, block.text.split("\n...\n"))):
                assert part in printed
                printed = printed.partition(part)[2]
        elif block.language == "python":
            exec(block.text, names)
        else:
            _edit(block)


def _output(line, run):
    command, _, target = line.partition(" > ")
    program, *arguments = shlex.split(command, comments=True)
    if program != "throughrun-moo":
        dry = [*_DRY_RUNS[program], *arguments, *_DRY_INSTALL * (program == "python")]
        done = subprocess.run(dry, cwd=ROOT, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return ""
    status, out, err = run(*arguments)
    assert status == 0, f"{line}\n{err}"
    if target:
        Path(shlex.split(target, comments=True)[0]).write_text(out, encoding="utf-8")
    return out + err


def _edit(block):
    copy = r"Copy `([^`]+)` to `([^`]+)`\. There, replace `([^`]+)` with `([^`]+)`"
    for source, target, old, new in re.findall(copy, block.before):
        head, tail = Path(source).read_text(encoding="utf-8").split(old)
        Path(target).write_text(head + new + tail, encoding="utf-8")
    if found := re.search(r"[Ss]ave this as `([^`]+)`:$", block.before):
        path, text = Path(found[1]), block.text
    elif found := re.search(r"Add this to the end of `([^`]+)`:$", block.before):
        path = Path(found[1])
        text = path.read_text(encoding="utf-8") + block.text
    elif found := re.search(r"In `([^`]+)`, replace the line `([^`]+)` with:$", block.before):
        path = Path(found[1])
        head, tail = path.read_text(encoding="utf-8").split(f"\n{found[2]}\n")
        text = f"{head}\n{block.text}{tail}"
    elif found := re.search(r"Copy `([^`]+)` to `([^`]+)`, and add this:$", block.before):
        path, text = Path(found[2]), Path(found[1]).read_text(encoding="utf-8") + block.text
    else:
        assert block.language != "toml", f"no file is named for {block.text}"
        return
    path.write_text(text, encoding="utf-8")
