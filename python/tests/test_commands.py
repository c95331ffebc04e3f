import html.parser
import json
import os
import pathlib
import pickle
import shutil
import signal
import tempfile
import threading
import time

import pytest
from conftest import files, tool

import nashveil
from nashveil import InputError, InputWarning, Player


@pytest.mark.parametrize(
    ("command", "scenario", "keywords", "flags"),
    [
        ("negotiate", "delivery", {}, []),
        ("negotiate", "delivery", {"order": ["d", "b"], "plain": True}, ["--order=d,b", "--plain"]),
        ("negotiate", "cycle", {}, []),
        ("negotiate", "warehouse", {"choose": "first"}, ["--choose=first"]),
        ("negotiate", "hospital", {"start": "14.2,7.2@tug"}, ["--start=14.2,7.2@tug"]),
        ("negotiate", "hospital", {"closed": "ward"}, ["--closed=ward"]),
        ("negotiate", "hospital", {"only": ["store", "theatre"]}, ["--only=store", "--only=theatre"]),
        ("solve", "hospital", {"only": "store"}, ["--only=store"]),
        ("solve", "hospital", {"closed": ["ward", (27.2, 3.2)]}, ["--closed=ward", "--closed=theatre"]),
        ("audit", "delivery", {"samples": 50, "seed": 3}, ["--samples=50", "--seed=3"]),
        ("audit", "relay", {"partner": files("relay")[2]}, [f"--partner={files('relay')[2]}"]),
        ("audit", "relay", {"prior": "chains", "queries": ["b"]}, ["--prior=chains", "--queries=b"]),
    ],
)
def test_a_result_is_the_tools_own(command, scenario, keywords, flags, capfd):
    paths = files(scenario)[: 2 if command == "audit" else 3]
    result = getattr(nashveil, command)(*paths, **keywords)
    assert capfd.readouterr() == ("", "")
    fields = json.loads(tool(command, *paths, *flags, "--json").stdout)
    assert result.json == fields == {name: getattr(result, name) for name in fields}
    assert set(fields) <= set(type(result).__annotations__)
    assert f"{result}\n" == tool(command, *paths, *flags).stdout


def test_no_agreement_is_a_result_with_no_plan():
    result = nashveil.negotiate(*files("cycle"))
    assert (result.result, result.outcome, result.legs, result.plan) == ("none", None, None, None)
    with pytest.raises(InputError, match="no plan"):
        nashveil.verify(*files("cycle"), plan=result)


def test_a_plan_is_verified_as_a_result_a_dict_or_a_file(tmp_path):
    world, drone, truck = files("delivery")
    result = pickle.loads(pickle.dumps(nashveil.negotiate(world, drone, truck)))
    (tmp_path / "plan.json").write_text(json.dumps(result.plan))
    for plan in [result, result.plan, "plan.json"]:
        assert nashveil.verify(world, drone, truck, plan=plan).checked == ["drone", "truck"]
    verdict = nashveil.verify(world, Player("drone", prefers=["c > d"]), plan=result)
    assert not verdict
    assert (verdict.fault, verdict.deviation["outcome"]) == ("deviation", "c")
    assert "prefers" in str(verdict)
    assert "prefers" not in repr(verdict) + verdict._repr_html_()


def test_offers_are_in_the_transcript():
    world, _, truck = files("relay")
    drone = Player("drone", prefers=["d > c > elsewhere"], privacy="veil", answers="offers")
    result = nashveil.negotiate(world, drone, truck, order=["elsewhere", "d"])
    own = [entry for entry in result.transcript if entry["player"] == "drone"]
    assert {entry["ask"] for entry in own} == {"offer"}
    objections = [entry for entry in own if entry["reply"] == "objected"]
    assert objections and all(entry["at"] in entry["path"] for entry in objections)
    assert (own[-1]["reply"], own[-1]["path"]) == ("accepted", result.path)


class Tags(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.all = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.all.append((tag, dict(attrs)))


def test_a_notebook_shows_the_tools_report(tmp_path):
    tool("negotiate", *files("hospital"), "--report=report.html")
    [(tag, attributes)] = Tags(nashveil.negotiate(*files("hospital"))._repr_html_()).all
    assert (tag, attributes["srcdoc"]) == ("iframe", (tmp_path / "report.html").read_text())
    assert "agreed: ward" in nashveil.negotiate(*files("hospital"), report=False)._repr_html_()


def test_names_stay_text_in_a_notebook():
    name = '"><script>&amp;'
    roads = {"roads": [["depot", name]]}
    start = {"at": "depot", "holder": "a"}
    world = nashveil.World(
        players=["a", "b"],
        delivery={"start": start, "destinations": [name], "vehicles": {"a": roads, "b": roads}},
    )
    [(_, frame)] = Tags(nashveil.negotiate(world, Player("a"), Player("b"))._repr_html_()).all
    assert "script" not in dict(Tags(frame["srcdoc"]).all)
    solution = nashveil.solve(world, Player("a"), Player("b"))
    assert name in solution.equilibria
    assert Tags(solution._repr_html_()).all == [("pre", {})]


def test_bad_input_raises_the_tools_message(tmp_path):
    world, drone, _ = files("delivery")
    (tmp_path / "truck.toml").write_text("player = 'truck'\nprefers = ['d > elswhere']\n")
    with pytest.raises(InputError) as caught:
        nashveil.negotiate(world, drone, "truck.toml")
    error = caught.value
    assert f"error: {error}\n" == tool("negotiate", world, drone, "truck.toml").stderr
    assert (error.file, error.line, error.hint) == ("truck.toml", 2, "did you mean `elsewhere`?")
    assert "elswhere" not in repr(error)
    assert pickle.loads(pickle.dumps(error)).line == 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"privacy": "none"}, "invalid value 'none'"),
        ({"seed": -1}, "invalid value '-1'"),
        ({"order": ["--json"]}, "unknown outcome `--json`"),
        ({"limits": {"nodes": 3}}, "--max-nodes 3"),
        ({"limits": {"places": 3}}, "--max-places"),
    ],
)
def test_bad_options_are_bad_input(keywords, message):
    with pytest.raises(InputError, match=message):
        nashveil.negotiate(*files("delivery"), **keywords)


def test_a_path_is_never_a_flag():
    world, drone, truck = files("delivery")
    shutil.copy(world, "--help")
    assert nashveil.negotiate("--help", drone, truck).outcome == "d"


def test_a_failure_of_the_machine_is_no_input_error():
    with pytest.raises(nashveil.Error, match="ledger") as caught:
        nashveil.negotiate(*files("delivery"), ledgers={"drone": "nowhere/drone.ledger"})
    assert not isinstance(caught.value, InputError)


def test_a_new_ledger_is_warned_of_once_at_the_callers_line():
    with pytest.warns(InputWarning, match="a new ledger is started") as caught:
        nashveil.negotiate(*files("delivery"), ledgers={"drone": "drone.ledger"})
    assert [it.filename for it in caught] == [__file__]
    assert nashveil.negotiate(*files("delivery"), ledgers={"drone": "drone.ledger"}).outcome == "d"


def test_no_repr_shows_a_ranking_a_secret_or_advice():
    world, _, truck = files("delivery")
    drone = Player("drone", prefers=["a > d > b > elsewhere", "d > c"], secrets=["a > c"], cover=1)
    stopped, audit = nashveil.negotiate(world, drone, truck), nashveil.audit(world, drone, samples=50)
    [advice] = stopped.advice
    assert advice.startswith("private to drone") and "cover" in advice
    assert "a > c" in str(audit)
    shown = [repr(drone), str(drone), repr(stopped), repr(audit), stopped._repr_html_(), audit._repr_html_()]
    for private in ["a > ", "a &gt; ", "a &amp;gt; ", "cover", "private to"]:
        assert private not in "".join(shown)


def while_reading_the_world(tmp_path, call, meanwhile):
    """Gives `call` its world through a pipe, from a thread that first does `meanwhile`."""
    os.mkfifo(tmp_path / "pipe")

    def feed():
        # This returns once the call has opened the pipe. To go on, it needs the GIL.
        with open(tmp_path / "pipe", "w") as pipe:
            meanwhile()
            pipe.write(files("delivery")[0].read_text())

    thread = threading.Thread(target=feed)
    thread.start()
    result = call("pipe")
    thread.join()
    return result


@pytest.mark.parametrize("function", ["solve", "Vehicle"])
def test_a_call_lets_go_of_the_gil(function, tmp_path, key, no_deadlock):
    _, drone, truck = files("relay")
    calls = {
        "solve": lambda world: nashveil.solve(world, drone, truck),
        "Vehicle": lambda world: nashveil.Vehicle(world, drone, key=key, store="drone"),
    }
    others = []
    while_reading_the_world(tmp_path, calls[function], lambda: others.append(nashveil.solve(*files("cycle"))))
    assert others[0].equilibria == []


def many_goals():
    """A world whose product with its automaton has millions of nodes."""
    stops = {f"s{index}": f"{index},{index}" for index in range(1, 11)}
    pathlib.Path("open.map").write_text("type octile\nheight 64\nwidth 64\nmap\n" + ("." * 64 + "\n") * 64)
    delivery = {"map": "open.map", "start": {"at": "0,0", "holder": "a"}, "destinations": stops}
    return nashveil.World(players=["a", "b"], delivery=delivery, goals={name: f"F {name}" for name in stops})


@pytest.mark.parametrize("function", ["audit", "solve", "Vehicle"])
def test_ctrl_c_ends_a_long_call_and_its_threads(function, key, no_deadlock):
    def threads():
        return len(os.listdir("/proc/self/task"))

    def press_once_at_work():
        while threads() <= before + 1:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    calls = {
        "audit": lambda: nashveil.audit(*files("delivery")[:2], samples=1_000_000),
        "solve": lambda: nashveil.solve(many_goals(), Player("a"), Player("b")),
        "Vehicle": lambda: nashveil.Vehicle(many_goals(), Player("a"), key=key, store="a"),
    }
    before, handler = threads(), signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_once_at_work).start()
    with pytest.raises(KeyboardInterrupt):
        calls[function]()
    signal.signal(signal.SIGINT, handler)
    # Work that went on would use far more.
    cpu_s = time.process_time()
    while threads() > before:
        assert time.process_time() < cpu_s + 1
        time.sleep(0.01)


def test_a_player_made_in_code_is_in_no_file(tmp_path, monkeypatch, no_deadlock):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    found = []

    def look():
        found.append([path for path in tmp_path.rglob("*") if path.is_file()])

    players = Player("drone", prefers=["d > c"]), Player("truck", prefers=["d > b"])
    while_reading_the_world(tmp_path, lambda world: nashveil.negotiate(world, *players), look)
    look()
    assert found == [[], []]
