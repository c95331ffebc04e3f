"""The manual does what it says. It needs `nashveil` on the PATH, and the Python package.

A `console` block is run, and must print what it shows, where `...` stands for any lines. A block after a
line that ends in "`NAME`:" is written to that file.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"([^\n]*)\n\n```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def blocks(page, language):
    return [text for _, kind, text in BLOCK.findall((ROOT / page).read_text()) if kind == language]


def run_console(text, folder):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
    assert steps
    for command, shown in steps:
        run = subprocess.run(
            ["bash", "-ec", command],
            cwd=folder,
            env={**os.environ, "NASHVEIL": str(ROOT)},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert run.returncode == 0, f"{command}\n{run.stderr}"
        lines = ("(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
        assert re.fullmatch("".join(lines), run.stdout), f"{command}\n{run.stdout}"


def follow(text, folder):
    for before, kind, block in BLOCK.findall(text):
        if kind == "console":
            run_console(block, folder)
        elif name := re.search(r"`([\w.-]+)`:$", before):
            (folder / name[1]).write_text(block)


def test_the_tutorial_from_an_empty_folder(tmp_path):
    follow((ROOT / "docs/tutorial.md").read_text(), tmp_path)
    assert "kiosk" in (tmp_path / "route.svg").read_text()
    assert (tmp_path / "van.log").exists()


@pytest.mark.parametrize(("cart", "van"), [("agv-1", "Porter"), ("board", "all")])
def test_the_tutorials_vehicles_may_have_any_name(cart, van, tmp_path):
    text = (ROOT / "docs/tutorial.md").read_text()
    text = text[: text.index("## 2.")] + text[text.index("## 4.") :]
    # The holder need not be the first player either.
    text = text.replace('["cart", "van"]', '["van", "cart"]')
    follow(re.sub(r"\bvan\b", van, re.sub(r"\bcart\b", cart, text)), tmp_path)
    assert (tmp_path / f"{van}.log").exists()


@pytest.mark.parametrize(
    ("page", "scenario"),
    [
        ("README.md", "woods"),
        ("docs/cli.md", "relay"),
        ("docs/audit.md", "relay"),
        ("docs/zones.md", "hospital"),
    ],
)
def test_commands_print_what_the_page_shows(page, scenario, tmp_path):
    shutil.copytree(ROOT / "scenarios" / scenario, tmp_path, dirs_exist_ok=True)
    assert blocks(page, "console")
    for text in blocks(page, "console"):
        run_console(text, tmp_path)


def test_the_readme_shows_the_real_vehicle_player_and_python():
    woods = ROOT / "scenarios/woods"
    assert blocks("README.md", "c") == [(ROOT / "c-examples/vehicle.c").read_text()]
    assert blocks("README.md", "toml") == [re.sub(r"#.*\n", "", (woods / "drone.toml").read_text())]
    [code] = blocks("README.md", "python")
    assert subprocess.check_output([sys.executable, "-c", code], cwd=woods, text=True).startswith("clinic [")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], path
