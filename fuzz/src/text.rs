//! The files that people write: worlds, players, formulas, maps, plans and keys.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use nashveil::input::{Limits, PlayerFile, Source, World};
use nashveil::mission::plan_file::PlanFile;
use nashveil::mission::{Gazetteer, Mission, Profile, Vehicle};
use tempfile::TempDir;

use crate::Target;

/// Low enough that input which is merely large does not hold the fuzzer up.
const LIMITS: Limits = Limits {
    file_size: 1 << 20,
    formula_depth: 200,
    automaton_states: 300,
    goals: 64,
    outcomes: 64,
    nodes: 50_000,
};

macro_rules! shipped {
    ($($name:literal),*) => { || vec![$(include_bytes!(concat!("../../scenarios/", $name)).to_vec()),*] };
}

macro_rules! written {
    ($($text:expr),*) => { || vec![$($text.to_vec()),*] };
}

pub const TARGETS: [Target; 13] = [
    Target { name: "world", run: world, seeds: shipped!("delivery/world.toml", "cycle/world.toml", "woods/world.toml", "warehouse/world.toml", "hospital/world.toml") },
    Target { name: "player", run: player, seeds: written!(b"player = 'a'\nprefers = ['f+g > f ~ g >= none']\nsecrets = ['f > g & g > none']\ncover = 0.5", b"player = 'b'\nprefers_goals = ['f > g']\nlift = 'mp-forall-exists'\nprivacy = 'closure'") },
    Target { name: "formula", run: formula, seeds: written!(b"GF x -> (y U !x) & X[!] 'y' R WX last <-> true W x") },
    Target { name: "prefltlf", run: |bytes| beside("in.prefltlf", bytes, &format!("goals = 'in.prefltlf'\n{GAME}")), seeds: written!(b"prefltlf 3\n# c\nF x\nG y\nx -> y\n>, 0, 1\n~,1,2\n<>,0,0") },
    Target { name: "movingai", run: |bytes| map("in.map", bytes, "'1,1'"), seeds: written!(b"type octile\nheight 2\nwidth 3\nmap\n.T@\nG..\n") },
    Target { name: "edges", run: |bytes| map("in.csv", bytes, "1"), seeds: written!(b"from,to,vehicle\n1,2,a\n2,\"x y\",b\n", b"Roads\nFrom;To\n1;2\n", b"u,v,oneway,length,geometry\n1,2,-1,8.5,\"LINESTRING (10 50, 10.1 50)\"\n2,1.0,F,,\n") },
    Target { name: "routes", run: |bytes| map("in.geojson", bytes, "1"), seeds: written!(ROUTES) },
    Target { name: "nav-graph", run: |bytes| map("in.yaml", bytes, "1"), seeds: written!(NAV_GRAPH) },
    Target { name: "lif", run: |bytes| map("in.json", bytes, "1"), seeds: written!(LIF) },
    Target { name: "occupancy", run: |bytes| map("in.yaml", bytes, "[3.2, 3.2]"), seeds: shipped!("hospital/floor.yaml") },
    Target { name: "image", run: image, seeds: written!(include_bytes!("../../scenarios/hospital/floor.png"), b"P2\n# c\n2 2\n255\n0 205\n254 254\n", b"P5 2 1 65535 \xff\xff\0\0", b"P4 8 1 \x0f", include_bytes!("../../host/tests/cases/ros-bmp/i.bmp"), include_bytes!("../../host/tests/cases/white.jpg")) },
    Target { name: "plan-file", run: plan_file, seeds: written!(br#"{"outcome":"f+g","path":[["s","q0"],["t","q1"],["u","q3"]],"punishments":{"a":[],"b":[{"at":["u","q2"],"move":"t"}]}}"#) },
    Target { name: "key", run: key, seeds: written!(include_bytes!("../../tests/samples/example.v1.key")) },
];

const ROUTES: &[u8] = br#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"id":1},"geometry":{"type":"Point","coordinates":[0.5,1]}},
{"type":"Feature","properties":{"id":2},"geometry":{"type":"Point","coordinates":[2,1]}},
{"type":"Feature","properties":{"id":3,"startid":1,"endid":2},"geometry":{"type":"MultiLineString"}}]}"#;

const NAV_GRAPH: &[u8] = b"levels:
  L1: { vertices: [[0, 0, { name: 1 }], [2.5, 0, &c { lift: c }]], lanes: [[0, 1, {}]] }
  L2: { vertices: [[2.5, 0, *c], [2.5, 0, {}]], lanes: [[0, 1, { is_bidirectional: true }]] }\n";

const LIF: &[u8] = br#"{"layouts":[{"layoutId":"L","nodes":[
{"nodeId":"1","nodePosition":{"x":0,"y":0},"vehicleTypeNodeProperties":[{"vehicleTypeId":"a"},{"vehicleTypeId":"b"}]},
{"nodeId":"2","mapId":"m","nodePosition":{"x":1,"y":0},"vehicleTypeNodeProperties":[{"vehicleTypeId":"a"}]}],
"edges":[{"startNodeId":"1","endNodeId":"2","vehicleTypeEdgeProperties":[{"vehicleTypeId":"a","loadRestriction":{"loaded":true}}]}],
"stations":[{"stationId":"s","interactionNodeIds":["1","2"]}]}]}"#;

const GAME: &str = "players = ['a', 'b']\n[game]\nstart = 's'\n[game.states]
s = { owner = 'a', moves = ['s', 't', 'u'] }
t = { owner = 'b', labels = ['x'], moves = ['s', 'u'] }
u = { owner = 'b', labels = ['y'], moves = ['t', 'u'] }\n";

thread_local! {
    /// A folder with the maps that the seeds name.
    static FOLDER: TempDir = {
        let folder = TempDir::new().unwrap();
        for scenario in ["woods", "warehouse", "hospital"] {
            let scenario = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scenarios").join(scenario);
            for entry in fs::read_dir(scenario).unwrap().flatten() {
                fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
            }
        }
        folder
    };
}

static WITH_GOALS: LazyLock<World> = LazyLock::new(|| {
    let text = format!("{GAME}[goals]\nf = 'F x'\ng = 'F y'");
    World::from_bytes(Path::new("world"), text.as_bytes(), &LIMITS).unwrap()
});

fn put(name: &str, bytes: &[u8]) -> std::path::PathBuf {
    let path = FOLDER.with(|it| it.path().join(name));
    fs::write(&path, bytes).unwrap();
    path
}

/// A world that loads must give a model and its tables, or be past a limit.
fn world(bytes: &[u8]) -> bool {
    let path = FOLDER.with(|it| it.path().join("world.toml"));
    let world = World::from_bytes(&path, bytes, &LIMITS).map_err(|error| error.to_string());
    if let Ok(world) = &world
        && let Err(failure) =
            Mission::build(world, &LIMITS, &mut Vec::new()).and_then(|it| Gazetteer::of(&it))
    {
        assert!(failure.to_json()["limit"].is_string(), "{failure}");
    }
    world.is_ok()
}

fn beside(name: &str, bytes: &[u8], world_text: &str) -> bool {
    put(name, bytes);
    world(world_text.as_bytes())
}

fn map(name: &str, bytes: &[u8], place: &str) -> bool {
    let arena = format!(
        "map = '{name}'\nstart = {{ at = {place}, holder = 'a' }}\ndestinations = [{place}]"
    );
    beside(
        name,
        bytes,
        &format!("players = ['a', 'b']\n[delivery]\n{arena}"),
    )
}

fn image(bytes: &[u8]) -> bool {
    put("in.image", bytes);
    let yaml = "image: in.image\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 1\nfree_thresh: 0.99";
    map("image.yaml", yaml.as_bytes(), "[0.5, 0.5]")
}

fn formula(bytes: &[u8]) -> bool {
    let dialect = ["nashveil", "lydia", "prefltlf"][bytes.len() % 3];
    beside(
        "in.ltlf",
        bytes,
        &format!("{GAME}[goals]\ng = {{ file = 'in.ltlf', dialect = '{dialect}' }}"),
    )
}

fn player(bytes: &[u8]) -> bool {
    let file = PlayerFile::from_bytes(Path::new("player"), bytes, &WITH_GOALS, &LIMITS);
    let Ok(file) = file.map_err(|error| error.to_string()) else {
        return false;
    };
    let (mut buffer, mut memory) = (Vec::new(), Vec::new());
    let mission = Mission::build(&WITH_GOALS, &LIMITS, &mut buffer).unwrap();
    let profile = Profile::new(&WITH_GOALS, file);
    let started = Vehicle::start(&mission, &profile, None, &mut memory);
    started
        .inspect_err(|failure| assert_eq!(failure.to_json()["error"], "input"))
        .is_ok()
}

fn plan_file(bytes: &[u8]) -> bool {
    let source = Source::from_bytes(Path::new("plan"), bytes.to_vec(), &LIMITS);
    let mut buffer = Vec::new();
    let mission = Mission::build(&WITH_GOALS, &LIMITS, &mut buffer).unwrap();
    (source.and_then(|it| PlanFile::read(&it)))
        .is_ok_and(|it| it.resolve(&mission, &mut Vec::new()).is_ok())
}

fn key(bytes: &[u8]) -> bool {
    let source = Source::from_bytes(Path::new("key"), bytes.to_vec(), &LIMITS);
    source.is_ok_and(|it| nashveil::transport::key::parse(it.text()).is_ok())
}
