//! What has no effect is warned of, with its cause, with and without zones.

use nashveil::input::World;

use crate::ros::{YAML, pgm};
use crate::support::*;

/// The one warning that starts with `words`, which zones must not change.
#[track_caller]
fn warning(body: &str, files: &[(&str, &[u8])], words: &str) -> String {
    let [plain, zoned] = [false, true].map(|zones| {
        let world = load_with(&format!("[delivery]\nzones = {zones}\n{body}"), files).unwrap();
        let found: Vec<&String> = world
            .warnings
            .iter()
            .filter(|it| it.contains(&format!(" {words}")))
            .collect();
        assert_eq!(found.len(), 1, "{:#?}", world.warnings);
        found[0].rsplit("hint: ").next().unwrap().to_owned()
    });
    assert_eq!(plain, zoned);
    plain
}

const UNREACHED: &str = "no play reaches the destination `goal`";

#[test]
fn on_roads_the_cause_is_a_one_way_road_a_spelling_or_a_handover() {
    let cause = |keys: &str| {
        let head = "start = { at = 's', holder = 'drone' }\ndestinations = { goal = 'g' }";
        warning(&format!("{head}\n{keys}"), &[], UNREACHED)
    };
    assert_eq!(
        cause("vehicles.drone.one_way = [['s', 'a'], ['b', 'a'], ['b', 'g'], ['x', 's']]"),
        "the road from `b` to `a` is one-way"
    );
    for (first, second) in [
        ("Bay", "bay"),
        ("bay-2", "bay 2"),
        ("B2", "Ｂ２"),
        ("7", "7.0"),
        ("bay 07", "bay7"),
    ] {
        let roads = format!(
            "vehicles.drone.roads = [['s', '{first}']]\nvehicles.truck.roads = [['{second}', 'g']]"
        );
        assert!(cause(&roads).starts_with(&format!("`{first}` and `{second}` are two places")));
    }
    for (first, second) in [
        ("1.5", "15"),
        ("-1", "1"),
        ("a-1-2", "a-12"),
        ("1,-2", "1,2"),
        ("10", "1"),
        ("+", "-"),
    ] {
        let roads = format!("vehicles.drone.roads = [['s', '{first}'], ['{second}', 'g']]");
        assert_eq!(cause(&roads), "no road leads there from the start");
    }
    let apart =
        "vehicles.drone.roads = [['s', 'a']]\nvehicles.truck.roads = [['a', 'g']]\nhandovers = 's'";
    assert!(cause(apart).starts_with("`handovers` lacks a place"));
}

#[test]
fn a_further_start_counts_as_reaching() {
    let text = "[delivery]\nstart = { at = 's', holder = 'drone' }\ndestinations = ['g']
        vehicles.drone.roads = [['s', 'a'], ['b', 'g']]\n";
    for zones in ["zones = true", ""] {
        assert_eq!(load(&format!("{text}{zones}")).unwrap().warnings.len(), 1);
        assert_eq!(
            load(&format!("{text}starts = 'b'\n{zones}"))
                .unwrap()
                .warnings,
            [""; 0]
        );
    }
}

/// Two rooms of 3 x 3 m, and a wall of 1 m with this row in its middle.
fn rooms(door: &str) -> Vec<u8> {
    let (wall, door) = ("......##......", format!("......{door}......"));
    pgm(&[wall, wall, wall, &door, wall, wall])
}

const ROOMS: &str = "map = 'map.yaml'
start = { at = [0.6, 3.6], holder = 'drone' }
destinations = { goal = [4.6, 3.6] }
";

#[test]
fn on_a_floor_the_cause_is_what_closed_the_door() {
    let mask_yaml = YAML.replace("map.pgm", "mask.pgm");
    let both = |key: &str| format!("vehicles.drone.{key}\nvehicles.truck.{key}\n");
    for (door, keys, cause) in [
        (
            "..",
            "cell_size = 1".to_owned(),
            "`cell_size` closes a door",
        ),
        ("..", both("radius = 0.4"), "`radius` closes a door"),
        (
            "..",
            both("radius = 0.4") + "cell_size = 1",
            "`cell_size` and `radius` each",
        ),
        (
            "..",
            both("keepout = 'mask.yaml'"),
            "a keep-out mask closes",
        ),
        ("..", both("directions = 'NSW'"), "`directions` forbids"),
        ("??", String::new(), "unknown space"),
        ("##", "cell_size = 1".to_owned(), "walls"),
    ] {
        let files = [
            ("map.yaml", YAML.as_bytes()),
            ("map.pgm", &rooms(door)),
            ("mask.yaml", mask_yaml.as_bytes()),
            ("mask.pgm", &rooms("##")),
        ];
        let found = warning(&format!("{ROOMS}{keys}"), &files, UNREACHED);
        assert!(found.starts_with(cause), "{keys}: {found}");
    }
}

#[test]
fn labels_handovers_and_holders_are_checked_too() {
    let files = [("a.map", b"height 1\nwidth 6\nmap\n..T.@.\n".as_slice())];
    let check = |keys: &str, words: &str| {
        let head =
            "map = 'a.map'\nstart = { at = '0,0', holder = 'drone' }\ndestinations = ['1,0']";
        warning(&format!("{head}\n{keys}"), &files, words)
    };
    assert!(check("labels.far = '3,0'", "no play reaches the label `far`").contains("`terrain`"));
    assert!(
        check(
            "handovers = ['1,0', '5,0']",
            "no play hands the parcel over at `5,0`"
        )
        .starts_with("walls")
    );
    let in_the_tree = "handovers = '2,0'\nvehicles.drone.terrain = '.T'";
    assert!(
        check(in_the_tree, "no play hands the parcel over").starts_with("`truck` cannot be there")
    );
    assert!(
        check(in_the_tree, "`truck` can never hold the parcel").starts_with("`handovers` lacks")
    );
    check(
        "vehicles.truck.terrain = '@'",
        "`truck` can never hold the parcel",
    );
    check(
        "vehicles = { drone.map = 'a.map', truck.map = './a.map' }\nlabels.far = '5,0'",
        "no play reaches the label",
    );
}

#[test]
fn a_mask_that_closes_nothing_says_why() {
    let yaml = YAML.replace("map.pgm", "mask.pgm");
    for (yaml, mask, cause) in [
        (
            yaml.replace("-1.0, 2.0", "50, 2"),
            rooms("##"),
            "its zone runs from 53,2 to 54,5, but the map from -1,2 to 6,5",
        ),
        (
            yaml.clone(),
            pgm(&["??", ".."]),
            "none of its pixels is occupied",
        ),
        (
            yaml.clone(),
            rooms(".."),
            "its zone, from 2,2 to 3,5, covers only cells that are blocked",
        ),
    ] {
        let files = [
            ("map.yaml", YAML.as_bytes()),
            ("map.pgm", &rooms("..")),
            ("mask.yaml", yaml.as_bytes()),
            ("mask.pgm", &mask),
        ];
        let found = warning(
            &format!("{ROOMS}vehicles.truck.keepout = 'mask.yaml'"),
            &files,
            "the keep-out mask closes nothing",
        );
        assert!(found.starts_with(cause), "{found}");
    }
    let roads = "start = { at = 'a', holder = 'drone' }\ndestinations = ['b']\ncoordinates = { a = [0, 0], b = [9, 3] }
        vehicles.drone = { roads = [['a', 'b']], keepout = 'map.yaml' }";
    let files = [("map.yaml", YAML.as_bytes()), ("map.pgm", &rooms("##"))];
    assert!(
        warning(roads, &files, "the keep-out mask closes nothing").contains("no place or road")
    );
}

#[test]
fn a_map_that_both_vehicles_replace_is_warned_of() {
    let text = "[delivery]\nmap = 'gone.map'\nstart = { at = '0,0', holder = 'drone' }\ndestinations = ['1,0']
        vehicles = { drone.map = 'a.map', truck.map = 'a.map' }";
    let world = load_with(text, &[("a.map", b"height 1\nwidth 2\nmap\n..\n")]).unwrap();
    warned(&world, &["world.toml:3:7: this map is not read"]);
}

fn game() -> World {
    load("[game]\nstart = 's'\n[game.states]
        s = { owner = 'drone', moves = ['t'] }
        t = { owner = 'truck', labels = ['x'], moves = ['s'] }
        u = { owner = 'truck', labels = ['X'] }
        [automaton]\nstart = 'p'\nstates = ['p', 'q', 'r', 'never']
        rules = [{ from = 'p', when = 'x', to = 'q' }, { from = 'q', when = '!x', to = 'r' }, { from = '*', when = 'X', to = 'never' }]")
    .unwrap()
}

#[test]
fn a_game_warns_of_labels_out_of_reach_or_spelt_in_two_ways() {
    warned(
        &game(),
        &[
            "no play reaches the label `X`",
            "`x` and `X` are read as two labels",
        ],
    );
}

#[test]
fn a_secret_about_an_outcome_that_cannot_occur_is_warned_of() {
    let warnings = |secret: &str| {
        player(
            &game(),
            &format!("player = 'drone'\nsecrets = ['{secret}']"),
        )
        .unwrap()
        .warnings
    };
    assert_eq!(warnings("p > q & q > r"), [""; 0]);
    let found = warnings("r > never");
    assert!(
        found.len() == 1 && found[0].contains("drone.toml:2:13: the secret is about `never`"),
        "{found:?}"
    );
}
