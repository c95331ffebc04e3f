"""One side of a real job: bytes in, bytes out."""

import json
import os
import re
import time
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._errors import InputError, warn
from ._graphs import Start, name_of, state_name
from ._inputs import Inputs, Player, World
from ._keys import Path


@dataclass(frozen=True)
class Place:
    """A place of the map. `position` is x and y in metres, or longitude and latitude, if the map has them."""

    name: str
    position: tuple[float, float] | None
    level: str | None = field(default=None, compare=False)
    """Its floor, if the map has several. A zone that spans several has none."""
    node: Any = field(default=None, compare=False, repr=False)
    """The graph's own node, or on any other map the place's name there. A zone has none."""


@dataclass(frozen=True)
class Duty:
    """What to send, what to do, and how the job stands. It comes again until it is done or overtaken."""

    kind: Literal["idle", "wait", "consider", "go-to", "hand-over", "take-over", "end", "finished", "failed"]
    target: Place | None
    """Where to go, hand over or take over."""
    at: Place
    """Where the parcel last was. Until there is a plan, that is the mission's start."""
    holder: str
    job: int
    """The same on both vehicles, and rising."""
    closed: tuple[Place, ...]
    outcome: str | None
    failure: str | None
    """Why the job failed, as a word such as `withheld`, `no-equilibrium` or `abandoned`.

    After `custody` this vehicle cannot know who has the parcel, whatever `holder` says."""
    reason: str | None
    """The same, as a sentence."""
    conceded: tuple[str, ...]
    deviator: str | None
    taking_over: bool
    """It has confirmed a handover, and has not heard the giver's word. It must not move the parcel."""
    out_of_touch: bool
    ticket: int
    """It changes whenever there is a new duty."""
    frame: bytes | None = field(repr=False, compare=False)
    """Send this to the partner. A failure to send it is just one more loss."""
    wait_ms: int = field(compare=False)
    """Poll again after at most this long."""
    only: tuple[str, ...] = ()
    """The outcomes that count as done in this mission. If it names none, all do."""
    partner: int | None = None
    """The other robot's address, once that is known."""
    taken: bool = False
    """Under `hand-over`: the taker has confirmed already."""
    goes_on: bool = False
    """The mission goes on from an earlier play, whose labels still count."""


class Vehicle:
    """The firmware's vehicle. It has no socket and no motors: it takes frames, and gives frames and duties.

    `key` is a file from `nashveil keygen`, the same for both vehicles. `store` is this vehicle's own folder,
    where it keeps its job, and its ledger if it has one. A new `Vehicle` on that store goes on from there.
    One of the two vehicles must be one that `mediates`. A request is sent `tries` times, `timeout_ms` apart.

    In a `fleet`, many robots share the key and the radio, and each needs an `address` of its own. A new store
    takes the one given, or a random one.
    """

    def __init__(
        self,
        world: World | Path,
        player: Player | Path,
        *,
        key: Path,
        store: Path,
        mediates: bool = True,
        fleet: bool = False,
        address: int | None = None,
        timeout_ms: int | None = None,
        tries: int | None = None,
    ) -> None:
        inputs = Inputs()
        setup: dict[str, object] = {"world": inputs.world(world), "player": inputs.player(player)}
        setup.update(key=os.fspath(key), store=os.fspath(store), mediates=mediates, fleet=fleet)
        setup.update(address=_address(address), timeout_ms=timeout_ms, tries=tries)
        self._core = _native.Vehicle(setup, inputs.texts)
        self.address = self._core.address()
        self._nodes = inputs.nodes
        # The `only` of each mission since the last job that is known to have begun. A job that can be
        # resumed is one of these. `None` stands for the missions before this process.
        self._recent_only: set[tuple[str, ...] | None] = {None}
        self.name = self._core.name()
        self.levels = tuple(self._core.levels())
        """The levels on which this vehicle can be. There are none unless the map has several."""
        warn(self._core.take_asides(), depth=1)

    def propose(
        self,
        start: Start | None = None,
        closed: object = (),
        *,
        only: object = None,
        partner: int | None = None,
        resume: str | None = None,
    ) -> None:
        """Proposes a mission while idle. `start` is `PLACE@HOLDER` or a pair, by default the world's.

        `only` names the outcomes that count as done. In a fleet, `partner` is the address of the robot to
        ask, and by default any free one. To go on from a failed job, with all that the parcel has passed,
        give no `start` but `resume`: the player that has the parcel. The failed job's `only` is then kept,
        unless you give another, or `()` for all outcomes. If it is no longer known, as after a restart, you
        must give it. Landmarks are closed only if you give `closed` again.
        """
        if start is not None and resume is not None:
            raise InputError("a mission has a `start` or `resume`, and not both")
        several = self._nodes.several
        if resume is not None and only is None:
            if len(self._recent_only) > 1 or None in self._recent_only:
                raise InputError("no failed job's outcomes are known: give `only`, or `()` for all")
            [only] = self._recent_only
        request = {"start": state_name(start), "closed": several(closed), "only": several(only)}
        self._core.propose({**request, "partner": _address(partner), "resume": resume})

    def receive(self, frame: bytes | bytearray | memoryview) -> None:
        """Takes any bytes that came as one frame. A bad frame is dropped."""
        self._core.receive(memoryview(frame).tobytes())

    def poll(self, now_ms: int | None = None) -> Duty:
        """Call this after every other call, and when `wait_ms` is over. A simulation gives its own clock."""
        now_ms = time.monotonic_ns() // 1_000_000 if now_ms is None else now_ms
        frame, text = self._core.poll(now_ms % 2**32)
        fields = json.loads(text)
        fields.update(
            target=fields["target"] and self._place(fields["target"]),
            at=self._place(fields["at"]),
            closed=tuple(map(self._place, fields["closed"])),
            only=tuple(fields["only"]),
            conceded=tuple(fields["conceded"]),
            failure=fields["failure"] and re.sub(r"\B(?=[A-Z])", "-", fields["failure"]).lower(),
        )
        duty = Duty(frame=frame, **fields)
        if duty.target is not None or duty.kind in ("end", "finished"):
            self._recent_only.clear()
        if duty.kind != "idle":
            self._recent_only.add(duty.only)
        return duty

    def way(self, origin: tuple[float, float] | None = None, level: str | None = None) -> list[Place]:
        """A shortest way to drive the `go-to` of the last poll, place by place, inside the leg's zone.

        Give the robot's position as `origin` if it is not at a landmark, as when a mission starts in a zone.
        Give its `level` too if that may not be the level on which the leg begins.
        """
        return list(map(self._place, json.loads(self._core.way(origin, level))))

    def stray(
        self, position: tuple[float, float], level: str | None = None, within: float = 0.5
    ) -> Place | None:
        """The landmark or zone at `position`, if that is no part of the `go-to` of the last poll.

        Report it with `reached`. On a graph the robot is at the nearest node, if `within` so many metres.
        """
        fields = json.loads(self._core.stray(position, level, within))
        return self._place(fields) if fields else None

    def done(self, duty: Duty) -> None:
        """Reports a duty as done. That takes a mission under `consider`, and acknowledges a result."""
        self._core.done(duty.ticket)

    def decline(self, duty: Duty) -> None:
        """Declines the mission of a `consider`."""
        self._core.decline(duty.ticket)

    def abandon(self, duty: Duty) -> None:
        """Leaves the job, whatever the duty. That needs no radio. It also withdraws a proposal."""
        self._core.abandon(duty.ticket)

    def blocked(self, landmark: object) -> None:
        """Reports a landmark as impassable. The vehicles close it, and negotiate from where the parcel is."""
        self._core.blocked(_name(landmark))

    def reached(self, landmark: object) -> None:
        """Reports that the holder has come to a landmark, whether or not it was told to."""
        self._core.reached(_name(landmark))

    def hands_over_at(self, landmark: object) -> None:
        """Reports that the holder will hand over there, whatever the plan says."""
        self._core.hands_over_at(_name(landmark))

    def ended(self) -> None:
        """Reports that the holder has ended the job where it is, whatever the plan says."""
        self._core.ended()

    def put(self, *, first: str | None = None, last: str | None = None) -> None:
        """Ranks an outcome above all others, or below them, for one job. That costs the secrets nothing.

        Call it on a veiled vehicle, before `propose` or under `consider`. Each call replaces the one before.
        """
        self._core.put(first, last)

    def set_player(self, player: Player | Path) -> None:
        """Gives a veiled vehicle another ranking, between jobs or under `consider`. It is not stored.

        A ranking that changes from job to job can give a secret away. Use `put` for that.
        """
        inputs = Inputs()
        self._core.set_player(inputs.player(player), inputs.texts)
        warn(self._core.take_asides(), depth=1)

    def close(self) -> None:
        """Unlocks the store. All is stored already, so a process may also just end."""
        self._core.close()

    def _place(self, fields: dict[str, Any]) -> Place:
        position, node = fields.get("position"), fields.get("node")
        node = node and self._nodes.find(node, self.name)
        return Place(fields["name"], position and tuple(position), fields.get("level"), node)

    def __enter__(self) -> "Vehicle":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Vehicle {self.name!r}>"


def _address(address: int | None) -> int | None:
    if address is not None and not (isinstance(address, int) and 0 <= address < 2**32):
        raise InputError(f"an address is a whole number from 0 to {2**32 - 1}, and not {address!r}")
    return address


def _name(landmark: object) -> str:
    return landmark.name if isinstance(landmark, Place) else name_of(landmark)
