//! Deliveries on ROS occupancy maps.

use std::path::Path;

use nashveil::input::{Layout, Limits, Result, Source, World};
use nashveil::maps::{Image, MapYaml};

use crate::roads::{GRAPH, ON_GRAPH};
use crate::support::*;

pub const YAML: &str = "image: map.pgm
resolution: 0.5
origin: [-1.0, 2.0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
";
pub const WORLD: &str = "[delivery]
map = 'map.yaml'
start = { at = [-0.9, 2.1], holder = 'drone' }
destinations = { dock = '0.75,2.25' }
";
const PICTURE: [&str; 4] = ["...#", "..?.", "....", "...."];

fn greys(rows: &[&str]) -> Vec<u8> {
    let grey = |pixel| match pixel {
        b'.' => 254,
        b'?' => 205,
        _ => 0,
    };
    rows.concat().bytes().map(grey).collect()
}

pub fn pgm(rows: &[&str]) -> Vec<u8> {
    [
        format!("P5\n{} {}\n255\n", rows[0].len(), rows.len()).into_bytes(),
        greys(rows),
    ]
    .concat()
}

pub fn png(width: u32, color: png::ColorType, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let height = (samples.len() / color.samples()) as u32 / width;
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(color);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    bytes
}

fn on(yaml: &str, world: &str) -> Result<World> {
    load_with(
        world,
        &[("map.yaml", yaml.as_bytes()), ("map.pgm", &pgm(&PICTURE))],
    )
}

/// Rows of digits: 1 where the drone can be, 2 the truck, and 3 both.
pub fn access(world: &World) -> String {
    let Layout::Grid(grid) = &world.delivery().unwrap().layout else {
        panic!("not a grid")
    };
    let rows = grid.access.chunks(grid.width as usize);
    let rows: Vec<String> = rows
        .map(|row| row.iter().map(u8::to_string).collect())
        .collect();
    rows.join(" ")
}

fn occupancy(yaml: &str, image: &[u8]) -> Vec<u8> {
    let (path, limits) = (Path::new("map.yaml"), Limits::default());
    let yaml = MapYaml::parse(
        &Source::from_bytes(path, yaml.into(), &limits).unwrap(),
        &limits,
    )
    .unwrap();
    yaml.apply(Image::decode(image, &limits).unwrap(), path)
        .values
}

#[test]
fn places_are_in_metres_from_the_lower_left() {
    let world = on(YAML, WORLD).unwrap();
    assert_eq!(access(&world), "3330 3303 3333 3333");
    assert_eq!(world.state_name(world.game.start), "-0.75,2.25@drone");
    assert_eq!(
        moves(&world, "0.75,2.25@truck"),
        ["0.75,2.75@truck", "0.25,2.25@truck", "0.75,2.25@drone"]
    );
    let delivery = world.delivery().unwrap();
    assert_eq!(
        delivery.layout.waypoint(delivery.destinations[0].1[0]),
        Some([0.75, 2.25])
    );
    assert_eq!(world.warnings, [""; 0]);
    refused(
        on(YAML, &WORLD.replace("0.75,2.25", "1,2.25")),
        5,
        "runs from -1,2 to 1,4, in metres",
    );
    refused(
        on(YAML, &WORLD.replace("0.75,2.25", "0.9,3.9")),
        5,
        "`0.75,3.75` is blocked",
    );
}

#[test]
fn a_turned_map_keeps_its_cells() {
    let yaml = YAML.replace("2.0, 0]", "2.0, 1.5707963267948966]");
    let world = on(
        &yaml,
        &WORLD
            .replace("-0.9", "-1.1")
            .replace("0.75,2.25", "-1.25,3.75"),
    )
    .unwrap();
    assert_eq!(access(&world), "3330 3303 3333 3333");
    assert_eq!(world.delivery().unwrap().destinations[0].1, [15]);
}

#[test]
fn a_coarse_cell_is_open_only_if_all_of_it_is() {
    let world = on(YAML, &format!("{WORLD}cell_size = 1")).unwrap();
    assert_eq!(access(&world), "30 33");
    assert_eq!(world.state_name(world.game.start), "-0.5,2.5@drone");
    let uneven = on(
        YAML,
        &format!("{WORLD}cell_size = 0.6").replace("0.75,", "0.5,"),
    )
    .unwrap();
    assert_eq!(access(&uneven), "300 300 333");
    refused(
        on(YAML, &format!("{WORLD}cell_size = 0.1")),
        6,
        "smaller than the map's pixels",
    );
    refused(
        on(YAML, &format!("{WORLD}cell_size = 3")),
        6,
        "larger than the whole map",
    );
}

#[test]
fn unknown_space_is_blocked_unless_asked_for_or_warned_of() {
    let bold = on(YAML, &format!("{WORLD}vehicles.drone.unknown = 'free'")).unwrap();
    assert_eq!(access(&bold), "3330 3313 3333 3333");
    let careless = on(&YAML.replace("0.196", "0.25"), WORLD).unwrap();
    assert_eq!(access(&careless), "3330 3333 3333 3333");
    assert_eq!(careless.warnings.len(), 1);
    assert!(careless.warnings[0].contains("unknown space (grey 205, 1 pixels) into free"));
}

#[test]
fn each_vehicle_may_have_its_own_map_and_mask() {
    let other = YAML
        .replace("map.pgm", "other.pgm")
        .replace("-1.0, 2.0", "-1.5, 2.5");
    let files = [
        ("map.yaml", YAML.as_bytes()),
        ("map.pgm", &pgm(&PICTURE)),
        ("other.yaml", other.as_bytes()),
        ("other.pgm", &pgm(&[".#?"])),
    ];
    let masked = load_with(
        &format!("{WORLD}vehicles.truck.keepout = 'other.yaml'"),
        &files,
    );
    assert_eq!(access(&masked.unwrap()), "3330 3303 1333 3333");
    let own = load_with(&format!("{WORLD}vehicles.truck.map = 'other.yaml'"), &files);
    assert_eq!(access(&own.unwrap()), "01110 01101 21111 01111");
}

#[test]
fn a_mask_closes_the_roads_that_cross_it() {
    let yaml = YAML.replace("0.5", "1").replace("-1.0, 2.0", "0, 0");
    let files = [
        ("graph.geojson", GRAPH.as_bytes()),
        ("map.yaml", yaml.as_bytes()),
        ("map.pgm", &pgm(&[".#..", "..#."])),
    ];
    let world = load_with(
        &format!("{ON_GRAPH}vehicles.truck.keepout = 'map.yaml'"),
        &files,
    )
    .unwrap();
    assert_eq!(moves(&world, "1@truck"), ["1@drone", "3@truck"]);
    assert_eq!(moves(&world, "1@drone"), ["1@truck", "2@drone", "3@drone"]);
}

#[test]
fn modes_and_negation_follow_the_map_server() {
    let image = b"P2 7 1 255  0 89 90 100 204 205 255";
    assert_eq!(occupancy(YAML, image), [100, 100, 255, 255, 255, 255, 0]);
    let negated = YAML.replace("negate: 0", "negate: true");
    assert_eq!(
        occupancy(&negated, image),
        [0, 255, 255, 255, 100, 100, 100]
    );
    assert_eq!(
        occupancy(&format!("{YAML}mode: Scale"), image),
        [100, 100, 99, 91, 1, 0, 0]
    );
    assert_eq!(
        occupancy(&format!("{negated}mode: raw"), image),
        [0, 89, 90, 100, 255, 255, 255]
    );
    let on_threshold = YAML.replace("0.65", "1").replace("0.196", "0");
    assert_eq!(
        occupancy(&on_threshold, image),
        [100, 255, 255, 255, 255, 255, 0]
    );
    let alpha = png(2, png::ColorType::GrayscaleAlpha, &[254, 255, 254, 254]);
    assert_eq!(occupancy(YAML, &alpha), [0, 255]);
}

#[test]
fn every_image_format_gives_the_same_greys() {
    // The first pixels look like white space and a comment.
    let greys = [b'\n', b' ', b'#', 254];
    let binary =
        |header: &str, trailer: &str| [header.as_bytes(), &greys, trailer.as_bytes()].concat();
    let rgb = greys.map(|grey| [grey; 3]).concat();
    for bytes in [
        binary("P5 2 2 255\n", ""),
        binary("P5\n# by hand\n2 # wide\n2\n255\n", ""),
        binary("P5 2 2 255\n# late\n", ""),
        binary("P5 2 2 255 # late\n", ""),
        binary("P5\r\n2 2\r\n255\r\n", ""),
        binary("P5 2 2 255\n", "\n"),
        b"P2\r\n2 2\r\n255\r\n10 32 # top\r\n35 254\r\n".to_vec(),
        [
            b"P5 2 2 65535\n".to_vec(),
            greys.map(|grey| [grey; 2]).concat(),
        ]
        .concat(),
        [b"P6 2 2 255\n".as_slice(), &rgb].concat(),
        png(2, png::ColorType::Grayscale, &greys),
        png(2, png::ColorType::Rgb, &rgb),
    ] {
        let image = Image::decode(&bytes, &Limits::default()).unwrap();
        assert_eq!((image.width, image.grey), (2, greys.to_vec()), "{bytes:?}");
    }
}

#[test]
fn a_damaged_image_is_refused() {
    let whole = png(2, png::ColorType::Grayscale, &[1, 2, 3, 4]);
    for (bytes, text) in [
        (
            b"P5 2 2 255\nabc".as_slice(),
            "3 bytes follow it in place of 4",
        ),
        (b"P5 2 2 255\nabcdef", "6 bytes follow"),
        (b"P2 2 1 9  1 10", "past the largest"),
        (b"P2 2 1 9  1", "1 values"),
        (b"P5 0 2 255\n", "no pixels"),
        (b"BM", "BMP image is damaged"),
        (b"GIF89a", "a GIF image, which is not read"),
        (b"image", "not PGM, PNG, BMP or JPEG"),
        (&whole[..whole.len() - 20], "damaged"),
    ] {
        refused(Image::decode(bytes, &Limits::default()), 0, text);
    }
}

#[test]
fn the_yaml_file_reads_in_every_form_and_points_at_mistakes() {
    let mut forms = saved_forms(YAML);
    forms.push(
        format!(
            "---\nnotes: {{ by: [a, b] }}\n{}",
            YAML.replace("[-1.0, 2.0, 0]", "\n- -1\n- 2\n- 0")
        )
        .into(),
    );
    let clean = on(YAML, WORLD).unwrap().game;
    for form in forms {
        let world = load_with(WORLD, &[("map.yaml", &form), ("map.pgm", &pgm(&PICTURE))]);
        assert_eq!(world.unwrap().game, clean);
    }
    for (old, new, line, text) in [
        ("0.5", "0,5", 2, "decimals follow a point"),
        ("resolution", "resolutoin", 2, "did you mean `resolution`"),
        ("2.0, 0]", "2.0]", 3, "a list of 3 numbers"),
        ("negate: 0", "negate: 0\nnegate: 1", 5, "given twice"),
        ("negate: 0", "negate: 0\nmode: binary", 5, "unknown mode"),
        ("negate: 0\n", "", 0, "`negate` is missing"),
        ("0.196", "0.7", 6, "above `occupied_thresh`"),
        ("map.pgm", "gone.pgm", 1, "there is no file"),
    ] {
        refused(on(&YAML.replace(old, new), WORLD), line, text);
    }
}
