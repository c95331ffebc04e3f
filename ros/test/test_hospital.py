"""The installed node, started as its launch file would, with robots that only use its topics."""

import math
import signal
import subprocess

import nashveil
import pytest
from floor import HOSPITAL, PATIENCE_S
from robot import Follower

TOLERANCE_M = 0.2


@pytest.fixture
def courier(floor):
    return floor.add(Follower, "courier", (3.2, 3.2), has_amcl=True)


@pytest.fixture
def tug(floor):
    return floor.add(Follower, "tug", (14.2, 7.2), has_amcl=False)


def test_two_robots_take_the_tray_to_the_ward(floor, courier, tug):
    floor.launch(tolerance=TOLERANCE_M)
    courier.order("mission", "")

    agreed = nashveil.negotiate(*(HOSPITAL / f"{name}.toml" for name in ["world", "courier", "tug"]))
    route = list(map(tuple, agreed.waypoints))
    holders = [holder for _, holder in agreed.route_nodes]
    west, east = [route[it - 1 : it + 1] for it in range(1, len(route)) if holders[it - 1] != holders[it]]

    def hand_over(giver, taker, givers_spot, spot):
        """The taker stands still at first, so the parcel cannot pass."""
        taker.is_held = True
        floor.until(lambda: "hand-over" in giver.kinds() and spot in taker.goals)
        assert math.dist(giver.position, givers_spot) <= TOLERANCE_M < math.dist(taker.position, spot)
        floor.duty(taker, "take-over")
        taker.is_held, seen = False, len(taker.statuses)
        floor.until(lambda: "go-to" in taker.kinds()[seen:])
        assert any(math.dist(it, spot) <= TOLERANCE_M for it in taker.track)

    hand_over(courier, tug, *west)
    hand_over(tug, courier, *east)
    floor.until(lambda: all("finished" in robot.kinds() for robot in [courier, tug]))
    for robot in [courier, tug]:
        result = robot.statuses[robot.kinds().index("finished")]
        assert (result["outcome"], result["holder"], result["deviator"]) == ("ward", "courier", None)
    assert math.dist(courier.position, route[-1]) <= TOLERANCE_M
    assert [*courier.legs[0], *tug.legs[0], *courier.legs[1]] == route
    assert (courier.goals, tug.goals) == ([west[0], east[1], route[-1]], [west[1], east[0]])

    for process in floor.processes.values():
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_S) == 0


def test_owners_have_their_say_and_a_node_outlives_a_crash(floor, courier, tug):
    courier.is_held = True
    floor.launch(confirm="true")
    for nonsense in ["[1]", "{", '{"start": 3}', '{"begin": "ward"}', '{"closed": ["wart"]}']:
        courier.order("mission", nonsense)
    courier.order("mission", '{"closed": ["ward"]}')
    offer = floor.duty(tug, "consider")
    assert [place["name"] for place in offer["closed"]] == ["ward"]
    tug.order("done", offer["ticket"] + 1)
    tug.order("decline", offer["ticket"])
    floor.until(lambda: "failed" in courier.kinds() and "failed" in tug.kinds())
    floor.duty(courier, "idle")

    courier.order("mission", "")
    tug.order("done", floor.duty(tug, "consider")["ticket"])
    door = floor.duty(courier, "go-to")["target"]
    floor.until(lambda: courier.goals)

    floor.processes["courier"].kill()
    floor.processes["courier"].wait()
    courier.goals.clear()
    floor.processes["courier"] = subprocess.Popen(floor.command("courier", confirm="true"))
    floor.until(lambda: courier.goals == [tuple(door["position"])])

    def is_halted():
        courier.order("blocked", door["name"])  # The first may come before the new node has found its sender.
        return courier.position in courier.goals

    floor.until(is_halted)
    assert floor.duty(tug, "consider")["closed"] == [door]


def test_an_error_in_the_player_file_stays_off_the_network(floor, tmp_path):
    (tmp_path / "tug.toml").write_text('player = "tug"\nprefers = ["theatre > wart"]\n')
    ended = subprocess.run(floor.command("tug", player=tmp_path / "tug.toml"), capture_output=True, text=True)
    assert ended.returncode == 2
    # What goes through the logger, and so to /rosout, begins with its level.
    assert ended.stderr.startswith("error: ") and "theatre > wart" in ended.stderr
