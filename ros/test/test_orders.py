"""What a dispatcher tells the nodes."""

import json
import math

from robot import Follower, Owner


def test_a_mission_goes_to_a_named_robot_and_a_named_outcome(floor):
    courier = floor.add(Follower, "courier", (3.2, 3.2), address=1)
    other, asked = (floor.add(Owner, f"tug_{address}", address=address) for address in [2, 3])
    floor.start(fleet="true")
    courier.order("mission", '{"only": ["store"], "partner": 3}')
    floor.until(lambda: "consider" in asked.kinds())
    offer = asked.statuses[asked.kinds().index("consider")]
    assert (offer["only"], offer["partner"], offer["address"]) == (["store"], 1, 3)
    assert floor.duty(courier, "go-to")["partner"] == 3 and other.kinds() == ["idle"]


def test_each_owner_may_put_an_outcome_first_for_one_job(floor):
    courier, tug = floor.add(Owner, "courier"), floor.add(Owner, "tug")
    floor.start(confirm="true")
    courier.order("mission", '{"first": "day_clinic"}')
    tug.order("done", floor.duty(tug, "consider")["ticket"])
    duty = floor.duty(courier, "go-to")
    assert duty["target"]["name"] == "day_clinic"
    courier.order("abandon", duty["ticket"])
    floor.until(lambda: "failed" in tug.kinds() and tug.kinds()[-1] == "idle")

    tug.order("mission", "")
    ticket = floor.duty(courier, "consider")["ticket"]
    courier.order("accept", json.dumps({"ticket": ticket, "first": "day_clinic"}))
    assert floor.duty(courier, "go-to")["target"]["name"] == "day_clinic"


def test_an_abandoned_job_goes_on_and_no_report_out_of_turn_halts_a_node(floor):
    courier, tug = floor.add(Follower, "courier", (3.2, 3.2)), floor.add(Owner, "tug")
    courier.is_held = True
    floor.start()
    tug.order("blocked", "ward")
    courier.order("mission", "")
    ticket = floor.duty(courier, "go-to")["ticket"]
    for robot in [courier, tug]:
        for topic in ["done", "decline", "abandon"]:
            robot.order(topic, 2**32 - 1)
        for text in [
            "",
            '{"resume": "courier"}',
            '{"first": "ward"}',
            '{"partner": -1}',
            '{"ticket": 1}',
            "1",
        ]:
            robot.order("mission", text)
            robot.order("accept", text)
    courier.order("decline", ticket)
    courier.order("accept", json.dumps({"ticket": ticket}))
    floor.until(lambda: courier.goals)
    floor.settle()
    assert courier.statuses[-1]["ticket"] == ticket

    courier.order("abandon", ticket)
    assert [floor.result(it)["failure"] for it in [courier, tug]] == ["abandoned", "abandoned"]
    floor.until(lambda: courier.position in courier.goals)
    floor.duty(courier, "idle")
    courier.order("mission", '{"resume": "courier"}')
    assert floor.duty(courier, "go-to")["at"]["name"].startswith("zone of")


def test_a_giver_keeps_the_parcel_for_a_taker_that_is_blocked(floor):
    courier, tug = floor.add(Follower, "courier", (9.75, 7.25)), floor.add(Owner, "tug")
    floor.start()
    courier.order("mission", '{"start": "9.75,7.25@courier"}')
    door = floor.duty(tug, "take-over")["target"]
    floor.duty(courier, "hand-over")
    floor.until(lambda: "arrived" in courier.states())
    tug.order("blocked", door["name"])
    duty = floor.duty(courier, "go-to")
    assert (duty["closed"], duty["holder"]) == ([door], "courier") and "failed" not in courier.kinds()


def test_a_giver_that_has_let_go_can_still_say_so(floor):
    courier, tug = floor.add(Follower, "courier", (9.75, 7.25)), floor.add(Owner, "tug")
    floor.start(confirm="true")
    courier.order("mission", '{"start": "9.75,7.25@courier"}')
    tug.order("done", floor.duty(tug, "consider")["ticket"])
    handover = floor.duty(courier, "hand-over")
    tug.order("blocked", floor.duty(tug, "take-over")["target"]["name"])
    floor.duty(courier, "consider")
    courier.order("done", handover["ticket"])
    assert floor.result(courier)["failure"] == "custody"


def test_a_giver_that_let_go_before_it_arrived_does_not_keep_the_parcel(floor):
    courier, tug = floor.add(Owner, "courier"), floor.add(Owner, "tug")
    floor.start(confirm="true")
    courier.order("mission", '{"start": "9.75,7.25@courier"}')
    tug.order("done", floor.duty(tug, "consider")["ticket"])
    courier.order("done", floor.duty(courier, "hand-over")["ticket"])
    door = floor.duty(tug, "take-over")["target"]
    floor.settle()
    tug.order("blocked", door["name"])
    floor.until(lambda: {"failed", "consider"} & set(courier.kinds()))
    assert "consider" not in courier.kinds() and floor.result(courier)["failure"] == "custody"


def test_a_robot_that_cannot_come_to_a_meeting_says_what_it_lacks(floor):
    courier, tug = floor.add(Follower, "courier", (math.nan, math.nan)), floor.add(Owner, "tug")
    courier.is_held = True
    floor.start()
    courier.order("mission", '{"start": "9.75,7.25@courier"}')
    floor.duty(tug, "take-over")
    floor.until(lambda: courier.goals and tug.states()[-1] != "idle")
    floor.settle()
    assert (courier.states()[-1], tug.states()[-1]) == ("no-pose", "no-navigator")
