//! Damaged files give an error or a sound world, and never a panic.

use std::path::Path;

use nashveil::input::{Limits, PlayerFile, World};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::{fleets, movingai, roads, ros, support, world};

/// Damaged copies of each file. `DAMAGE_ROUNDS` in the environment asks for a longer run.
fn rounds() -> usize {
    std::env::var("DAMAGE_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap())
}

fn damaged(bytes: &[u8], rng: &mut Pcg32) -> Vec<u8> {
    const INSERTS: &str =
        "0|9|-|.|e9|e-9|999999|é|\"|'|,|\n|\r|[|]|{|}|#|>|&|!|@| |:|=|\\|\0|\u{feff}";
    let inserts: Vec<&str> = INSERTS.split('|').collect();
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..4));
        let insert = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => Vec::new(),
            2 => bytes[start..].iter().take(30).copied().collect(),
            _ => inserts[rng.random_range(0..inserts.len())].into(),
        };
        bytes.splice(start..end, insert);
    }
    bytes
}

fn assert_sound(world: &World) {
    let (game, automaton) = (&world.game, &world.automaton);
    let states = game.state_count() as u32;
    assert!(game.start < states && game.moves.iter().all(|&state| state < states));
    assert!(
        game.letters
            .iter()
            .all(|&letter| letter < automaton.letter_count)
    );
    assert_eq!(
        automaton.next.len(),
        automaton.states.len() * automaton.letter_count as usize
    );
    assert_eq!(world.order.len(), world.outcomes.len());
    for state in 0..states.min(100) {
        assert_eq!(world.find_state(&world.state_name(state)), Ok(state));
    }
}

/// Damages each of a world's files in turn, the world file included.
fn survives(body: &str, others: &[(&str, &[u8])]) {
    let text = format!("{}{body}", support::PLAYERS);
    let files = [&[("world.toml", text.as_bytes())], others].concat();
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let load = || World::load(&folder.path().join("world.toml"), &Limits::default());
    files.iter().for_each(|(name, bytes)| write(name, bytes));
    let mut rng = Pcg32::seed_from_u64(1);
    for (name, bytes) in files {
        assert_sound(&load().unwrap());
        for _ in 0..rounds() {
            write(name, &damaged(bytes, &mut rng));
            match load() {
                Ok(world) => assert_sound(&world),
                Err(error) => assert!(error.file.is_some(), "{error}"),
            }
        }
        write(name, bytes);
    }
}

#[test]
fn games_and_roads() {
    survives(
        &format!("{}[known]\ndrone = ['p > q !> r']", world::GAME),
        &[],
    );
    survives(
        &format!("{}map = 'a.csv'", roads::HEAD),
        &[("a.csv", roads::LIST.as_bytes())],
    );
    survives(
        roads::ON_GRAPH,
        &[("graph.geojson", roads::GRAPH.as_bytes())],
    );
}

#[test]
fn nav_graphs_and_layouts() {
    survives(
        fleets::ON_NAV_GRAPH,
        &[("0.yaml", fleets::NAV_GRAPH.as_bytes())],
    );
    survives(fleets::ON_LIF, &[("site.json", fleets::LIF.as_bytes())]);
}

#[test]
fn grids() {
    let area = "labels.a = { from = [0, 2], to = '1,3' }\n";
    survives(
        &format!("{}{area}", movingai::WORLD),
        &[("wood.map", movingai::MAP.as_bytes())],
    );
    let world = format!(
        "{}{area}cell_size = 0.5\nvehicles.truck.keepout = 'map.yaml'",
        ros::WORLD
    );
    for image in [
        ros::pgm(&["....", ".#?."]),
        ros::png(4, png::ColorType::Rgba, &[255; 64]),
    ] {
        let world = world.replace("[-0.9, 2.1]", "[-0.9, 2.6]");
        survives(
            &world,
            &[("map.yaml", ros::YAML.as_bytes()), ("map.pgm", &image)],
        );
    }
}

#[test]
fn player_files() {
    let world = support::load(world::GAME).unwrap();
    let text =
        b"player = 'drone'\nprefers = ['p > \"q\" ~ r']\nsecrets = ['p > q & q > r']\ncover = 0.5";
    let mut rng = Pcg32::seed_from_u64(2);
    for _ in 0..10 * rounds() {
        match PlayerFile::from_bytes(
            Path::new("a.toml"),
            &damaged(text, &mut rng),
            &world,
            &Limits::default(),
        ) {
            Ok(file) => assert!(file.preference.size() == 3 && file.settings.cover <= 1.0),
            Err(error) => assert!(error.to_string().starts_with("a.toml:"), "{error}"),
        }
    }
}
