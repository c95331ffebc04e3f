import gc
import itertools
import json
import math
import os
import stat
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from conftest import files
from fleet import Fleet, work_of

import nashveil
from nashveil import InputError, InputWarning, Player, Vehicle


@pytest.mark.parametrize(("loss", "reboots"), [(0, 0), (0.3, 0.03)])
def test_two_vehicles_do_the_hospital(key, loss, reboots):
    fleet = Fleet("hospital", key, loss)
    fleet.vehicles[1].propose()
    first, second, duties = fleet.run(reboots=reboots)
    assert (first.outcome, second.outcome, first.job, first.deviator) == ("ward", "ward", second.job, None)
    before, between, after = nashveil.negotiate(*files("hospital")).legs
    west, east = between["from"], between["to"]
    assert work_of("tug", duties) == [("take-over", west), ("go-to", east), ("hand-over", east)]
    west, east = before["to"], after["from"]
    assert work_of("courier", duties) == [
        *[("go-to", west), ("hand-over", west), ("take-over", east), ("go-to", "ward"), ("end", None)]
    ]


@pytest.mark.parametrize(("start", "origin"), [(None, None), ("7.75,7.25@courier", (7.8, 7.2))])
def test_the_ways_are_the_tools_route(key, start, origin):
    fleet, ways = Fleet("hospital", key), []

    def drive(vehicle, duty):
        if duty.kind == "go-to":
            ways.append([place.position for place in vehicle.way(None if ways else origin)])
        vehicle.done(duty)

    fleet.vehicles[0].propose(start)
    fleet.run(drive)
    result = nashveil.negotiate(*files("hospital"), start=start)
    assert [list(point) for way in ways for point in way] == result.waypoints
    assert sum(math.dist(*step) for step in itertools.pairwise(itertools.chain(*ways))) == result.length_m


def errand(map, start, goal, **keys):
    delivery = {"map": map, "start": {"at": start, "holder": "a"}, "destinations": {"goal": goal}, **keys}
    players = (Player(name, prefers=["goal > elsewhere"], privacy="veil") for name in "ab")
    return nashveil.World(players=["a", "b"], delivery={"zones": True, **delivery}), *players


def on_first_leg(fleet, look):
    seen = []

    def act(vehicle, duty):
        seen.extend([look(vehicle, duty)] if duty.kind == "go-to" and not seen else [])
        vehicle.done(duty)

    fleet.run(act)
    return seen[0]


def test_a_vehicle_speaks_in_the_graphs_own_nodes(key):
    graph = nx.grid_2d_graph(3, 2)
    nx.set_node_attributes(graph, {(x, y): (4 * x, 4 * y) for x, y in graph}, "pos")
    fleet = Fleet(errand(graph, (0, 0), (2, 0), handovers=[(0, 0)], labels={"wet": [(1, 0)]}), key)
    fleet.vehicles[0].propose(((0, 0), "a"), closed=(1, 0))

    def look(vehicle, duty):
        strays = [vehicle.stray(it) for it in [(0, 0), (4, 4), (4, 1), (8, 0), (4, 0.4)]]
        return duty.target.node, [it.node for it in vehicle.way()], [it and it.name for it in strays]

    way = [(0, 0), (0, 1), (1, 1), (2, 1), (2, 0)]
    assert on_first_leg(fleet, look) == ((2, 0), way, [None, None, None, None, "wet"])


def test_places_and_ways_have_levels(key, tmp_path):
    def level(name):
        vertices = [[0, 0, {"name": name}], [4, 0, {"name": f"{name} hall"}], [8, 0, {"lift": "A"}]]
        return {"vertices": vertices, "lanes": [[0, 1, {}], [1, 0, {}], [1, 2, {}], [2, 1, {}]]}

    levels = {"L1": level("store"), "L2": level("ward")}
    (tmp_path / "0.yaml").write_text(json.dumps({"building_name": "clinic", "levels": levels}, indent=1))
    fleet = Fleet(errand("0.yaml", "store", "ward", handovers=["store"]), key)
    fleet.vehicles[0].propose()

    def look(vehicle, duty):
        assert (vehicle.levels, duty.at.level, duty.target.level) == (("L1", "L2"), "L1", "L2")
        with pytest.raises(InputError, match="no level `L3`"):
            vehicle.way((4, 0), "L3")
        return [[it.level for it in vehicle.way((4, 0), level)] for level in [None, "L2"]]

    assert on_first_leg(fleet, look) == [["L1", "L1", "L2", "L2", "L2"], ["L2", "L2"]]


def test_missions_follow_one_another(key):
    fleet = Fleet("hospital", key)
    for start, closed in [("14.2,7.2@tug", []), (None, ["ward"]), ("22.2,2.2@courier", ["ward", "theatre"])]:
        fleet.vehicles[0].propose(start, closed)
        first, second, _ = fleet.run()
        expected = nashveil.negotiate(*files("hospital"), start=start, closed=closed).outcome
        assert first.outcome == second.outcome == expected
        assert {place.name for place in second.closed} == set(closed)


def test_a_blocked_door_is_gone_round(key):
    fleet, blocked = Fleet("hospital", key), []

    def block_once(vehicle, duty):
        if duty.kind == "go-to" and not blocked:
            blocked.append(duty.target)
            return vehicle.blocked(duty.target)
        vehicle.done(duty)

    fleet.vehicles[0].propose()
    first, _, duties = fleet.run(block_once)
    assert (first.outcome, first.closed) == ("ward", tuple(blocked))
    assert ("hand-over", blocked[0].name) not in work_of("courier", duties)


def test_a_mission_may_be_declined(key):
    fleet = Fleet("relay", key)
    fleet.vehicles[0].propose()
    first, second, _ = fleet.run(Vehicle.decline)
    assert (first.failure, second.failure, first.reason) == (
        "declined",
        "declined",
        "an owner declined the mission",
    )


def test_no_equilibrium_is_a_failure(key):
    with pytest.warns(InputWarning, match="no new ledger"):
        fleet = Fleet("cycle", key)
    assert not os.path.exists("store0/ledger")
    fleet.vehicles[0].propose()
    assert fleet.run()[0].failure == "no-equilibrium"


def test_a_deviation_is_seen_by_the_partner(key):
    def stray(vehicle, duty):
        if duty.kind != "go-to":
            return vehicle.done(duty)
        vehicle.reached("c")
        vehicle.ended()

    fleet = Fleet("relay", key)
    fleet.vehicles[0].propose()
    _, second, _ = fleet.run(stray)
    assert (second.outcome, second.deviator) == ("c", "drone")


def test_a_handover_against_the_plan_is_offered_to_the_partner(key):
    def give_up(vehicle, duty):
        return vehicle.hands_over_at(duty.at) if duty.kind == "go-to" else vehicle.done(duty)

    fleet = Fleet("relay", key)
    fleet.vehicles[0].propose()
    assert ("take-over", "depot") in work_of("truck", fleet.run(give_up)[2])


def test_another_ranking_gives_another_outcome(key):
    fleet = Fleet("relay", key)
    drone, _ = fleet.vehicles
    drone.set_player(
        Player("drone", prefers=["c > a > b > d > elsewhere"], secrets=["b > d"], privacy="veil")
    )
    drone.propose()
    assert fleet.run()[0].outcome == "c"
    for unfit in [Player("drone"), files("relay")[2]]:
        with pytest.raises(InputError, match="only a veiled `drone`"):
            drone.set_player(unfit)


def test_a_ledger_is_private_kept_and_never_started_anew(key, tmp_path):
    with pytest.warns(InputWarning, match="new ledger"):
        fleet = Fleet("delivery", key)
    ledger = tmp_path / "store0" / "ledger"
    blank = ledger.read_bytes()
    fleet.vehicles[0].propose()
    assert fleet.run()[0].outcome == "d"
    fleet.vehicles[0].close()
    assert ledger.read_bytes() != blank
    assert {stat.S_IMODE(path.stat().st_mode) for path in ledger.parent.iterdir()} == {0o600}
    assert nashveil.negotiate(*files("delivery"), ledgers={"drone": ledger}).outcome == "d"

    with pytest.warns(InputWarning, match="add to what the veil shows"):
        Vehicle(fleet.world, files("relay")[1], key=key, store="store0").close()
    ledger.write_bytes(blank[:-1])
    with pytest.raises(InputError, match="store0/ledger: the ledger is damaged"):
        fleet.boot(0)
    ledger.unlink()
    with pytest.raises(InputError, match="store0/ledger: .* missing"):
        fleet.boot(0)
    assert not ledger.exists()


@pytest.mark.parametrize("damage", [lambda it: b"", lambda it: it[:-4], lambda it: it + b"\0" * 99999])
def test_damaged_progress_is_refused_and_left(key, tmp_path, damage):
    fleet, progress = Fleet("relay", key), tmp_path / "store0" / "progress"
    fleet.vehicles[0].close()
    progress.write_bytes(damaged := damage(progress.read_bytes()))
    with pytest.raises(InputError, match="store0/progress: "):
        fleet.boot(0)
    assert progress.read_bytes() == damaged


def test_a_store_serves_one_vehicle_at_a_time(key):
    fleet = Fleet("relay", key)
    with pytest.raises(nashveil.Error, match="store0/progress: .* locked"):
        fleet.boot(0)
    del fleet.vehicles
    gc.collect()
    with fleet.boot(0) as vehicle, ThreadPoolExecutor(4) as pool:
        assert {duty.kind for duty in pool.map(vehicle.poll, range(40))} == {"idle"}
    with pytest.raises(InputError, match="closed"):
        vehicle.poll()


def test_nothing_leaves_while_the_store_fails(key, tmp_path):
    drone, _ = Fleet("relay", key).vehicles
    (tmp_path / "store0").rename("away")
    for call in [drone.propose, drone.poll]:
        with pytest.raises(nashveil.Error, match="store0/progress: cannot store"):
            call()
    (tmp_path / "away").rename("store0")
    assert drone.poll().frame


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_copy_sends_nothing(key, no_deadlock):
    drone, _ = Fleet("relay", key).vehicles
    if (child := os.fork()) == 0:
        try:
            drone.poll()
        except InputError:
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


def test_calls_out_of_turn_are_refused_and_change_nothing(key):
    courier, _ = Fleet("hospital", key).vehicles
    idle = courier.poll(0)
    for call, message in [
        (lambda: courier.done(idle), "does not fit"),
        (courier.way, "no leg"),
        (lambda: courier.propose("3.2,3.2@nobody"), "nobody"),
        (lambda: courier.blocked("wart"), "did you mean `ward`"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    assert courier.poll(0) == idle
    courier.propose()
    with pytest.raises(InputError, match="under way"):
        courier.propose()
    assert repr(courier) == "<Vehicle 'courier'>"
