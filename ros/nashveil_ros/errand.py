"""The driving that one duty takes: level by level, and with a watch for strays."""

from itertools import groupby

import nashveil
from nashveil import Duty, InputError, Place

from .driver import Driver, State
from .locator import Locator, Point


class Errand:
    def __init__(
        self, duty: Duty, vehicle: nashveil.Vehicle, locator: Locator, driver: Driver, tolerance: float
    ) -> None:
        self._duty, self._vehicle, self._locator, self._driver = duty, vehicle, locator, driver
        self._tolerance = tolerance
        self.next_level: str | None = None
        """The level to which the robot must ride, once it is at the lift."""
        self.stray: Place | None = None
        """Where the robot is, if that is outside its leg."""
        self._has_way = self._was_on_leg = False
        self._level: str | None = None

    def step(self) -> State:
        # Until it says otherwise, a robot with the parcel is on the parcel's level.
        level = self._locator.level or (None if self._duty.kind == "take-over" else self._duty.at.level)
        if self._level != level and self._duty.target is not None:
            self._driver.halt()
            self._level, self._has_way, self.next_level = level, False, None
        lack = None if self._has_way else self._find_way()
        state = self._driver.step()
        if self._duty.kind == "go-to" and self._has_way and state != "arrived":
            self._look_for_stray()
        else:
            self._locator.trail.clear()
        return lack or ("lift" if self.next_level and state in ("arrived", "idle") else state)

    def _find_way(self) -> State | None:
        """Gives the driver the part of the way that is on this level, or says what is lacking."""
        target, position, levels = self._duty.target, self._locator.position, self._vehicle.levels
        if target is None:
            return None
        if levels and self._level not in levels:
            return "no-level"
        if self._duty.kind != "go-to":
            way = [target]
        elif position is not None:
            way = self._vehicle.way(position, self._level)
        else:
            return "no-pose"
        here, self.next_level = _split(way, self._level)
        if here and self._duty.kind == "go-to":
            self._driver.drive(list(map(_position, here)))
        elif here:
            self._driver.meet_at(_position(target))
        self._has_way = True
        return None

    def _look_for_stray(self) -> None:
        """Goes through every pose since the last look, as a busy node would else miss a small place."""
        trail, before = self._locator.trail, self.stray
        if not trail and self._locator.position is not None:
            trail.append(self._locator.position)
        while trail and self.stray in (None, before):
            found = self._vehicle.stray(trail.popleft(), self._level, self._tolerance)
            # A robot that stopped short of the last leg's end begins this leg outside it.
            self._was_on_leg = self._was_on_leg or found is None
            self.stray = found if self._was_on_leg else None


def _split(way: list[Place], level: str | None) -> tuple[list[Place], str | None]:
    """The first stretch of a way on `level`, and the level on which the way goes on after that."""
    stretches = [list(places) for _, places in groupby(way, lambda place: place.level)]
    index = next((index for index, it in enumerate(stretches) if it[0].level == level), None)
    if index is None:
        return [], way[0].level
    # On a level where the way has a single place, the lift only passes.
    later = [it for it in stretches[index + 1 :] if len(it) > 1 or it is stretches[-1]]
    return stretches[index], later[0][0].level if later else None


def _position(place: Place) -> Point:
    if place.position is None:
        raise InputError(f"`{place.name}` has no position: the node needs a map in metres")
    return place.position
