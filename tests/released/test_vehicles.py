"""A released vehicle does jobs with one of today, and either can be upgraded at any step of a job.

Usage: test_vehicles.py OLD.so NEW.so [--all]

The libraries are device.c with each archive. The floor knows where the parcel is from what the robots do, and
takes nothing from their reports. Each step has an upgrade with one choice of proposer and mediator, or with
--all with every choice.
"""

import ctypes
import itertools
import random
import sys
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

# From the release's nashveil.h and hospital.h.
IDLE, WAIT, CONSIDER, GO_TO, HAND_OVER, TAKE_OVER, END, RESULT = range(1, 9)
DONE, DECLINED, BLOCKED, REACHED, HANDS_OVER_AT, ENDED = range(1, 7)
NO_FAILURE, FAILURE_DECLINED = 0, 1
COURIER, TUG, NOBODY, NONE = 0, 1, 2, 0xFFFFFFFF
PHARMACY, WEST_DOOR, OTHER_WEST_DOOR, EAST_DOOR, STORE, WARD = 0, 5, 6, 7, 10, 11
OUTCOME_AT = {9: 0, STORE: 1, WARD: 2, 12: 3}
ELSEWHERE = 4
FIELDS = """kind ticket landmark zone outcome failure job at holder taking_over deviator conceded
    out_of_touch wait_ms""".split()

# What happens in the first job, and where the parcel then ends up, with whom.
STORIES = {
    "nothing": (WARD, COURIER),
    "the tug keeps a ledger": (WARD, COURIER),
    "the holder finds a door blocked": (WARD, COURIER),
    "the taker finds a door blocked": (WARD, COURIER),
    "the tug makes a detour": (WARD, COURIER),
    "the tug ends at the store": (STORE, TUG),
    "the tug hands the parcel back": (OTHER_WEST_DOOR, COURIER),
    "the owner declines": (PHARMACY, COURIER),
}
ROLES = list(itertools.product([COURIER, TUG], [(True, True), (True, False), (False, True)]))
PATIENCE_MS = 600_000


class Duty(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_uint32) for name in FIELDS),
        ("closed", ctypes.c_void_p),
        ("closed_count", ctypes.c_size_t),
        ("length", ctypes.c_uint32),
        ("frame", ctypes.c_uint8 * 128),
    ]


class Firmware:
    def __init__(self, name, path):
        self.name, self.calls = name, ctypes.CDLL(str(Path(path).resolve()))
        assert self.size("duty") == ctypes.sizeof(Duty)

    def size(self, name):
        return ctypes.c_size_t.in_dll(self.calls, f"{name}_bytes").value

    def __repr__(self):
        return self.name


@dataclass(frozen=True)
class Case:
    story: str
    proposer: int
    mediates: tuple
    loss: float
    before: tuple
    after: tuple = ()
    # The number of frames and reports before the robots go from the firmware `before` to that `after`.
    step: int = -1


class Robot:
    def __init__(self, player, case):
        self.player, self.case, self.duty = player, case, Duty()
        size = case.before[player].size("flash")
        self.flash = ctypes.create_string_buffer(b"\xff" * size, size)
        self.boot(case.before[player], 0, is_new=True)

    def boot(self, firmware, now, is_new=False):
        self.firmware, self.booted = firmware, now
        self.ram = (ctypes.c_uint64 * (firmware.size("ram") // 8))()
        settings = self.case.mediates[self.player], "ledger" in self.case.story, is_new
        self.call("boot", self.flash, self.player, *settings)

    def call(self, name, *arguments):
        error = getattr(self.firmware.calls, name)(self.ram, *arguments)
        assert not error, f"{name}{arguments} of player {self.player} gives the error {error}"


class Floor:
    def __init__(self, case):
        self.case, self.robots = case, [Robot(player, case) for player in (COURIER, TUG)]
        self.air, self.random, self.nonces = [deque(), deque()], random.Random(repr(case)), {}
        self.now, self.steps, self.log = 0, 0, deque(maxlen=40)

    def step(self):
        """Counts a change in a vehicle. The upgrade comes before the vehicle can tell of it."""
        self.steps += 1
        self.has_stirred = True
        if self.steps == self.case.step:
            for robot, firmware in zip(self.robots, self.case.after, strict=True):
                if firmware is not robot.firmware:
                    self.log.append(f"player {robot.player} is upgraded")
                    robot.boot(firmware, self.now)

    def send(self, robot):
        frame = bytes(robot.duty.frame)[: robot.duty.length]
        assert self.nonces.setdefault(frame[:16], frame) == frame, "a nonce is used twice"
        if self.random.random() >= self.case.loss:
            self.air[1 - robot.player].append(frame)

    def stray(self, duty):
        """What the tug does in place of driving to the east door."""
        if self.story == "the holder finds a door blocked":
            self.blocked, self.at = EAST_DOOR, None
            return BLOCKED, EAST_DOOR
        aside = STORE if self.story == "the tug ends at the store" else OTHER_WEST_DOOR
        if self.at != aside:
            self.at = aside
            return REACHED, aside
        if self.story == "the tug ends at the store":
            self.is_down = True
            return ENDED, 0
        if self.story == "the tug hands the parcel back":
            return HANDS_OVER_AT, aside
        self.at = duty.landmark
        return DONE, duty.ticket

    def drive(self, player, duty):
        assert self.carrier == player and not self.is_down, "it is told to drive without the parcel"
        assert duty.landmark != self.blocked, "it makes for the blocked door again"
        self.waits_at[player] = None
        is_quiet = self.story in ("nothing", "the tug keeps a ledger", "the taker finds a door blocked")
        if player == TUG and duty.landmark == EAST_DOOR and not is_quiet:
            return self.stray(duty)
        self.at = duty.landmark
        return DONE, duty.ticket

    def meet(self, player, duty):
        """The parcel passes only once both robots are there for it."""
        if duty.kind == TAKE_OVER and self.story == "the taker finds a door blocked":
            if duty.landmark == EAST_DOOR:
                self.blocked = EAST_DOOR
                return BLOCKED, EAST_DOOR
        taker = player if duty.kind == TAKE_OVER else 1 - player
        self.waits_at[player] = duty.landmark, taker
        if self.waits_at[0] == self.waits_at[1] and self.carrier != taker:
            assert self.at == duty.landmark, "a handover is asked for where the parcel is not"
            self.carrier = taker
        return (DONE, duty.ticket) if self.carrier == taker else None

    def act(self, player, duty):
        """Does a duty, and gives the report if there is one yet."""
        if duty.kind == GO_TO:
            return self.drive(player, duty)
        if duty.kind in (HAND_OVER, TAKE_OVER):
            return self.meet(player, duty)
        if duty.kind == END:
            assert (self.carrier, self.at) == (player, duty.landmark), "it is to put down what is not there"
            self.is_down = True
        elif duty.kind == RESULT:
            self.results[player].append((duty.failure, duty.outcome, duty.holder, duty.deviator))
        elif duty.kind == CONSIDER and self.story == "the owner declines":
            return DECLINED, duty.ticket
        return None if duty.kind in (IDLE, WAIT) else (DONE, duty.ticket)

    def turn(self, robot):
        """One pass of the loop in vehicle.c."""
        player, duty, other = robot.player, robot.duty, self.robots[1 - robot.player].duty
        robot.call("nashveil_vehicle_poll", self.now - robot.booted, ctypes.byref(duty))
        if duty.job == other.job and IDLE not in (duty.kind, other.kind) and other.kind:
            assert (duty.holder, other.holder) != (player, 1 - player), "both name themselves as the holder"
        if duty.length:
            self.send(robot)
            self.has_stirred = True
        if report := self.act(player, duty):
            self.log.append(f"{self.now} ms: player {player}, duty {duty.kind} at {duty.landmark}: {report}")
            robot.call("nashveil_vehicle_report", *map(ctypes.c_uint32, report))
        elif duty.kind == IDLE and self.proposer == player:
            self.proposer = None
            robot.call("nashveil_vehicle_propose", PHARMACY, COURIER, None, ctypes.c_size_t(0))
        elif self.air[player]:
            frame = self.air[player].popleft()
            robot.call("nashveil_vehicle_receive", frame, ctypes.c_size_t(len(frame)))
        else:
            return
        self.step()

    def job(self, story, proposer):
        self.story, self.proposer, self.results = story, proposer, ([], [])
        self.at, self.carrier, self.is_down = PHARMACY, COURIER, False
        self.blocked, self.waits_at = None, [None, None]
        limit, most_steps = self.now + PATIENCE_MS, self.steps + 20_000
        while not all(self.results) or any(robot.duty.kind != IDLE for robot in self.robots):
            assert self.now < limit and self.steps < most_steps, "the job does not end"
            self.has_stirred = False
            for robot in self.robots:
                self.turn(robot)
            wait_ms = min(1000, *(robot.duty.wait_ms for robot in self.robots))
            self.now += 1 if self.has_stirred else max(1, wait_ms)

        assert (self.at, self.carrier) == STORIES[story], f"player {self.carrier} has it at {self.at}"
        assert self.is_down == (story != "the owner declines")
        assert (self.blocked is not None) == ("blocked" in story)
        deviator = TUG if story in ("the tug ends at the store", "the tug hands the parcel back") else NOBODY
        truth = NO_FAILURE, OUTCOME_AT.get(self.at, ELSEWHERE), self.carrier, deviator
        if not self.is_down:
            truth = FAILURE_DECLINED, NONE, self.carrier, NOBODY
        assert self.results == ([truth], [truth]), f"the results are {self.results}, and not {truth}"


def run(case):
    """Does the job of the case and then a plain one. Gives the steps of the first."""
    floor = Floor(case)
    try:
        floor.job(case.story, case.proposer)
        steps = floor.steps
        floor.job("nothing", 1 - case.proposer)
        assert tuple(robot.firmware for robot in floor.robots) == (case.after or case.before), "no upgrade"
    except AssertionError as error:
        duties = [{name: getattr(robot.duty, name) for name in FIELDS} for robot in floor.robots]
        sys.exit("\n".join(map(str, [*floor.log, *duties, case, f"FAILED: {error}"])))
    return steps


def main(old_path, new_path, flag=None):
    old, new = Firmware("old", old_path), Firmware("new", new_path)
    mixed = [(old, new), (new, old)]
    cases = list(itertools.product(STORIES, ROLES, [0, 0.3], mixed))
    for story, roles, loss, pair in cases:
        run(Case(story, *roles, loss, pair))
    print(f"{len(cases)} pairs of a released vehicle and a new one tell the truth about two jobs each")

    upgrades = [((old, old), pair) for pair in [*mixed, (new, new)]] + [(pair, (new, new)) for pair in mixed]
    count = 0
    for (row, story), (column, (before, after)) in itertools.product(enumerate(STORIES), enumerate(upgrades)):
        for roles in ROLES if flag == "--all" else [ROLES[(row + column) % len(ROLES)]]:
            case = Case(story, *roles, 0, before)
            for step in range(1, run(case) + 1):
                run(replace(case, after=after, step=step))
                count += 1
    print(f"{count} upgrades, of one vehicle or both at each step of a job, change no result")


if __name__ == "__main__":
    main(*sys.argv[1:])
