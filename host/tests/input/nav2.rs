//! What ROS's savers write loads, and what Nav2 would see otherwise is warned of.

use nashveil::input::{Limit, Result, World};

use crate::limits::past;
use crate::ros::{WORLD, YAML, access, pgm, png};
use crate::support::*;

fn on(yaml: &str, image: &[u8]) -> Result<World> {
    load_with(WORLD, &[("map.yaml", yaml.as_bytes()), ("map.pgm", image)])
}

fn floor() -> Vec<u8> {
    pgm(&["?#..", "...."])
}

/// A BMP of 24 bits, from its rows of greys from the top.
fn bmp(width: u32, height: u32, greys: &[u8]) -> Vec<u8> {
    let header = [0, 0, 54, 40, width, height, 24 << 16 | 1, 0, 0, 0, 0, 0, 0];
    let pixels = greys.rchunks(4).flatten().flat_map(|&grey| [grey; 3]);
    (*b"BM")
        .into_iter()
        .chain(header.into_iter().flat_map(u32::to_le_bytes))
        .chain(pixels)
        .collect()
}

#[test]
fn bmp_pbm_and_jpeg_load_under_the_limits() {
    let world = on(YAML, &bmp(4, 2, &[205, 0, 254, 254, 254, 254, 254, 254])).unwrap();
    assert_eq!((&*access(&world), &world.warnings), ("0033 3333", &vec![]));
    assert_eq!(
        access(&on(YAML, b"P1 4 2\n1 1 0 0\n0 0 0 0\n").unwrap()),
        "0033 3333"
    );
    let world = on(YAML, include_bytes!("../cases/white.jpg")).unwrap();
    assert_eq!(access(&world), "3333 3333 3333 3333");
    warned(&world, &["JPEG blurs the greys"]);
    past(on(YAML, &bmp(60_000, 60_000, &[])), Limit::FileSize);
    past(on(YAML, b"P4 60000 60000\n"), Limit::FileSize);
}

#[test]
fn any_yaml_under_other_keys_is_passed_over() {
    let laughs: String = (1..40)
        .map(|it| format!("l{it}: &l{it} [*l{0}, *l{0}]\n", it - 1))
        .collect();
    for yaml in [
        format!(
            "{YAML}model: tug\nnode: {{ mode: raw }}\n? [a, b]\n: origin\nnote: |\n  negate: 1\n"
        ),
        format!("levels: !!set {{ a, b }}\nl0: &l0 []\n{laughs}{YAML}"),
        format!("step: &step 0.5\n{}", YAML.replace("0.5", "*step")),
        format!("%YAML:1.0\n---\n{YAML}...\n---\nnegate: 1\n"),
        YAML.replace("[-1.0, 2.0, 0]", "[-1.000000, +2.e0, -0]"),
        YAML.replace("0]", "6.123234e-17]"),
        YAML.replace(": ", ":\t"),
    ] {
        let world = on(&yaml, &floor()).unwrap();
        assert_eq!(
            (&*access(&world), &world.warnings),
            ("0033 3333", &vec![]),
            "{yaml}"
        );
    }
    let legacy = [b"# Erdgescho\xdf\nsite: K\xf6ln\n", YAML.as_bytes()].concat();
    let world = load_with(WORLD, &[("map.yaml", &legacy), ("map.pgm", &floor())]);
    assert_eq!(access(&world.unwrap()), "0033 3333");
    let bomb = format!("l0: &l0 []\n{laughs}{}", YAML.replace("0.5", "*l39"));
    refused(on(&bomb, &floor()), 42, "must be a number");
}

#[test]
fn a_doubtful_yaml_file_loads_with_a_warning() {
    for (old, new, text) in [
        ("0]", "-nan]", "the yaw `-nan` is read as 0"),
        ("0]", ".NaN]", "the yaw `.NaN` is read as 0"),
        ("0]", "0.03]", "see its far corner 0.07 m away"),
        ("negate", "Mode: scale\nnegate", "`Mode` is ignored"),
        (
            "map.pgm",
            "/opt/no such robot/map.pgm",
            "beside this file is read",
        ),
        ("map.pgm", r"C:\maps\map.pgm", "beside this file is read"),
        ("map.pgm", "saved/map.pgm", "beside this file is read"),
    ] {
        let world = on(&YAML.replace(old, new), &floor()).unwrap();
        assert_eq!(access(&world), "0033 3333");
        warned(&world, &[text]);
    }
}

#[test]
fn a_cost_of_99_stays_free_and_is_warned_of_in_a_map_alone() {
    let (raw, image) = (
        format!("{YAML}mode: raw"),
        b"P2 4 2 255  100 99 98 0  0 0 0 0",
    );
    let world = on(&raw, image).unwrap();
    assert_eq!(access(&world), "0333 3333");
    warned(&world, &["1 pixels have the cost 99"]);

    let mask = raw.replace("map.pgm", "mask.pgm");
    let files = [
        ("map.yaml", YAML.as_bytes()),
        ("map.pgm", &pgm(&["...."; 2])),
        ("mask.yaml", mask.as_bytes()),
        ("mask.pgm", image),
    ];
    let world = load_with(
        &format!("{WORLD}vehicles.truck.keepout = 'mask.yaml'"),
        &files,
    )
    .unwrap();
    assert_eq!((&*access(&world), &world.warnings), ("1333 3333", &vec![]));
}

/// GraphicsMagick 1.3.40, called as Nav2 calls it, gives 205 for the colour and the deep grey that are
/// warned of, and 206 for the others.
#[test]
fn a_pixel_that_nav2_rounds_past_a_threshold_keeps_its_value_and_is_warned_of() {
    let colour = |first: [u8; 3]| png(4, png::ColorType::Rgb, &[&first[..], &[254; 21]].concat());
    let deep = |first: u16| [&b"P5 4 2 65535\n"[..], &first.to_be_bytes(), &[255; 14]].concat();
    for (image, is_disputed) in [
        (colour([181, 227, 161]), true),
        (colour([181, 228, 161]), false),
        (deep(206 * 257 - 1), true),
        (deep(206 * 257), false),
    ] {
        let world = on(YAML, &image).unwrap();
        assert_eq!(access(&world), "3333 3333");
        warned(
            &world,
            &["1 pixels lie so close to a threshold"][..usize::from(is_disputed)],
        );
    }
}
