import faulthandler
import pathlib
import subprocess
import sys

import pytest

SCENARIOS = pathlib.Path(__file__).parents[2] / "scenarios"
PLAYERS = {"cycle": ["left", "right"], "hospital": ["courier", "tug"], "warehouse": ["picker", "carrier"]}


def files(scenario):
    """The world file and the two player files."""
    names = ["world", *PLAYERS.get(scenario, ["drone", "truck"])]
    return [SCENARIOS / scenario / f"{name}.toml" for name in names]


def tool(*arguments):
    command = [sys.executable, "-m", "nashveil", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture
def key(tmp_path):
    assert tool("keygen", tmp_path / "link.key").returncode == 0
    return tmp_path / "link.key"


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_deadlock():
    """Ends the run if the test hangs. The watchdog needs no GIL."""
    faulthandler.dump_traceback_later(120, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()
