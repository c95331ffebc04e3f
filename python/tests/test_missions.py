"""What a dispatcher does: names outcomes, picks robots, changes a ranking for one job, and gives up."""

import shutil

import pytest
from conftest import files
from fleet import RESULTS, Fleet

import nashveil
from nashveil import InputError, Player, Vehicle, World


def drone(**keys):
    return Player("drone", prefers=["a > d > b > c > elsewhere"], secrets=["a > b"], privacy="veil", **keys)


def truck(**keys):
    return Player("truck", prefers=["b > d > a > c > elsewhere"], privacy="veil", **keys)


def outcome_of_next_job(fleet, *act):
    fleet.vehicles[0].propose()
    first, second, _ = fleet.run(*act)
    assert first.outcome == second.outcome
    return first.outcome


def test_vehicles_that_answer_offers_end_where_the_tool_does(key):
    inputs = files("relay")[0], drone(answers="offers"), truck(answers="offers")
    fleet = Fleet(inputs, key)
    assert outcome_of_next_job(fleet) == nashveil.negotiate(*inputs).outcome
    with pytest.raises(InputError, match="`answers` cannot change"):
        fleet.vehicles[0].set_player(drone())


def test_a_vehicle_that_answers_offers_refuses_a_mediator_that_would_ask(key):
    world = files("relay")[0]
    with open("world.toml", "w") as best:
        best.write(f'choose = "best"\n{world.read_text()}')
    with pytest.raises(InputError, match="best"):
        Vehicle("world.toml", drone(answers="offers"), key=key, store="drone")


def test_a_mission_ends_in_an_outcome_that_it_names(key):
    fleet, seen = Fleet("hospital", key), []
    fleet.vehicles[0].propose(only="theatre")
    first, second, _ = fleet.run(lambda vehicle, duty: (seen.append(duty), vehicle.done(duty)))
    assert (seen[0].kind, seen[0].only) == ("consider", ("theatre",))
    assert first.outcome == second.outcome == "theatre"

    fleet.vehicles[0].propose(closed="ward", only=["ward"])
    first, _, _ = fleet.run()
    assert (first.failure, first.holder) == ("no-equilibrium", "courier")
    with pytest.raises(InputError, match="did you mean `ward`"):
        fleet.vehicles[0].propose(only="wart")


@pytest.mark.parametrize("side", [0, 1])
def test_an_outcome_is_put_first_or_last_for_one_job(key, side):
    """The drone can reach `c` alone, and it has its way either as the proposer or when it considers."""
    fleet = Fleet((files("relay")[0], drone(), truck()), key)
    usual = outcome_of_next_job(fleet)

    def act(vehicle, duty):
        if (vehicle.name, duty.kind) == ("drone", "consider"):
            vehicle.put(first="c")
        vehicle.done(duty)

    if side == 0:
        fleet.vehicles[0].put(first="c")
    fleet.vehicles[side].propose()
    assert fleet.run(act)[0].outcome == "c" != usual
    assert outcome_of_next_job(fleet) == usual
    fleet.vehicles[0].put(last=usual)
    assert outcome_of_next_job(fleet) != usual
    with pytest.raises(InputError, match="both first and last"):
        fleet.vehicles[0].put(first="c", last="c")


def test_a_proposal_is_withdrawn_with_no_radio(key):
    courier, _ = Fleet("hospital", key).vehicles
    courier.propose()
    courier.abandon(courier.poll(0))
    result = courier.poll(0)
    assert (result.failure, result.holder) == ("abandoned", "courier")
    courier.done(result)
    assert courier.poll(0).kind == "idle"


def test_a_job_that_is_resumed_remembers_what_the_parcel_has_passed(key):
    roads = {"roads": [["depot", "oven"], ["oven", "hall"], ["hall", "door"], ["door", "ward"]]}
    delivery = {"start": {"at": "depot", "holder": "a"}, "destinations": ["ward"], "labels": {"hot": "oven"}}
    delivery |= {"vehicles": {"a": roads, "b": roads}, "handovers": ["depot"]}
    world = World(players=["a", "b"], delivery=delivery, goals={"there": "F ward", "baked": "F hot"})
    ranking = ["there+baked > baked > none"]
    fleet = Fleet((world, *(Player(name, prefers=ranking, privacy="veil") for name in "ab")), key)
    holder = fleet.vehicles[0]
    with pytest.raises(InputError, match="no failed job"):
        holder.propose(resume="a")

    holder.propose()
    first, second, _ = fleet.run(lambda it, duty: (it.abandon if duty.at.name == "hall" else it.done)(duty))
    assert (first.failure, second.failure, first.holder) == ("abandoned", "abandoned", "a")
    with pytest.raises(InputError, match="no failed job that left the parcel with `b`"):
        holder.propose(resume="b")
    holder.propose(resume="a")
    first, _, duties = fleet.run()
    assert (first.outcome, first.goes_on) == ("there+baked", True)
    assert ("a", "go-to", "oven") not in duties


def test_a_job_that_is_resumed_still_ends_where_it_must(key):
    def fail():
        holder = fleet.vehicles[0]
        holder.propose(only="farm")
        fleet.run(lambda it, duty: (it.abandon if duty.kind == "go-to" else it.done)(duty))
        return holder

    fleet = Fleet("valley", key)
    fail().propose(resume="drone")
    assert fleet.run()[0].outcome == "farm"
    fail().propose(resume="drone", only=())
    assert fleet.run()[0].outcome == "clinic"

    fail().propose()
    fleet.run(lambda it, duty: it.decline(duty))
    for _ in ["after another mission", "after a restart"]:
        with pytest.raises(InputError, match="give `only`"):
            fleet.vehicles[0].propose(resume="drone")
        fleet.vehicles[0].close()
        fleet.vehicles[0] = fleet.boot(0)


def run_fleet(robots):
    """Runs one job of the first robot, on one radio. Gives the results by address."""
    results = {}
    for now in range(0, 600_000, 25):
        for robot in robots:
            duty = robot.poll(now)
            for other in robots if duty.frame else []:
                if other is not robot:
                    other.receive(duty.frame)
            if duty.kind in RESULTS:
                results[robot.address] = duty
            if duty.kind not in ("idle", "wait"):
                robot.done(duty)
        own = results.get(robots[0].address)
        if own and (own.failure or own.partner in results):
            return results
    raise AssertionError("the job does not end")


@pytest.mark.parametrize("partner", [None, 21, 22])
def test_one_robot_of_a_fleet_takes_a_mission(key, partner):
    world, courier, tug = files("hospital")
    members = {10: courier, 21: tug, 22: tug}
    robots = [Vehicle(world, members[it], key=key, store=str(it), fleet=True, address=it) for it in members]
    robots[0].propose(partner=partner)
    results = run_fleet(robots)
    taker = results[10].partner
    assert taker in ([partner] if partner else [21, 22])
    assert {it: results[it].partner for it in results if results[it].outcome == "ward"} == {
        10: taker,
        taker: 10,
    }


def test_a_store_keeps_its_address(key):
    def boot(store, **address):
        with Vehicle(*files("relay")[:2], key=key, store=store, **address) as vehicle:
            return vehicle.address

    assert boot("named", address=7) == boot("named") == 7
    assert boot("one") == boot("one") != boot("another")
    with pytest.raises(InputError, match="named: this store is for the address 7"):
        boot("named", address=8)
    with pytest.raises(InputError, match="an address is a whole number"):
        boot("negative", address=-1)


def test_a_wiped_store_with_the_same_address_repeats_no_frame(key):
    frames = set()
    for _ in range(2):
        with Vehicle(*files("relay")[:2], key=key, store="drone", address=7) as vehicle:
            vehicle.propose()
            frames.add(vehicle.poll(0).frame)
        shutil.rmtree("drone")
    assert len(frames) == 2
