"""A Python vehicle does a job with c-examples/vehicle.c, which knows the woods from `nashveil compile`."""

import os
import pathlib
import socket
import subprocess

import pytest
from conftest import files

from nashveil import Vehicle

STEP_MS = 25
NO_FRAME = b"\0"
WORK = {
    "drone": ["go-to", "hand-over"],
    "truck": ["consider", "take-over", "go-to", "end"],
}


@pytest.mark.parametrize(("own", "other"), [("drone", "truck"), ("truck", "drone")])
def test_a_job_with_a_c_vehicle(own, other, no_deadlock):
    """In either language the drone proposes and mediates, and the truck cannot mediate."""
    build, (world, *_) = pathlib.Path(os.environ["BUILD"]), files("woods")
    key = build / "generated/link.key"
    vehicle = Vehicle(world, world.with_stem(own), key=key, store=own, mediates=own == "drone")
    if own == "drone":
        vehicle.propose()
    radio, other_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with other_end:
        partner = subprocess.Popen(
            [build / f"python/{other}"], stdin=other_end, stdout=subprocess.PIPE, text=True
        )
    duties = []
    with partner, radio:
        for step in range(2000):
            while len(message := radio.recv(1024)) > len(NO_FRAME):
                vehicle.receive(message)
            if not message:
                break
            duty = vehicle.poll(step * STEP_MS)
            radio.send(duty.frame or NO_FRAME)
            if duty.kind not in ("idle", "wait"):
                duties.append(duty)
                vehicle.done(duty)
        radio.close()
        said = partner.communicate()[0]

    assert [duty.kind for duty in duties] == [*WORK[own], "finished"]
    assert (partner.returncode, duties[-1].outcome, duties[-1].holder) == (0, "clinic", "truck")
    assert said.endswith("agreed and done: clinic\n")
    assert f" {duties[1].target.name}\n" in said
