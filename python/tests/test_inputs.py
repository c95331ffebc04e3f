import doctest
import json
import pathlib
import re
import shutil
import subprocess
import sys

import networkx as nx
import pytest
from conftest import SCENARIOS, files, tool

import nashveil
from nashveil import InputError, InputWarning, Player, World
from nashveil._keys import PlayerKeys, WorldKeys

PLAYERS = [Player(name, prefers=["goal > elsewhere"]) for name in "ab"]


def world_of(graph, start, goal, **keys):
    delivery = {"map": graph, "start": {"at": start, "holder": "a"}, "destinations": {"goal": goal}, **keys}
    return World(players="a b".split(), delivery=delivery)


def errand(graph, start, goal, **keys):
    """Two vehicles on one map, who both want the parcel at `goal`."""
    return nashveil.negotiate(world_of(graph, start, goal, **keys), *PLAYERS)


def places(result):
    return [state.rpartition("@")[0] for state in result.route]


def test_the_papers_example_in_code_is_the_one_in_files():
    roads = {
        "drone": [("depot", "c"), ("depot", "ridge"), ("grove", "a"), ("d", "lake")],
        "truck": [("ridge", "d"), ("ridge", "grove"), ("lake", "b")],
    }
    drone = Player("drone", prefers=["a > d > b > elsewhere", "d > c > elsewhere"], secrets=["a > c"])
    truck = Player("truck", prefers=("b > d > a > elsewhere", "d > c > elsewhere"), secrets={"a > c"})
    for vehicle in [lambda edges: {"roads": edges}, lambda edges: {"map": nx.Graph(edges)}]:
        delivery = {
            "start": {"at": "depot", "holder": "drone"},
            "destinations": ["a", "b", "c", "d"],
            "vehicles": {name: vehicle(edges) for name, edges in roads.items()},
            "handovers": None,
        }
        world = World(players=roads, order=["elsewhere", "b", "d"], delivery=delivery)
        assert nashveil.negotiate(world, drone, truck).json == nashveil.negotiate(*files("delivery")).json


def test_a_game_with_rules_is_written_as_tables():
    states = {"a": {"owner": "left", "moves": ["b"]}, "b": {"owner": "right", "labels": ["beta"]}}
    automaton = {
        "start": "no",
        "states": ["no", "yes"],
        "rules": [{"from": "*", "when": "beta", "to": "yes"}],
    }
    world = World(players=["left", "right"], game={"start": "a", "states": states}, automaton=automaton)
    assert nashveil.solve(world, Player("left", prefers=["yes > no"]), Player("right")).equilibria == ["yes"]


def test_a_map_file_is_looked_for_from_the_working_folder(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to\nx,y\n")
    assert (
        places(errand("roads.csv", "x", "y"))
        == places(errand(tmp_path / "roads.csv", "x", "y"))
        == ["x", "y"]
    )


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(3))
def test_the_route_is_as_short_as_networkx_finds(kind, seed):
    graph = kind(nx.gnm_random_graph(12, 20, seed=seed, directed=True))
    nx.add_cycle(graph, range(12))
    for index, (*_, data) in enumerate(graph.edges(data=True)):
        data["weight"] = 1 + (7 * index + seed) % 11 / 2
    result = errand(graph, 0, 7)
    assert result.cost == nx.shortest_path_length(graph, 0, 7, weight="weight")
    assert nx.is_path(graph, result.nodes)


def test_tuples_name_nodes_and_positions_give_metres():
    graph = nx.grid_2d_graph(3, 3)
    nx.set_node_attributes(graph, {(x, y): (2 * x, 2 * y) for x, y in graph}, "pos")
    graph.add_node("island", pos=(9, 9))
    result = errand(graph, (0, 0), (2, 1), handovers=[(1, 1)])
    assert (places(result)[-1], result.waypoints[-1], result.length_m) == ("2,1", [4, 2], 6)


def test_a_street_graph_is_in_degrees():
    graph = nx.MultiDiGraph([(1, 2), (2, 1)], crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": 10.0, "y": 0.0}), (2, {"x": 11.0, "y": 0.0})])
    result = errand(graph, 1, 2)
    assert (result.units, round(result.length_m / 1000)) == ("degrees", 111)


@pytest.mark.parametrize(("keys", "length_m"), [({"crs": "EPSG:32633"}, 700.5), ({}, 500)])
def test_a_streets_length_is_in_metres_if_it_is_from_osmnx(keys, length_m):
    graph = nx.MultiDiGraph([(1, 2, {"length": 900}), (1, 2, {"length": 700.5})], **keys)
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 300, "y": 400})])
    result = errand(graph, 1, 2)
    assert (result.length_m, result.cost) == (length_m, 700.5)


def test_a_route_comes_back_as_the_graphs_own_nodes():
    graph = nx.Graph([(42, (0, "x@b"), {"vehicle": "a"}), ((0, "x@b"), " Cafe\u0301", {"vehicle": "b"})])
    result = errand(graph, 42, " Cafe\u0301")
    assert result.nodes == [42, (0, "x@b"), " Cafe\u0301"]
    assert result.route_nodes == [(42, "a"), ((0, "x@b"), "a"), ((0, "x@b"), "b"), (" Cafe\u0301", "b")]
    assert nashveil.negotiate(*files("delivery")).nodes == ["depot", "ridge", "d"]
    assert nashveil.negotiate(*files("cycle")).nodes is None


@pytest.mark.parametrize("closed", [(1, 0), [(1, 0)], ((1, 0),), "1,0"])
def test_a_tuple_is_a_node_in_a_mission(closed):
    world = world_of(nx.grid_2d_graph(3, 2), (0, 1), (2, 0), starts=[(0, 0)])
    result = nashveil.negotiate(world, *PLAYERS, start=((0, 0), "b"), closed=closed)
    assert result.route_nodes == [(node, "b") for node in [(0, 0), (0, 1), (1, 1), (2, 1), (2, 0)]]
    assert nashveil.verify(world, *PLAYERS, plan=result, start=((0, 0), "b"), closed=closed)
    with pytest.raises(InputError, match="HOLDER"):
        nashveil.solve(world, *PLAYERS, start=(0, 0))


def test_a_tuple_is_one_named_outcome_and_none_is_no_list():
    graph = nx.grid_2d_graph(3, 1)
    delivery = {"map": graph, "start": {"at": (1, 0), "holder": "a"}, "destinations": [(0, 0), (2, 0)]}
    world = World(players=["a", "b"], delivery=delivery)
    players = [Player(name, prefers=["0,0 > 2,0 > elsewhere"]) for name in "ab"]
    assert nashveil.negotiate(world, *players, only=(2, 0)).outcome == "2,0"
    assert nashveil.negotiate(world, *players, only=None, closed=None).outcome == "0,0"


def test_a_tuple_of_nodes_closes_each():
    world = world_of(nx.Graph([(0, 1), (0, 2), (0, (1, 2)), (1, 3), (2, 3), ((1, 2), 3)]), 0, 3)
    assert nashveil.negotiate(world, *PLAYERS, closed=(1, 2)).nodes == [0, (1, 2), 3]
    assert 1 not in nashveil.negotiate(world, *PLAYERS, closed=1).nodes


def test_a_saved_world_is_the_same_world(tmp_path):
    graph = nx.grid_2d_graph(3, 3)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    pathlib.Path("roads.csv").write_text('from,to,cost\n"2,2",dock,3\n')
    pathlib.Path("there.ltlf").write_text("F goal")
    delivery = {"start": {"at": (0, 0), "holder": "a"}, "destinations": {"goal": "dock"}}
    delivery["vehicles"] = {"a": {"map": graph}, "b": {"map": "roads.csv"}}
    world = World(
        players=["a", "b"], delivery=delivery, goals={"it": {"file": "there.ltlf", "dialect": "lydia"}}
    )
    (tmp_path / "out").mkdir()
    world.save("out/town.toml")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["town.1.csv", "town.toml"]

    players = [Player(name, prefers=["it > none"]) for name in "ab"]
    made, saved = (nashveil.negotiate(it, *players) for it in [world, "out/town.toml"])
    assert (saved.json, saved.plan) == (made.json, made.plan) and made.nodes[-1] == "dock"
    assert tool("compile", "out/town.toml", "--name=town", "--out=firmware").returncode == 0


def test_a_type_checker_refuses_what_the_tool_would(tmp_path):
    wrong = [
        'Player("a", privacy="vail")',
        'Player("a", prefer=["x > y"])',
        'World(players=["a", "b"], chose="first")',
        'negotiate("w", "a", "b", privacy="vail")',
    ]
    right = ['Player("a", privacy="veil", prefers=["x > y"])', 'solve("w", "a", "b", start=((0, 1), "a"))']
    shutil.copytree(pathlib.Path(nashveil.__file__).parent, "nashveil", ignore=shutil.ignore_patterns("*.so"))
    (tmp_path / "use.py").write_text("\n".join([*wrong, *right, "from nashveil import *"][::-1]))
    said = subprocess.run(
        [sys.executable, "-m", "mypy", "-O", "json", "use.py"], capture_output=True, text=True
    )
    assert {json.loads(line)["line"] for line in said.stdout.splitlines()} == {4, 5, 6, 7}


def test_the_type_hints_have_the_tools_own_keys():
    for keys, kind, first in [(WorldKeys, World, "players"), (PlayerKeys, Player, "player")]:
        wrong = kind(**{first: "ab", "qqqqqqqqqqqq": 0})
        inputs = [wrong, *PLAYERS] if kind is World else [files("relay")[0], wrong, wrong]
        with pytest.raises(InputError) as caught:
            nashveil.solve(*inputs)
        assert set(re.findall(r"`(\w+)`", caught.value.hint)) == {first, *keys.__annotations__}


def test_each_graph_keeps_its_own_place_of_a_name():
    def graph(**points):
        graph = nx.path_graph(points)
        nx.set_node_attributes(graph, points, "pos")
        return {"map": graph}

    vehicles = {
        "a": graph(x=(0, 0), hall=(5, 0), door=(9, 0)),
        "b": graph(dock=(10, 0), hall=(50, 0), y=(60, 0)),
    }
    result = errand(None, "x", "y", vehicles=vehicles, handovers=[{"a": "door", "b": "dock"}])
    assert result.nodes == ["x", "hall", "door", "dock", "hall", "y"]
    assert [x for x, _ in result.waypoints] == [0, 5, 9, 10, 50, 60]
    with pytest.warns(InputWarning, match="`hall` is two places"):
        errand(None, "x", "y", vehicles=vehicles)


def test_a_graph_can_have_levels():
    graph = nx.path_graph([("L1", "hall"), ("L1", "lift"), ("L2", "lift"), ("L2", "hall")])
    nx.set_node_attributes(graph, {node: (20 * (node[1] == "lift"), 0) for node in graph}, "pos")
    levels = {level: [node for node in graph if node[0] == level] for level in ["L1", "L2"]}
    result = errand(graph, ("L1", "hall"), ("L2", "hall"), levels=levels)
    assert (result.levels, result.lift_rides) == (["L1", "L1", "L2", "L2"], 1)


def test_a_lane_between_two_nodes_can_be_closed():
    world = world_of(nx.grid_2d_graph(2, 2), (0, 0), (1, 0), lanes={"door": [(0, 0), (1, 0)]})
    assert nashveil.negotiate(world, *PLAYERS).nodes == [(0, 0), (1, 0)]
    assert nashveil.negotiate(world, *PLAYERS, closed="door").nodes == [(0, 0), (0, 1), (1, 1), (1, 0)]


def test_an_edge_may_be_for_one_vehicle():
    graph = nx.Graph([("x", "y", {"vehicle": "a"}), ("y", "z", {"vehicle": "b"})])
    assert errand(graph, "x", "z").route == ["x@a", "y@a", "y@b", "z@b"]


@pytest.mark.parametrize(
    "name", ['say "when"', "a;b|c\td", "#1", "from", "Zürich 😀", "back\\slash", "x\x7fy", "a.b"]
)
def test_any_name_comes_back(name):
    graph = nx.Graph([(name, "end")])
    graph.add_nodes_from([(name, {"pos": (0, 0)}), ("end", {"pos": (3, 4)})])
    assert places(errand(graph, name, "end")) == [name, "end"]


def test_two_nodes_never_become_one_place():
    with pytest.raises(InputError, match="1 and '1' would both be the place `1`"):
        errand(nx.Graph([(1, 2), (2, "1")]), 1, 2)


def test_an_error_quotes_the_key_at_fault():
    with pytest.raises(InputError, match="did you mean `handovers`") as caught:
        errand(nx.path_graph(2), 0, 1, handover=[0])
    assert (caught.value.file, caught.value.quote) == ("<world>", "handover = [0]")
    world, drone, _ = files("delivery")
    with pytest.raises(InputError, match="^<player truck>:2:.*unknown outcome `e`"):
        nashveil.solve(world, drone, Player("truck", prefers=["a > e"]))
    with pytest.raises(InputError, match="the same player"):
        nashveil.solve(world, Player("truck"), Player("truck"))
    with pytest.raises(InputError, match="cannot hold this object"):
        Player("truck", prefers=object())
    with pytest.raises(TypeError, match="a path or a World, not Player"):
        nashveil.solve(Player("truck"), drone, world)


def test_the_tools_warnings_are_pythons():
    with pytest.warns(InputWarning, match="`Dock` and `dock`"):
        errand(nx.path_graph(["Dock", "hall", "dock"]), "hall", "dock")


def test_the_manuals_example_gives_what_it_shows():
    failed, tried = doctest.testfile(str(SCENARIOS.parent / "docs/python.md"), module_relative=False)
    assert tried and not failed
