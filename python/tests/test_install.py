"""The ways in which users install the package. `make test-python` builds each in the dev profile."""

import os
import pathlib
import re
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest
from conftest import SCENARIOS, files

import nashveil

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
    run(ROOT / "scripts/snapshot", "origin", "--git")
    return f"git+{pathlib.Path('origin').absolute().as_uri()}#subdirectory=python"


def checkout():
    run(ROOT / "scripts/snapshot", "a checkout")
    return "./a checkout/python"


def sdist():
    maturin = pathlib.Path(sys.executable).with_name("maturin")
    run(maturin, "sdist", "--manifest-path", f"{checkout()}/Cargo.toml", "--out", "sdist")
    shutil.rmtree("a checkout")
    [archive] = pathlib.Path("sdist").iterdir()
    return archive


@pytest.mark.parametrize("source", [built_wheel, repository, checkout, sdist])
def test_it_installs_and_negotiates(source, tmp_path):
    venv.create(tmp_path / "venv", symlinks=True)
    python, command = tmp_path / "venv/bin/python", tmp_path / "venv/bin/nashveil"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--quiet", source())
    paths = [shutil.copy(path, path.name) for path in files("delivery")]
    assert run(python, "-c", f"import nashveil; print(nashveil.negotiate(*{paths}).outcome)") == "d\n"
    assert "\nagreed: d\n" in run(command, "negotiate", *paths)
    assert subprocess.run([command, "negotiate", *files("cycle")], capture_output=True).returncode == 3


def test_the_wheel_has_the_version_of_the_crates():
    [version] = re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)
    assert built_wheel().name.split("-")[1] == nashveil.__version__ == version


def test_the_wheel_is_typed_and_serves_every_python():
    assert "-cp310-abi3-" in built_wheel().name
    assert {"nashveil/py.typed", "nashveil/_native.pyi"} <= set(zipfile.ZipFile(built_wheel()).namelist())
