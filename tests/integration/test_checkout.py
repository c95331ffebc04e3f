"""A tarball works in a folder with spaces, and on a machine with nothing but Rust and a C compiler."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from manual import IN_A_CHECKOUT, ROOT, bash, blocks, commands, follow

CARGO_OUT = Path(os.environ["CARGO_OUT"]).resolve()
OPTIONAL = re.compile(
    r"apt-get|sudo|dpkg.*|rustup|git|python.*|pip.*|valgrind|shellcheck|cmake|pkg-config|clang.*|[cg]\+\+"
    r"|qemu-.*|(arm-none-eabi|riscv64-unknown-elf|aarch64-linux-gnu)-.*"
)
NEVER_SKIPPED = {"test-rust", "test-c", "demo", "demo-paper", "demo-fleet"}

# The commands are the manual's. These settings only spare them the optimiser, and what is compiled already.
QUICKER = {
    "cargo build": "CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off cargo build",
    "cargo install": "cargo install --debug",
    "make dist": 'CARGO_TARGET_DIR="$CARGO_OUT" make dist',
}


@pytest.fixture(scope="module")
def tarball(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout") / "a folder" / "nashveil 1"
    subprocess.run([ROOT / "scripts/snapshot", folder], check=True)
    assert not (folder / ".git").exists()
    return folder


@pytest.fixture(scope="module")
def user():
    """The environment of someone who starts make by hand."""
    unset = ["MAKEFLAGS", "MAKELEVEL", "MFLAGS", "CARGO_TARGET_DIR", "NASHVEIL_STRICT", "CC"]
    kept = {name: value for name, value in os.environ.items() if name not in unset}
    return {**kept, "CARGO_OUT": str(CARGO_OUT), "CARGO_BUILD_BUILD_DIR": str(CARGO_OUT)}


@pytest.fixture(scope="module")
def bare(user, tmp_path_factory):
    """The same without root, apt, or any tool that only some checks need."""
    tools = tmp_path_factory.mktemp("bin")
    for folder in filter(Path.is_dir, map(Path, user["PATH"].split(":"))):
        for tool in folder.absolute().iterdir():
            if not OPTIONAL.fullmatch(tool.name) and not (tools / tool.name).is_symlink():
                (tools / tool.name).symlink_to(tool)
    return {**user, "PATH": str(tools)}


@pytest.mark.parametrize("page", IN_A_CHECKOUT)
def test_a_pages_commands_work(page, tarball, user, tmp_path):
    script = "\n".join(commands(page)).replace("~/", '"$CARGO_INSTALL_ROOT"/')
    for command, quicker in QUICKER.items():
        script = script.replace(command, quicker)
    assert script
    environment = {**user, "CARGO_INSTALL_ROOT": str(tmp_path), "PATH": f"{tmp_path}/bin:{user['PATH']}"}
    printed = bash(script, tarball, environment)
    if page == "README.md":
        [shown] = blocks(page, "text")
        assert shown in printed
    elif page == "docs/firmware.md":
        assert (tarball / "generated/nashveil_own.h").exists()
        assert (tarball / "dist/thumbv7em-none-eabihf/lib/libnashveil.a").exists()
    else:
        follow((ROOT / page).read_text(), tmp_path / "yard", {**environment, "NASHVEIL": str(tarball)})


def test_make_never_spells_the_folder_out(tarball, user):
    assert "demo" in bash("make help", tarball, user)
    recipes = bash("make --dry-run --always-make checks wheel bench fuzz", tarball, user)
    assert "pytest" in recipes and tarball.name not in recipes


def test_a_bare_machine_skips_just_what_it_cannot_run(tarball, bare):
    lines = bash("make missing", tarball, bare).splitlines()
    assert all(re.fullmatch(r"[\w -]+: this machine lacks .+\. Remedy: .+", line) for line in lines)
    skipped = [check for line in lines for check in line.split(":")[0].split()]
    assert {"boards", "test-ros", "released-rust"} <= set(skipped) and not NEVER_SKIPPED & set(skipped)
    recipes = bash(f"make --dry-run --always-make checks SKIPPED='{' '.join(skipped)}'", tarball, bare)
    assert "cargo test" in recipes
    assert not [word for word in re.split(r"[\s;(]+", recipes) if OPTIONAL.fullmatch(word)]


def test_the_last_lines_name_what_was_skipped_unless_that_is_forbidden(tarball, bare):
    # A check that needs no compiler stands in for those that run.
    command = "make test CHECKS='help boards test-valgrind'"
    *_, boards, valgrind, verdict = bash(command, tarball, bare).splitlines()
    assert re.fullmatch(r"SKIPPED boards: .*qemu-system-arm.*Remedy: sudo apt-get install .*", boards)
    assert valgrind.startswith("SKIPPED test-valgrind: this machine lacks valgrind. Remedy: ")
    assert verdict.startswith("All other checks passed")
    assert "FAILED boards" in bash(f"! NASHVEIL_STRICT=1 {command} 2>&1", tarball, bare)


def test_a_size_fails_only_with_the_compilers_of_its_budget(tmp_path):
    (tmp_path / "budgets").write_text("compilers  Rust 1\nflash 100 - grid flash of it\n")
    check = f'"{ROOT}/scripts/within-budget" budgets'
    assert "| 100 | 100 |" in bash(f"{check} 'Rust 1' flash=100", tmp_path)
    assert "FAILED: flash is 101" in bash(f"! {check} 'Rust 1' flash=101 2>&1", tmp_path)
    assert "Note: flash is 101" in bash(f"{check} 'Rust 2' flash=101", tmp_path)
    assert "not measured" in bash(f"! {check} 'Rust 2' flash= 2>&1", tmp_path)
