"""Today's tool prints the JSON that the release did, and opens the files that the release stored.

Usage: test_json.py RELEASE NASHVEIL [--record]

Each line of RELEASE/json/SCENARIO.jsonl is a command, run in a copy of RELEASE/scenarios/SCENARIO, with its
exit status and its output. To add one, append `{"command": ".."}`, and run this with the release's tool
and --record.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLAYERS = {
    "cycle": ("left", "right"),
    "delivery": ("drone", "truck"),
    "grid": ("rows", "columns"),
    "hospital": ("courier", "tug"),
    "relay": ("drone", "truck"),
    "veiled": ("rows", "columns"),
    "warehouse": ("picker", "carrier"),
    "woods": ("drone", "truck"),
}
# Sentences for people, and times. They must be there, but may read otherwise.
FREE = {"cause", "hint", "reason", "prepare_s", "solve_s"}
# Tables with a row for each policy, which a new policy may join at the end.
GROWING = {".output.agreement"}


def differences(old, new, place=""):
    """Names what `new` lacks or has changed. Further fields of an object are fine."""
    if type(old) is not type(new):
        yield f"{place} was {old!r:.200}, and is {new!r:.200}"
    elif isinstance(old, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}.{key} is gone"
            elif key not in FREE or type(value) is not type(new[key]):
                yield from differences(value, new[key], f"{place}.{key}")
    elif isinstance(old, list) and (len(old) == len(new) or place in GROWING and len(old) < len(new)):
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, f"{place}[{index}]")
    elif old != new:
        yield f"{place} was {old!r:.200}, and is {new!r:.200}"


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def run(tool, scenario, command):
    first, second = PLAYERS[scenario.name]
    files = {"WORLD": "world.toml", "A": f"{first}.toml", "B": f"{second}.toml"}
    arguments = [files.get(word, word) for word in command.split()]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(scenario, folder, dirs_exist_ok=True)
        done = subprocess.run([tool, *arguments, "--json"], cwd=folder, capture_output=True, text=True)
        assert done.stdout, (scenario, command, done.stderr)
        record = {"command": command, "status": done.returncode, "output": json.loads(done.stdout)}
        if (written := Path(folder) / "written.json").exists():
            record["written"] = json.loads(written.read_text())
    return record


def main(release, tool, flag=None):
    count, failures = 0, []
    for path in sorted((HERE / release / "json").iterdir()):
        old, scenario = records(path), HERE / release / "scenarios" / path.stem
        new = [run(Path(tool).resolve(), scenario, record["command"]) for record in old]
        if flag == "--record":
            path.write_text("".join(json.dumps(it, separators=(",", ":")) + "\n" for it in new))
            old = new
        for then, now in zip(old, new, strict=True):
            assert "output" in then, f"{then} is not recorded"
            failures += [f"{path.stem}: {then['command']}: {it}" for it in list(differences(then, now))[:3]]
            count += 1
    if failures:
        sys.exit("\n".join([f"FAILED: the JSON of {release} has changed", *failures]))
    print(f"{release}: {count} commands print the same JSON")


if __name__ == "__main__":
    main(*sys.argv[1:])
