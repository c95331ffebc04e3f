"""Today's ends of the link against the release's: as recorded in RELEASE/conversations/, and live.

Usage: test_link.py RELEASE OLD_END NEW_END NASHVEIL

The ends are end.c with each archive. A conversation that has no file yet is recorded from the release's.
"""

import json
import select
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from test_json import HERE, PLAYERS, differences, records

CONVERSATIONS = [
    ("delivery", "keyed"),
    ("delivery", "unsealed"),
    ("grid", "keyed"),
    ("cycle", "keyed"),
    ("stop", "keyed"),
    ("ladder", "keyed"),
]
KEY = f"nashveil-key-1 {b'a key for a test'.hex()}\n"
PATIENCE_S = 60
# end.c has the worlds and players of this release.
FIRST = HERE / "98228e1"


@contextmanager
def process(*command, **options):
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1, **options) as child:
        try:
            yield child
        finally:
            child.kill()


def hear(end):
    line = end.stdout.readline()
    assert line, f"{end.args} gave up"
    return line.strip()


def exchange(end, line):
    print(line, file=end.stdin)
    return hear(end)


def last_word(end):
    end.stdin.close()
    return hear(end)


def converse(mediator, reply_to):
    """Gives each request with its reply, and the mediator's last line."""
    frames, line = [], hear(mediator)
    while not line.startswith("="):
        frames.append((line, reply_to(int(line[0]), line)))
        line = exchange(mediator, frames[-1][1])
    return frames, line


def between(mediator_end, vehicle_end, scenario, seal):
    """A conversation: a line for each frame, and then the last lines of the mediator and both vehicles."""
    with (
        process(mediator_end, scenario, "mediator", seal) as mediator,
        process(vehicle_end, scenario, "0", seal) as first,
        process(vehicle_end, scenario, "1", seal) as second,
    ):
        frames, result = converse(mediator, lambda player, line: exchange([first, second][player], line))
        return [line for pair in frames for line in pair] + [result, last_word(first), last_word(second)]


def assert_same(lines, recording, what):
    """Each vehicle's hello and welcome name versions, and so may differ. Nothing after them may."""
    greeting = [recording.index(next(line for line in recording if line[0] == player)) for player in "01"]
    for index, (line, expected) in enumerate(zip(lines, recording, strict=False)):
        assert line == expected or index - index % 2 in greeting, f"{what}, line {index + 1}: {line}"
    assert len(lines) == len(recording), what


def replay(end, scenario, seal, recording):
    """The conversation again, with each end of today hearing only what was recorded."""
    frames, lines = recording[:-3], list(recording)

    def answers(role, heard):
        text = "".join(f"{frames[index]}\n" for index in heard)
        return subprocess.check_output([end, scenario, role, seal], input=text, text=True).splitlines()

    *requests, lines[-3] = answers("mediator", range(1, len(frames), 2))
    assert len(requests) == len(frames) // 2, f"{scenario}: the mediator sends {len(requests)} requests"
    lines[: len(frames) : 2] = requests
    for player in (0, 1):
        own = [index for index in range(0, len(frames), 2) if frames[index].startswith(str(player))]
        *replies, lines[player - 2] = answers(str(player), own)
        for index, reply in zip(own, replies, strict=True):
            lines[index + 1] = reply.strip()
    return [line.strip() for line in lines]


def loopback(stack):
    udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    udp.bind(("127.0.0.1", 0))
    udp.settimeout(PATIENCE_S)
    return udp


def tool_mediates(tool, old_end, scenario, key, recording):
    with ExitStack() as stack:
        vehicles = [stack.enter_context(process(old_end, scenario, role, "keyed")) for role in "01"]
        sockets = [loopback(stack) for _ in vehicles]
        command = [
            tool,
            "mediate",
            "world.toml",
            "--json",
            "--tries",
            "1",
            "--timeout-ms",
            f"{PATIENCE_S}000",
        ]
        for name, udp in zip(PLAYERS[scenario], sockets, strict=True):
            command += ["--peer", f"{name}=127.0.0.1:{udp.getsockname()[1]}", "--key", f"{name}={key}"]
        mediator = stack.enter_context(process(*command, cwd=FIRST / "scenarios" / scenario))
        while mediator.stdout not in (ready := select.select([*sockets, mediator.stdout], [], [])[0]):
            frame, address = ready[0].recvfrom(256)
            player = sockets.index(ready[0])
            ready[0].sendto(bytes.fromhex(exchange(vehicles[player], f"{player} {frame.hex()}")[2:]), address)
        recorded = records(FIRST / "json" / f"{scenario}.jsonl")
        expected = next(record for record in recorded if record["command"] == "negotiate WORLD A B")
        found = json.load(mediator.stdout)
        assert not (wrong := list(differences(expected["output"], found))), (scenario, wrong, found)
        assert mediator.wait() == expected["status"]
        assert [last_word(vehicle) for vehicle in vehicles] == recording[-2:], scenario


def tool_responds(tool, old_end, scenario, key, recording):
    with ExitStack() as stack:
        udp, ports = loopback(stack), []
        for name in PLAYERS[scenario]:
            command = [tool, "respond", "world.toml", f"{name}.toml", "--json", "--listen", "127.0.0.1:0"]
            command += ["--key", key, "--ledger", key.with_name(f"{scenario}-{name}.ledger")]
            vehicle = process(*command, cwd=FIRST / "scenarios" / scenario, stderr=subprocess.DEVNULL)
            ports.append(int(json.loads(hear(stack.enter_context(vehicle)))["listening"].split(":")[1]))

        def reply_to(player, line):
            udp.sendto(bytes.fromhex(line[2:]), ("127.0.0.1", ports[player]))
            return f"{player} {udp.recv(256).hex()}"

        mediator = stack.enter_context(process(old_end, scenario, "mediator", "keyed"))
        assert converse(mediator, reply_to)[1] == recording[-3], scenario


def main(release, old_end, new_end, tool):
    for scenario, seal in CONVERSATIONS:
        path = HERE / release / "conversations" / f"{scenario}-{seal}.txt"
        if not path.exists():
            path.write_text("\n".join(between(old_end, old_end, scenario, seal)) + "\n")
        recording = path.read_text().splitlines()
        assert_same(replay(new_end, scenario, seal, recording), recording, f"{path.name}, replayed")
        assert_same(between(old_end, new_end, scenario, seal), recording, f"{path.name}, with new vehicles")
        assert_same(between(new_end, old_end, scenario, seal), recording, f"{path.name}, with a new mediator")
        if scenario in PLAYERS and seal == "keyed":
            with tempfile.TemporaryDirectory() as folder:
                key = Path(folder) / "key"
                key.touch(0o600)
                key.write_text(KEY)
                tool_mediates(tool, old_end, scenario, key, recording)
                tool_responds(tool, old_end, scenario, key, recording)
    print(f"{release}: {len(CONVERSATIONS)} conversations go as recorded, with either end new")


if __name__ == "__main__":
    main(sys.argv[1], *(Path(argument).resolve() for argument in sys.argv[2:]))
