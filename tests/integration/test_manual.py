"""The manual does what it says. It needs `nashveil` on the PATH, and the Python package."""

import re
import shutil
import socket
import subprocess
import sys

import pytest
from manual import ELSEWHERE, IN_A_CHECKOUT, PAGES, ROOT, bash, blocks, commands, follow, run_console

# Where each page's commands run, unless it is in scenarios/relay.
SCENARIOS = {"README.md": "woods", "docs/zones.md": "hospital"}
# Every other target that the manual names is part of `make test`.
ON_DEMAND = {"test", "test-slow", "test-cargo", "fuzz", "bench", "header", "wheel", "dist", "missing", "help"}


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


@pytest.mark.parametrize("has_secret", [False, True])
def test_only_a_ledger_that_guards_a_secret_stops_the_vans_boot(has_secret, tmp_path):
    def boots_after(name, old, new):
        text = (tmp_path / name).read_text()
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new))
        script = """nashveil compile world.toml van.toml --name my --out van >&2
            dist=$NASHVEIL/dist/$(rustc -vV | sed -n 's/^host: //p') common=$NASHVEIL/c-examples/common
            cc -Ivan -I"$dist/include" -I"$common" "$NASHVEIL/tests/integration/boot.c" van/*.c \\
              "$common/ram_flash.c" "$dist/lib/libnashveil.a" -o boot
            ./boot"""
        return bash(script, tmp_path) == "booted\n"

    follow((ROOT / "docs/tutorial.md").read_text().partition("## 2.")[0], tmp_path)
    van = 'player = "van"\nprefers = ["kiosk > shop > bench > shelf > elsewhere"]\n'
    (tmp_path / "van.toml").write_text(van)
    assert boots_after(
        "van.toml", "prefers", 'secrets = ["bench > shelf"]\nprefers' if has_secret else "prefers"
    )
    assert boots_after("van.toml", "kiosk > shop", "shop > kiosk") != has_secret
    assert boots_after("world.toml", "destinations = {", 'destinations = { dock = "9,4",') != has_secret


def copy_scenario(page, folder):
    shutil.copytree(ROOT / "scenarios" / SCENARIOS.get(page, "relay"), folder, dirs_exist_ok=True)


@pytest.mark.parametrize("page", [it for it in PAGES if blocks(it, "console") and it != "docs/tutorial.md"])
def test_commands_print_what_the_page_shows(page, tmp_path):
    copy_scenario(page, tmp_path)
    for text in blocks(page, "console"):
        run_console(text, tmp_path)


@pytest.mark.parametrize("page", [it for it in PAGES if commands(it) and it not in IN_A_CHECKOUT])
def test_commands_succeed(page, tmp_path):
    copy_scenario(page, tmp_path)
    (tmp_path / "docs").mkdir()
    script = re.sub(r"--fleets \d+", "--fleets 1 --samples 1", "\n".join(commands(page)))
    for address in set(re.findall(r"127\.0\.0\.1:\d+", script)):
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind(("127.0.0.1", 0))
            script = script.replace(address, f"127.0.0.1:{free.getsockname()[1]}")
    bash("nashveil negotiate world.toml drone.toml truck.toml --plan plan.json || true", tmp_path)
    bash(f"trap 'jobs -p | xargs -r kill' EXIT\n{script}", tmp_path)


def test_each_target_that_the_manual_names_is_a_check():
    text = "".join((ROOT / page).read_text() for page in PAGES)
    named = {*re.findall(r"(?:^|`)make ([a-z][\w-]*)", text, re.MULTILINE), *ELSEWHERE.values()}
    show = "make --no-print-directory --eval 'show: ; @echo $(CHECKS)' show"
    assert named <= {*bash(show, ROOT).split(), "test-released", *ON_DEMAND}
    assert ON_DEMAND <= {line.split()[0] for line in bash("make help", ROOT).splitlines()}


def test_the_readme_shows_the_real_vehicle_player_and_python():
    woods = ROOT / "scenarios/woods"
    assert blocks("README.md", "c") == [(ROOT / "c-examples/vehicle.c").read_text()]
    assert blocks("README.md", "toml") == [re.sub(r"#.*\n", "", (woods / "drone.toml").read_text())]
    [code] = blocks("README.md", "python")
    assert subprocess.check_output([sys.executable, "-c", code], cwd=woods, text=True).startswith("clinic [")


@pytest.mark.parametrize("page", [ROOT / page for page in PAGES], ids=PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], path
