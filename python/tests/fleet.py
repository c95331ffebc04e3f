"""Vehicles on a simulated radio."""

import itertools
import random

from conftest import files

from nashveil import Vehicle

RESULTS = ("finished", "failed")


class Fleet:
    """Two vehicles on a radio that loses and damages frames, with a clock of its own."""

    def __init__(self, scenario, key, loss=0.0):
        self.world, *self.players = files(scenario) if isinstance(scenario, str) else scenario
        self.key, self.loss, self.random, self.now = key, loss, random.Random(1), 0
        self.vehicles = [self.boot(0), self.boot(1)]

    def boot(self, side):
        return Vehicle(self.world, self.players[side], key=self.key, store=f"store{side}")

    def run(self, act=lambda vehicle, duty: vehicle.done(duty), reboots=0.0):
        """Runs one job. Gives both results, and the duties before them."""
        results, duties = {}, []
        for _, side in itertools.product(range(3000), [0, 1]):
            if self.random.random() < reboots:
                self.vehicles[side].close()
                self.vehicles[side] = self.boot(side)
            self.now += 25
            vehicle = self.vehicles[side]
            duty = vehicle.poll(self.now)
            if duty.frame:
                is_lost = self.random.random() < self.loss
                self.vehicles[1 - side].receive(duty.frame[::-1] if is_lost else duty.frame)
            if duty.kind in RESULTS:
                results[side] = duty
                vehicle.done(duty)
            elif duty.kind not in ("idle", "wait"):
                duties.append((vehicle.name, duty.kind, duty.target and duty.target.name))
                act(vehicle, duty)
            if len(results) == 2:
                return results[0], results[1], duties
        raise AssertionError(f"the job does not end: {duties}")


def work_of(name, duties):
    return [(kind, target) for who, kind, target in duties if who == name and kind != "consider"]
