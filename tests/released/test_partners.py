"""A released partner is told the truth when it is out of range, left alone, or upgraded while it considers.

Usage: test_partners.py OLD.so NEW.so

The libraries are those of test_vehicles.py. Here each step is scripted, and the link loses only what a test
drops. In the hospital the courier drives the first leg and the last, and the tug the one between.
"""

import ctypes
import sys

from test_vehicles import (
    BLOCKED,
    CONSIDER,
    COURIER,
    DONE,
    EAST_DOOR,
    END,
    GO_TO,
    IDLE,
    NO_FAILURE,
    OUTCOME_AT,
    PHARMACY,
    RESULT,
    TUG,
    WAIT,
    WARD,
    Case,
    Firmware,
    Robot,
)

# From today's nashveil.h.
ABANDON = 7
POLL_MS = 50


class Pair:
    def __init__(self, courier, tug):
        case = Case("nothing", COURIER, (True, True), 0, (courier, tug))
        self.robots, self.now = [Robot(player, case) for player in (COURIER, TUG)], 0
        self.talk()

    def poll(self, player):
        """Gives the robot's duty, and loses what it sends."""
        robot, self.now = self.robots[player], self.now + POLL_MS
        robot.call("nashveil_vehicle_poll", self.now - robot.booted, ctypes.byref(robot.duty))
        return robot.duty

    def frame(self, player):
        duty = self.poll(player)
        return bytes(duty.frame)[: duty.length]

    def next_frame(self, player):
        return next(filter(None, (self.frame(player) for _ in range(2000))))

    def give(self, player, frame):
        self.robots[player].call("nashveil_vehicle_receive", frame, ctypes.c_size_t(len(frame)))

    def talk(self, seconds=10, is_in_range=True):
        """Gives the kinds of both duties afterwards."""
        for player in [COURIER, TUG] * (seconds * 500 // POLL_MS):
            if (frame := self.frame(player)) and is_in_range:
                self.give(1 - player, frame)
        return [robot.duty.kind for robot in self.robots]

    def report(self, player, kind, value=None):
        value = self.poll(player).ticket if value is None else value
        self.robots[player].call("nashveil_vehicle_report", kind, ctypes.c_uint32(value))

    def propose(self, player):
        self.robots[player].call("nashveil_vehicle_propose", PHARMACY, COURIER, None, ctypes.c_size_t(0))

    def work_until(self, player, kind, landmark=None):
        """Does each duty, until `player` has this one."""
        for _ in range(20):
            kinds = self.talk()
            if kinds[player] == kind and landmark in (None, self.robots[player].duty.landmark):
                return
            workers = [own for own in (COURIER, TUG) if kinds[own] not in (IDLE, WAIT, RESULT)]
            assert workers, f"the duties stay at {kinds}"
            self.report(workers[0], DONE)
        raise AssertionError("the job does not end")

    def end_out_of_range(self):
        """The courier delivers a parcel, and gives up telling the tug so."""
        self.propose(COURIER)
        self.work_until(COURIER, END)
        self.report(COURIER, DONE)
        assert self.talk(60, is_in_range=False) == [RESULT, WAIT]
        self.report(COURIER, DONE)

    def check_delivered(self, player):
        duty = self.poll(player)
        result = duty.kind, duty.failure, duty.outcome
        assert result == (RESULT, NO_FAILURE, OUTCOME_AT[WARD]), f"the kind, failure and outcome are {result}"


def it_hears_of_a_delivery_before_the_next_proposal(old, new):
    pair = Pair(new, old)
    pair.end_out_of_range()
    pair.propose(COURIER)
    pair.give(TUG, pair.next_frame(COURIER))
    pair.talk()
    pair.check_delivered(TUG)


def it_hears_of_a_delivery_in_the_reply_to_a_recording(old, new):
    pair = Pair(new, old)
    pair.propose(COURIER)
    pair.work_until(COURIER, GO_TO)
    recording = pair.next_frame(TUG)
    pair.work_until(TUG, RESULT)
    for player in (COURIER, TUG):
        pair.report(player, DONE)
    # Only a frame from before a reboot is answered at all.
    pair.robots[TUG].boot(old, pair.now)
    pair.talk()

    pair.end_out_of_range()
    pair.give(COURIER, recording)
    pair.give(TUG, pair.next_frame(COURIER))
    pair.check_delivered(TUG)


def it_drives_on_when_its_partner_leaves_and_proposes(old, new):
    pair = Pair(old, new)
    pair.propose(TUG)
    pair.work_until(COURIER, GO_TO, WARD)
    pair.report(TUG, ABANDON)
    assert pair.talk(30) == [GO_TO, IDLE]
    pair.propose(TUG)
    assert pair.talk(120) == [GO_TO, RESULT]
    pair.work_until(COURIER, RESULT)
    pair.check_delivered(COURIER)


def its_owner_is_still_asked_after_an_upgrade(old, new):
    for tug in (old, new):
        pair = Pair(old, tug)
        pair.propose(TUG)
        pair.work_until(TUG, GO_TO, EAST_DOOR)
        pair.report(TUG, BLOCKED, EAST_DOOR)
        assert pair.talk() == [CONSIDER, WAIT]
        pair.robots[COURIER].boot(new, pair.now)
        assert pair.talk(120) == [CONSIDER, WAIT]
        pair.work_until(TUG, RESULT)
        for player in (COURIER, TUG):
            pair.check_delivered(player)


TESTS = [
    it_hears_of_a_delivery_before_the_next_proposal,
    it_hears_of_a_delivery_in_the_reply_to_a_recording,
    it_drives_on_when_its_partner_leaves_and_proposes,
    its_owner_is_still_asked_after_an_upgrade,
]


def main(old_path, new_path):
    old, new = Firmware("old", old_path), Firmware("new", new_path)
    for test in TESTS:
        test(old, new)
        print(f"a released vehicle: {test.__name__.replace('_', ' ')}")


if __name__ == "__main__":
    main(*sys.argv[1:])
