//! Missions of two fleets in one building: their own places, levels and lanes.

use std::fmt::Write;
use std::process::Command;

use nashveil::input::{Limits, World};
use nashveil::mission::{Gazetteer, Mission};
use proptest::prelude::*;
use rand::Rng;
use serde_json::json;

use crate::maps::for_all;
use crate::support::{Run, Sandbox};

const NEGOTIATE: &str = "negotiate world.toml a.toml b.toml";

fn sandbox(keys: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "world.toml",
        format!("players = ['a', 'b']\n[delivery]\n{keys}"),
    );
    for player in ["a", "b"] {
        let file = format!("player = '{player}'\nprefers = ['goal > elsewhere']");
        sandbox.write(&format!("{player}.toml"), file);
    }
    sandbox
}

fn case(name: &str) -> Sandbox {
    let sandbox = sandbox("");
    let folder = format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    for file in std::fs::read_dir(folder).unwrap().flatten() {
        std::fs::copy(file.path(), sandbox.path(file.file_name())).unwrap();
    }
    sandbox
}

fn inspect<T>(sandbox: &Sandbox, look: impl FnOnce(&Mission, Gazetteer) -> T) -> T {
    let (limits, mut buffer) = (Limits::default(), Vec::new());
    let world = World::load(&sandbox.path("world.toml"), &limits).unwrap();
    let mission = Mission::build(&world, &limits, &mut buffer).unwrap();
    look(&mission, Gazetteer::of(&mission).unwrap())
}

#[test]
fn each_vehicle_has_its_own_landmark_at_a_meeting() {
    for zones in ["", "zones = true\n"] {
        let sandbox = case("rmf-same-name-7cm");
        sandbox.edit("world.toml", "start =", &format!("{zones}start ="));
        inspect(&sandbox, |mission, gazetteer| {
            let positions = ["hall@a", "hall@b"].map(|state| {
                let site = gazetteer.sites[mission.world.find_state(state).unwrap() as usize];
                let landmark = &gazetteer.landmarks[site.landmark as usize];
                let layout = &mission.world.delivery().unwrap().layout;
                assert_eq!(
                    (&*landmark.name, layout.level(landmark.place.unwrap())),
                    ("hall", Some("L1"))
                );
                layout.waypoint(landmark.place.unwrap()).unwrap()
            });
            assert_eq!(positions, [[5.0, 0.0], [5.06, 0.03]]);
        });
        sandbox
            .run(&format!("{NEGOTIATE} --plan plan.json"))
            .exits(0);
        sandbox
            .run("verify world.toml a.toml b.toml --plan plan.json")
            .exits(0);
        sandbox
            .run("draw world.toml --plan plan.json --out plan.svg")
            .exits(0);
        sandbox
            .run("trace world.toml store@a,hall@a,hall@b,ward@b")
            .prints("goal");
        let closed = sandbox.run(&format!("{NEGOTIATE} --closed hall"));
        closed
            .prints("agreed: elsewhere")
            .prints("closed: hall@a, hall@b");
    }
}

#[test]
fn compiled_landmarks_have_their_levels_and_each_its_own_macro() {
    let sandbox = case("rmf-handover-through-floor");
    sandbox.run("compile world.toml --name m --out .").exits(0);
    let main = r#"#include <stdio.h>
        #include "m.h"
        int main(void) {
            printf("%s %s", m_landmarks[M_LANDMARK_LOBBY_A].name, m_landmark_levels[M_LANDMARK_LOBBY_A]);
            printf(", %s %s", m_landmarks[M_LANDMARK_LOBBY_B].name, m_landmark_levels[M_LANDMARK_LOBBY_B]);
            return m_keep_out_levels[0] != NULL;
        }"#;
    sandbox.write("main.c", main);
    let mut compiler = Command::new("cc");
    compiler
        .current_dir(sandbox.path("."))
        .args(["-Wall", "-Werror", "main.c", "m.c", "-I"]);
    Run::of(compiler.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../include"))).exits(0);
    let run = Run::of(&mut Command::new(sandbox.path("a.out")));
    run.exits(0).prints("lobby L1, lobby L2");
}

#[test]
fn the_survey_tells_a_moved_landmark_where_the_model_does_not() {
    let digests = |file: &str, old: &str, new: &str| {
        let sandbox = case("zones-handover-upstairs");
        for file in file.split(' ') {
            sandbox.write(file, sandbox.read(file).replace(old, new));
        }
        sandbox
            .run("compile world.toml a.toml --name m --out .")
            .exits(0);
        inspect(&sandbox, |mission, gazetteer| {
            let survey = gazetteer.atlas().survey();
            let compiled = format!("0x{:08x}u, 0x{:08x}u", survey as u32, survey >> 32);
            assert!(sandbox.read("m_a_private.h").contains(&compiled));
            (mission.model.fingerprint(), survey)
        })
    };
    let (model, survey) = digests("0.yaml", "", "");
    // As released, though the crossing is elsewhere now.
    assert_eq!(model, 0x5cda_2584_4e1a_9592);
    assert_eq!(
        digests("0.yaml 1.yaml", "[5, 0,", "[6, 0,"),
        (model, survey)
    );
    for (files, old, new) in [
        ("1.yaml", "[10, 0,", "[10, 0.001,"),
        ("0.yaml world.toml", "store", "stock"),
        ("0.yaml 1.yaml", "L1", "L0"),
    ] {
        let other = digests(files, old, new);
        assert!(other.0 == model && other.1 != survey, "{new}");
    }
}

#[test]
fn a_named_lane_is_closed_in_one_mission_and_its_ends_stay_open() {
    for zones in [false, true] {
        let sandbox = sandbox(&format!(
            "zones = {zones}
            start = {{ at = 'in', holder = 'a' }}
            destinations.goal = 'out'
            vehicles.a.roads = [['in', 'x'], ['x', 'y'], ['x', 'far'], ['far', 'y'], ['y', 'out']]
            vehicles.b.one_way = [['x', 'y']]
            coordinates = {{ in = [0, 0], x = [1, 0], far = [5, 3], y = [9, 0], out = [10, 0] }}
            lanes.door = ['y', 'x']"
        ));
        let open = sandbox.json(NEGOTIATE, 0);
        assert_eq!(
            (&open["route"][2], &open["length_m"]),
            (&json!("door@a"), &json!(10.0))
        );
        let closed = sandbox.json(&format!("{NEGOTIATE} --closed door"), 0);
        assert_eq!(
            closed["route"],
            json!(["in@a", "x@a", "far@a", "y@a", "out@a"])
        );
        sandbox
            .run("trace world.toml in@a,x@a,door@a,door@b")
            .exits(2)
            .says("no move");
    }
}

#[test]
fn any_lane_is_closed_by_its_ends_if_the_world_names_all() {
    let keys = "start = { at = 'in', holder = 'a' }
        destinations.goal = 'out'
        vehicles.a.roads = [['in', 'x'], ['x', 'out'], ['x', 'far'], ['far', 'out']]
        vehicles.b.one_way = [['x', 'out']]
        coordinates = { in = [0, 0], x = [1, 0], far = [5, 3], out = [9, 0] }";
    for name in ["x--out", "out,x", "x->out"] {
        let unnamed = sandbox(keys).run(&format!("{NEGOTIATE} --closed {name}"));
        unnamed.exits(2).says("a lane that the world does not name");
    }
    for zones in [false, true] {
        let all = sandbox(&format!("{keys}\nlanes = 'all'\nzones = {zones}"));
        assert_eq!(all.json(NEGOTIATE, 0)["length_m"], 9.0);
        for name in ["x--out", "out--x"] {
            let closed = format!("{NEGOTIATE} --closed {name} --plan plan.json");
            assert_eq!(all.json(&closed, 0)["length_m"], 11.0);
            all.run("verify world.toml a.toml b.toml --plan plan.json")
                .exits(0);
        }
        let no_lane = all.run(&format!("{NEGOTIATE} --closed in--out"));
        no_lane.exits(2).says("unknown place `in--out`");
    }
}

#[test]
fn a_ride_past_a_level_is_one_ride_also_through_a_named_lane() {
    for lanes in ["{}", "{ shaft = ['mid', 'top'] }", "'all'"] {
        let sandbox = sandbox(&format!(
            "start = {{ at = 'low', holder = 'a' }}
            destinations.goal = 'top'
            vehicles.a.roads = [['low', 'mid'], ['mid', 'top']]
            levels = {{ L1 = ['low'], L2 = ['mid'], L3 = ['top'] }}
            lanes = {lanes}"
        ));
        assert_eq!(sandbox.json(NEGOTIATE, 0)["lift_rides"], 1, "{lanes}");
    }
}

#[test]
fn a_route_says_if_a_vehicle_cannot_get_to_its_next_meeting() {
    let route = |way_round: &str| {
        let keys = "start = { at = 'w', holder = 'a' }\ndestinations.goal = 'z'\nvehicles.b.roads = [['x', 'y']]";
        let roads = format!("vehicles.a.one_way = [['w', 'x'], ['y', 'z'], {way_round}]");
        sandbox(&format!("{keys}\n{roads}"))
    };
    let words =
        "`a` hands over at `x` and takes over at `y`, but its own map has no way between them";
    let stranded = route("['y', 'x']");
    assert_eq!(stranded.json(NEGOTIATE, 0)["route_warning"], words);
    stranded.run(NEGOTIATE).prints(words);
    let agreed = route("['x', 'p'], ['p', 'q'], ['q', 'y']").json(NEGOTIATE, 0);
    assert_eq!(
        (&agreed["legs"][1]["holder"], agreed.get("route_warning")),
        (&json!("b"), None)
    );
    let roaming = route("['y', 'x']]\nvehicles.a.unloaded = 'anywhere'\n#");
    assert_eq!(roaming.json(NEGOTIATE, 0).get("route_warning"), None);

    // `b` is the shorter way, and `a` would have to follow it by `p` and `q`.
    let blocked = route("['x', 'p'], ['p', 'q'], ['q', 'y']");
    let closed = blocked.json(&format!("{NEGOTIATE} --closed p"), 0);
    let warning = closed["route_warning"].as_str().unwrap();
    assert!(warning.ends_with("but this mission closes every way between them"));
}

#[test]
fn a_start_off_its_holders_roads_is_warned_of_only_when_it_is_chosen() {
    let sandbox = sandbox(
        "start = { at = 'x', holder = 'a' }\nstarts = ['y']\ndestinations.goal = 'z'
        coordinates = { x = [0, 0], y = [0, 2], m = [2, 0], z = [4, 0] }
        vehicles = { a.roads = [['x', 'y'], ['x', 'm']], b.roads = [['m', 'z']] }",
    );
    inspect(&sandbox, |mission, _| {
        assert_eq!(mission.world.warnings, [""; 0])
    });
    let from = |start: &str| sandbox.json(&format!("{NEGOTIATE} --start {start}"), 0);
    assert_eq!(from("y@a").get("route_warning"), None);
    assert_eq!(
        from("y@b")["route_warning"],
        "`b` starts with the parcel at `y`, where it has no road"
    );
}

/// The starts upstairs draw the one crossing there.
#[test]
fn a_crossing_on_another_level_is_warned_of() {
    let route = |keys: &str| {
        let sandbox = sandbox(&format!(
            "{keys}\nzones = true\nstart = {{ at = 'in', holder = 'a' }}\ndestinations.goal = 'out'
            starts = ['p', 'q', 'r']
            levels = {{ L1 = ['in', 'low', 'out'], L2 = ['high', 'p', 'q', 'r'] }}
            [delivery.vehicles]
            a.roads = [['in', 'low'], ['low', 'high'], ['high', 'p'], ['high', 'q'], ['high', 'r']]
            b.roads = [['out', 'low'], ['low', 'high'], ['high', 'p'], ['high', 'q'], ['high', 'r']]"
        ));
        sandbox.json(NEGOTIATE, 0)
    };
    let upstairs = route("");
    assert_eq!(upstairs["lift_rides"], 2);
    let warning = upstairs["route_warning"].as_str().unwrap();
    assert!(warning.contains("at `high` on `L2`, though they also meet at `low` on `L1`"));
    let listed = route("handovers = ['low', 'high']");
    assert_eq!(
        (&listed["lift_rides"], listed.get("route_warning")),
        (&json!(0), None)
    );
}

/// Both fleets have the same lanes on three levels, and each one end of the job beside them.
#[test]
fn in_a_building_zones_make_a_job_no_longer() {
    for_all(20, |rng| {
        let mut spot = || {
            format!(
                "{}, {}",
                rng.random_range(0..2000),
                rng.random_range(0..2000)
            )
        };
        let (lift, spots) = (spot(), [(); 3].map(|()| [spot(), spot(), spot()]));
        let sandbox = sandbox(
            "start = { at = 'a', holder = 'a' }\ndestinations.goal = 'b'\nzones = true
            vehicles = { a.map = 'a.yaml', b.map = 'b.yaml' }",
        );
        for player in ["a", "b"] {
            let (mut file, floor) = ("levels:\n".to_owned(), rng.random_range(0..3));
            for (level, [one, two, three]) in spots.iter().enumerate() {
                let mut vertices = format!("[{lift}, {{ lift: A }}], [{one}], [{two}], [{three}]");
                let mut lanes = vec![(0, 1), (1, 2), (2, 3), (3, 0)];
                if level == floor {
                    let [x, y] = [(); 2].map(|()| rng.random_range(0..2000));
                    write!(vertices, ", [{x}, {y}, {{ name: {player} }}]").unwrap();
                    lanes.push((4, rng.random_range(1..4)));
                }
                let lanes = lanes.iter().map(|(a, b)| format!("[{a}, {b}], [{b}, {a}]"));
                let lanes = Vec::from_iter(lanes).join(", ");
                writeln!(
                    file,
                    "  L{level}: {{ vertices: [{vertices}], lanes: [{lanes}] }}"
                )
                .unwrap();
            }
            sandbox.write(&format!("{player}.yaml"), file);
        }
        let zoned = sandbox.json(NEGOTIATE, 0);
        sandbox.edit("world.toml", "zones = true", "");
        let plain = sandbox.json(NEGOTIATE, 0);
        prop_assert_eq!(&plain["outcome"], "goal");
        prop_assert_eq!(&zoned["length_m"], &plain["length_m"]);
        Ok(())
    });
}
