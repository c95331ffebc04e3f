import doctest

import networkx as nx
import pytest
from conftest import SCENARIOS, files

import nashveil
from nashveil import InputError, InputWarning, Player, World


def errand(graph, start, goal, **keys):
    """Two vehicles on one map, who both want the parcel at `goal`."""
    start = {"at": start, "holder": "a"}
    world = World(
        players="a b".split(), delivery={"map": graph, "start": start, "destinations": {"goal": goal}, **keys}
    )
    return nashveil.negotiate(world, *(Player(name, prefers=["goal > elsewhere"]) for name in "ab"))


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
    assert nx.is_path(graph, list(map(int, places(result))))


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
