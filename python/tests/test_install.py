"""The two ways in which users install the package. `make test-python` builds both in the dev profile."""

import os
import pathlib
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest
from conftest import SCENARIOS, files

ROOT = SCENARIOS.parent


def run(*command, **options):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    return subprocess.run(
        command, env=environment, stdout=subprocess.PIPE, text=True, check=True, **options
    ).stdout


def built_wheel():
    [wheel] = pathlib.Path(os.environ["BUILD"]).glob("python/wheel/*.whl")
    return wheel


def repository():
    """The address of a repository of the files as they are now, committed or not."""
    origin = pathlib.Path("origin").absolute()
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split(
        "\0"
    ):
        if (ROOT / name).is_file():
            (origin / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, origin / name)
    git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in ["init --quiet", "add --all", "commit --quiet --no-gpg-sign -m snapshot"]:
        run(*git, *command.split())
    return f"git+{origin.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("source", [built_wheel, repository])
def test_it_installs_and_negotiates(source, tmp_path):
    venv.create(tmp_path / "venv", symlinks=True)
    python, command = tmp_path / "venv/bin/python", tmp_path / "venv/bin/nashveil"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--quiet", source())
    paths = [shutil.copy(path, path.name) for path in files("delivery")]
    assert run(python, "-c", f"import nashveil; print(nashveil.negotiate(*{paths}).outcome)") == "d\n"
    assert "\nagreed: d\n" in run(command, "negotiate", *paths)
    assert subprocess.run([command, "negotiate", *files("cycle")], capture_output=True).returncode == 3


def test_the_wheel_is_typed_and_serves_every_python():
    assert "-cp310-abi3-" in built_wheel().name
    assert {"nashveil/py.typed", "nashveil/_native.pyi"} <= set(zipfile.ZipFile(built_wheel()).namelist())
