//! `radius` keeps each vehicle clear of obstacles.

use nashveil::input::{Limits, World};
use proptest::prelude::*;
use rand::Rng;

use crate::maps::for_all;
use crate::support::Sandbox;

/// A map of pixels of 10 cm, in which `#` is occupied and `?` unknown.
fn floor(sandbox: &Sandbox, name: &str, rows: &[String]) {
    let header = format!("P5\n{} {}\n255\n", rows[0].len(), rows.len());
    let grey = |pixel: u8| match pixel {
        b'#' => 0,
        b'?' => 205,
        _ => 254,
    };
    let image: Vec<u8> = header
        .bytes()
        .chain(rows.concat().bytes().map(grey))
        .collect();
    sandbox.write(&format!("{name}.pgm"), image);
    let yaml =
        "resolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196";
    sandbox.write(
        &format!("{name}.yaml"),
        format!("image: {name}.pgm\n{yaml}"),
    );
}

#[test]
fn a_cell_is_open_just_when_no_obstacle_is_within_the_radius_of_its_centre() {
    for_all(100, |rng| {
        let (width, height) = (rng.random_range(2..20), rng.random_range(1..20));
        let mut pixels = vec![b'.'; width * height];
        for _ in 0..rng.random_range(0..6) {
            pixels[rng.random_range(1..width * height)] = b"#?"[rng.random_range(0..2)];
        }
        let rows: Vec<String> = pixels
            .chunks(width)
            .map(|it| String::from_utf8_lossy(it).into())
            .collect();
        // In twentieths of a metre, so that some distances are equal to it.
        let radius: usize = rng.random_range(0..30);
        let (sandbox, top) = (Sandbox::empty(), height as f64 / 10.0 - 0.05);
        floor(&sandbox, "floor", &rows);
        let text = format!(
            "players = ['p', 'q']\n[delivery]\nmap = 'floor.yaml'\nstart = {{ at = [0.05, {top}], holder = 'p' }}\n\
            destinations = [[0.05, {top}]]\nvehicles.q.radius = {}",
            radius as f64 / 20.0
        );
        let world = World::from_bytes(&sandbox.path("w.toml"), text.as_bytes(), &Limits::default())
            .unwrap();
        let layout = &world.delivery().unwrap().layout;
        for (cell, &pixel) in pixels.iter().enumerate() {
            let is_near = |other: usize| {
                let apart = [
                    (cell % width).abs_diff(other % width),
                    (cell / width).abs_diff(other / width),
                ];
                let [x, y] = apart.map(|cells| (2 * cells).saturating_sub(1));
                pixels[other] != b'.' && x * x + y * y < radius * radius
            };
            let is_clear = pixel == b'.' && !(0..pixels.len()).any(is_near);
            let open = [0, 1].map(|player| layout.allows(cell as u32, player));
            prop_assert_eq!(open, [pixel == b'.', is_clear], "{} in {:?}", cell, rows);
        }
        Ok(())
    });
}

#[test]
fn a_door_is_open_to_the_courier_and_closed_to_the_tug() {
    let sandbox = Sandbox::empty();
    let row = |index| {
        format!(
            "{0}{1}{0}",
            ".".repeat(12),
            if (5..10).contains(&index) { '.' } else { '#' }
        )
    };
    floor(&sandbox, "floor", &Vec::from_iter((0..15).map(row)));
    let world = "players = ['courier', 'tug']\n[delivery]\nmap = 'floor.yaml'\nzones = true\n\
        start = { at = [0.25, 0.75], holder = 'tug' }\nhandovers = [[0.45, 0.75]]\n\
        destinations = { ward = [2.25, 0.75] }\nvehicles.courier.radius = 0.25\nvehicles.tug.radius = 0.3\n";
    sandbox.write("world.toml", world);
    for player in ["courier", "tug"] {
        let file = format!("player = '{player}'\nprefers = ['ward > elsewhere']");
        sandbox.write(&format!("{player}.toml"), file);
    }
    let negotiate = "negotiate world.toml courier.toml tug.toml";
    let agreed = sandbox.json(negotiate, 0);
    assert_eq!(
        (&agreed["legs"][0]["then"], &agreed["length_m"]),
        (&"hand-over".into(), &2.0.into())
    );

    sandbox.edit("world.toml", "tug.radius = 0.3", "tug.radius = 0.2");
    assert_eq!(
        sandbox.json(negotiate, 0)["legs"].as_array().unwrap().len(),
        1
    );
    sandbox.edit("world.toml", "tug.radius = 0.2", "tug.radius = -1");
    sandbox
        .run(negotiate)
        .exits(2)
        .says("world.toml:9:")
        .says("cannot be negative");
    sandbox.edit("world.toml", "tug.radius = -1", "tug.radius = 1e300");
    sandbox.run(negotiate).exits(2).says("`radius`");

    let woods = Sandbox::scenario("woods");
    woods.edit("world.toml", "terrain = \".G\"", "radius = 1");
    (woods.run("trace world.toml 4,14@drone").exits(2)).says("`radius` goes with a ROS map");
}
