"""The node beside a stand-in that keeps Nav2's rules."""

import json
import math
import zlib

import nashveil
import pytest
from floor import HOSPITAL
from geometry_msgs.msg import PoseStamped
from nav2 import Nav2, cell_of
from robot import LATCHED, Owner
from std_msgs.msg import Header, String

# In cells of 0.5 m: the start, an oven on the short way to the ward, and doors 1 and 2.
PLAN = """
###########
#S...o.2..#
#..######W#
#.#######.#
#....1....#
###########
""".split()


def cells(marks):
    """The stand-in's cells, four to each of the plan's."""
    rows = enumerate(reversed(PLAN))
    marked = [(x, y) for y, row in rows for x, mark in enumerate(row) if mark in marks]
    return {(2 * x + right, 2 * y + up) for x, y in marked for right in (0, 1) for up in (0, 1)}


FREE = cells("S.oW12")
START, OVEN, WARD = (0.75, 2.25), (2.75, 2.25), (4.75, 1.75)


def write_world(floor, prefers, **keys):
    floor.scenario = floor.folder
    nashveil.World(players=["courier", "tug"], **keys).save(floor.folder / "world.toml")
    for name in ["courier", "tug"]:
        (floor.folder / f"{name}.toml").write_text(f'player = "{name}"\n{prefers}\nprivacy = "veil"\n')


@pytest.fixture
def courier(floor):
    """A courier who must take the tray to the ward and keep it cold. Its partner stays out of the way."""
    pixels = bytes(0 if mark == "#" else 254 for row in PLAN for mark in row)
    (floor.folder / "floor.pgm").write_bytes(f"P5 {len(PLAN[0])} {len(PLAN)} 255\n".encode() + pixels)
    keys = "resolution: 0.5\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    (floor.folder / "floor.yaml").write_text(f"image: floor.pgm\n{keys}")
    delivery = {
        "map": floor.folder / "floor.yaml",
        "zones": True,
        "start": {"at": START, "holder": "courier"},
    }
    delivery |= {"destinations": {"ward": WARD}, "labels": {"oven": [OVEN]}, "handovers": [START]}
    goals = {"there": "F ward", "cold": "G !oven"}
    write_world(floor, 'prefers = ["there+cold > there > cold > none"]', delivery=delivery, goals=goals)
    courier = floor.add(Nav2, "courier", START, FREE)
    floor.add(Owner, "tug")
    return courier


def set_off(floor, courier, mission="", **arguments):
    floor.start(**arguments)
    floor.until(floor.nodes["courier"]._navigator._cancels.service_is_ready)
    courier.order("mission", mission)


def has_passed(robot, mark):
    return any(cell_of(it) in cells(mark) for it in robot.track)


def test_waypoints_keep_the_robot_in_its_zone(floor, courier):
    set_off(floor, courier)
    result = floor.result(courier)
    assert (result["outcome"], result["deviator"]) == ("there+cold", None)
    assert has_passed(courier, "1") and not has_passed(courier, "o")
    assert math.dist(courier.position, WARD) <= 0.5 and courier.goals[-1] == WARD


def test_a_stray_is_reported(floor, courier):
    courier.free -= cells("1")
    set_off(floor, courier)
    result = floor.result(floor.robots[1])
    assert has_passed(courier, "o") and "oven" in [it["stray"] for it in courier.driving]
    assert result["deviator"] == "courier" and "cold" not in result["outcome"]


def test_a_stray_between_two_ticks_is_reported(floor, courier):
    courier.is_held = True
    set_off(floor, courier)
    floor.until(lambda: courier.goals)
    for position in [OVEN, START]:
        pose = PoseStamped(header=Header(frame_id="map"))
        pose.pose.position.x, pose.pose.position.y = position
        floor.nodes["courier"]._locator._on_pose(pose)
    floor.nodes["courier"]._advance()
    floor.settle()
    assert "oven" in [it["stray"] for it in courier.driving]


def test_a_stray_into_a_closed_place_gives_no_outcome(floor, courier):
    courier.free -= cells("1")
    set_off(floor, courier, '{"closed": ["oven"]}')
    assert [floor.result(it)["failure"] for it in floor.robots] == ["abandoned", "abandoned"]
    assert has_passed(courier, "o")


def test_a_robot_that_is_fetched_back_again_and_again_is_blocked(floor, courier):
    """With a second landmark, the way to the oven is a zone of its own, and to enter it is no deviation."""
    world = floor.folder / "world.toml"
    world.write_text(world.read_text().replace("zones = true", "zones = true\nstarts = [[1.25, 1.75]]"))
    courier.free -= cells("1")
    set_off(floor, courier, tries=2)
    floor.until(lambda: any(it["closed"] for it in floor.robots[1].statuses))
    assert not has_passed(courier, "o") and not any(it["deviator"] for it in courier.statuses)


def test_a_rejected_goal_is_sent_again_and_blocks_nothing(floor, courier):
    courier.is_active = False
    set_off(floor, courier, tries=1)
    floor.until(lambda: courier.fates.count("rejected") >= 3 and courier.states()[-1] == "rejected")
    courier.is_active = True
    assert floor.result(courier)["outcome"] == "there+cold"


def test_an_aborted_goal_is_tried_again(floor, courier):
    courier.free -= cells("12")
    set_off(floor, courier)
    floor.until(lambda: "aborted" in courier.fates)
    courier.free = FREE
    assert floor.result(courier)["outcome"] == "there+cold"


@pytest.mark.parametrize(("shut", "fate"), [(".", "aborted"), ("W", "succeeded")])
def test_a_goal_that_stays_out_of_reach_is_blocked(floor, courier, shut, fate):
    """In front of a ward that is shut, Nav2 succeeds."""
    courier.free -= cells(shut)
    set_off(floor, courier, tolerance=0.3, success_tolerance=0.3, tries=2)
    floor.until(lambda: any(it["closed"] for it in floor.robots[1].statuses))
    assert courier.fates[-2:] == [fate, fate] and "blocked" in courier.states()
    assert [place["name"] for place in floor.robots[1].statuses[-1]["closed"]] == ["ward"]


def test_success_counts_though_amcl_is_silent(floor, courier):
    courier.has_tf = False
    set_off(floor, courier, tolerance=0.1)
    assert floor.result(courier)["outcome"] == "there+cold"
    assert courier.fates[-1] == "succeeded" and math.dist(courier.amcl_position, WARD) > 0.1


def test_a_pose_that_comes_after_the_success_is_waited_for(floor, courier):
    set_off(floor, courier, tries=1, retry_s=1.0)
    floor.until(lambda: courier.handle)
    courier.has_tf, publish, courier.amcl.publish = False, courier.amcl.publish, lambda _: None
    floor.until(lambda: "succeeded" in courier.fates)
    floor.settle()
    courier.has_tf, courier.amcl.publish = True, publish
    assert floor.result(courier)["outcome"] == "there+cold"


def test_the_pose_comes_from_tf_alone(floor, courier):
    courier.amcl.publish = lambda _: None
    set_off(floor, courier, success_tolerance=0.5)
    assert floor.result(courier)["outcome"] == "there+cold"
    assert math.dist(courier.position, WARD) <= 0.5


@pytest.mark.parametrize("cause", ["blocked", "exit"])
def test_a_goal_that_is_no_longer_wanted_is_cancelled(floor, courier, cause):
    courier.is_held = True
    set_off(floor, courier)
    floor.until(lambda: courier.handle)
    if cause == "blocked":
        courier.order("blocked", "ward")
    else:
        floor.nodes["courier"].stop(floor.executor)
    floor.until(lambda: courier.fates)
    assert courier.fates[0] == "cancelled" and START not in courier.goals


def test_anothers_goal_is_left_to_run(floor, courier):
    courier.is_held, aside = True, (1.75, 2.25)
    set_off(floor, courier, tries=1, retry_s=1.0)
    floor.until(lambda: courier.handle)
    courier.send(aside)
    floor.until(lambda: "displaced" in courier.states())
    courier.is_held = False
    assert floor.result(courier)["outcome"] == "there+cold"
    assert courier.fates[:2] == ["preempted", "succeeded"]


def test_a_navigator_that_restarts_gets_its_goal_again(floor, courier):
    courier.is_held = True
    set_off(floor, courier)
    floor.until(lambda: courier.handle)
    courier.restart()
    courier.is_held = False
    assert floor.result(courier)["outcome"] == "there+cold"


def white(name):
    """The free cells of one of the hospital's images: 120 by 56, in one chunk, and unfiltered."""
    data = zlib.decompressobj().decompress((HOSPITAL / f"{name}.png").read_bytes().partition(b"IDAT")[2])
    assert len(data) == 121 * 56 and not any(data[::121])
    return {(x, y) for x in range(120) for y in range(56) if data[121 * (55 - y) + 1 + x] == 254}


def test_two_robots_drive_the_hospital_round_its_walls(floor):
    courier = floor.add(Nav2, "courier", (3.2, 3.2), white("floor") & white("courier_keepout"))
    tug = floor.add(Nav2, "tug", (14.2, 7.2), white("floor") & white("tug_keepout"))
    set_off(floor, courier)
    for robot in [courier, tug]:
        result = floor.result(robot)
        assert (result["outcome"], result["holder"], result["deviator"]) == ("ward", "courier", None)
        assert "aborted" not in robot.fates and not any(it["stray"] for it in robot.driving)
    assert math.dist(courier.position, (25.75, 10.25)) <= 0.5


def test_a_ward_straight_above_the_start_takes_the_lift(floor):
    def level(name):
        lanes = [[0, 1, {}], [1, 0, {}]]
        return {"vertices": [[*START, {"name": name}], [*OVEN, {"name": "", "lift": "A"}]], "lanes": lanes}

    levels = {"L1": level("pharmacy"), "L2": level("office"), "L3": level("ward")}
    (floor.folder / "0.yaml").write_text(json.dumps({"building_name": "clinic", "levels": levels}, indent=1))
    start = {"at": "pharmacy", "holder": "courier"}
    delivery = {"map": floor.folder / "0.yaml", "zones": True, "start": start, "destinations": ["ward"]}
    write_world(floor, 'prefers = ["ward > elsewhere"]', delivery=delivery | {"handovers": ["pharmacy"]})
    courier = floor.add(Nav2, "courier", START, FREE)
    floor.add(Owner, "tug")
    lift = floor.node.create_publisher(String, "/courier/level", LATCHED)
    set_off(floor, courier)

    floor.until(lambda: "lift" in courier.states())
    assert (courier.kinds()[-1], courier.driving[-1]["next_level"]) == ("go-to", "L3")
    assert math.dist(courier.position, OVEN) <= 0.5
    lift.publish(String(data="roof"))
    floor.until(lambda: "no-level" in courier.states())
    lift.publish(String(data="L3"))
    result = floor.result(courier)
    assert (result["outcome"], result["at"]["level"]) == ("ward", "L3")
    assert math.dist(courier.position, START) <= 0.5
