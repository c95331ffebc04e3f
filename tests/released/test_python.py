"""Today's Python package goes on from a release's stores.

In RELEASE/stores, that release's vehicles stopped in a handover, which only the taker had confirmed. Both
keep a ledger.
"""

import shutil
from pathlib import Path

import nashveil
import pytest

HERE = Path(__file__).resolve().parent


@pytest.mark.parametrize("stores", sorted(HERE.glob("*/stores")), ids=lambda path: path.parent.name)
def test_a_job_goes_on_from_the_stores(stores, tmp_path):
    shutil.copytree(stores, tmp_path, dirs_exist_ok=True)
    key = shutil.copy(HERE.parent / "samples/example.v1.key", tmp_path)
    for path in tmp_path.rglob("*"):
        path.chmod(0o700 if path.is_dir() else 0o600)
    scenario = stores.parent / "scenarios/delivery"
    vehicles = [
        nashveil.Vehicle(scenario / "world.toml", scenario / f"{name}.toml", key=key, store=tmp_path / name)
        for name in ["drone", "truck"]
    ]
    duties = {"drone": [], "truck": []}
    for turn in range(1000):
        vehicle, partner = vehicles[turn % 2], vehicles[1 - turn % 2]
        duty = vehicle.poll(10 * turn)
        if duty.frame:
            partner.receive(duty.frame)
        if duty.kind not in ("idle", "wait"):
            duties[vehicle.name].append(duty.outcome or duty.kind)
            vehicle.done(duty)
    assert duties == {"drone": ["hand-over", "d"], "truck": ["go-to", "end", "d"]}
