"""Reads the manual's blocks, and runs them.

A `console` block must print what it shows, where `...` stands for any lines. An `sh` block must succeed. A
block after a line that ends in "`NAME`:" is written to that file.
"""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", "CONTRIBUTING.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"([^\n]*)\n\n```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)

# test_checkout.py runs the `sh` blocks of these pages. Those of the others run in a scenario.
IN_A_CHECKOUT = ["README.md", "docs/firmware.md", "docs/tutorial.md"]

# Commands that their block leaves out, by how they begin, and the target that runs each.
ELSEWHERE = {
    "make test": "test",
    "cargo test": "test-rust",
    "make bench": "bench",  # It takes half an hour, and is no part of `make test`.
    "pip install ./python": "test-python",
    # PyPI has none of these three tools. The test does what they would, with setup.py and the launch file.
    "colcon build": "test-ros",
    "ros2 launch": "test-ros",
    "ros2 topic pub": "test-ros",
}


def blocks(page, language):
    return [text for _, kind, text in BLOCK.findall((ROOT / page).read_text()) if kind == language]


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [line for line in lines if not any(f"{line} ".startswith(f"{it} ") for it in ELSEWHERE)]


def bash(script, folder, environment=None):
    run = subprocess.run(
        ["bash", "-ec", script],
        cwd=folder,
        env=environment or {**os.environ, "NASHVEIL": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=3000,
        check=False,
    )
    assert run.returncode == 0, f"{script}\n{run.stdout}\n{run.stderr}"
    return run.stdout


def run_console(text, folder, environment=None):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
    assert steps
    for command, shown in steps:
        printed = bash(command, folder, environment)
        lines = ("(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
        assert re.fullmatch("".join(lines), printed), f"{command}\n{printed}"


def follow(text, folder, environment=None):
    for before, kind, block in BLOCK.findall(text):
        if kind == "console":
            run_console(block, folder, environment)
        elif name := re.search(r"`([\w.-]+)`:$", before):
            (folder / name[1]).write_text(block)
