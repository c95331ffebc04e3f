//! A building as a robot's laser maps it: 30 by 50 metres, with racks, pillars and sealed pockets.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::Result;
use crate::workload::Workload;

/// In metres. With pixels of 3 cm this is the extent of Nav2's warehouse, where the places below are
/// open too.
const ORIGIN: [f64; 2] = [-15.1, -25.0];
const SIZE: [f64; 2] = [30.18, 50.22];
pub const PIXEL: f64 = 0.03;

const START: [f64; 2] = [-12.0, -22.0];
/// The first lies in the middle, which is closed to the tug, so the way to it needs a handover.
const DESTINATIONS: [[f64; 2]; 8] = [
    [0.0, 0.5],
    [12.0, 22.0],
    [-12.5, 15.0],
    [12.0, -19.0],
    [-5.5, -15.0],
    [2.0, -12.0],
    [5.0, 13.0],
    [-2.0, 21.0],
];
const HANDOVERS: [[f64; 2]; 4] = [[10.0, -5.0], [-4.0, 0.0], [4.0, 3.0], [-12.0, -5.0]];

const GOALS: &str = r#"[delivery.labels]
scale = { from = [-13, -12], to = [-11, -11] }
cold = { from = [8, -2], to = [11, 2] }
[goals]
delivered = "F G d0"
weighed = "F scale"
ordered = "!d0 U scale"
warm = "G !cold"
"#;

const FREE: u8 = 254;
const UNKNOWN: u8 = 205;

/// What is to be done in the building.
#[derive(Clone, Copy)]
pub struct Job {
    pub destinations: usize,
    pub handovers: usize,
    pub has_goals: bool,
}

impl Job {
    pub const FULL: Self = Self {
        destinations: DESTINATIONS.len(),
        handovers: HANDOVERS.len(),
        has_goals: false,
    };

    /// Writes the world and both players' files, for the map and mask `maps`.
    pub fn write(self, folder: &Path, maps: &[String; 2], zones: bool) -> Result<Workload> {
        let ([map, mask], handovers) = (maps, &HANDOVERS[..self.handovers]);
        let mut world = format!(
            "players = [\"courier\", \"tug\"]\n[delivery]\nmap = {map:?}\nzones = {zones}\n\
            start = {{ at = {START:?}, holder = \"tug\" }}\nhandovers = {handovers:?}\n\
            vehicles.tug.keepout = {mask:?}\n[delivery.destinations]\n"
        );
        let names: Vec<String> = (0..self.destinations).map(|it| format!("d{it}")).collect();
        for (name, place) in names.iter().zip(DESTINATIONS) {
            writeln!(world, "{name} = {place:?}")?;
        }
        let workload = Workload {
            name: String::new(),
            folder: folder.to_owned(),
            players: ["courier", "tug"],
        };
        fs::create_dir_all(folder)?;
        fs::write(
            workload.world(),
            world + if self.has_goals { GOALS } else { "" },
        )?;
        for (index, (player, path)) in workload.players.iter().zip(workload.players()).enumerate() {
            // Both like the first destination best, and differ on the rest.
            let mut ranking = names.clone();
            ranking[1..].rotate_left(index * (names.len() - 1) / 2);
            let mut file = format!("player = {player:?}\nprivacy = \"veil\"\n");
            match &ranking[..] {
                _ if self.has_goals => file += "prefers_goals = [\"delivered > weighed\"]\n",
                [.., better, worse] => writeln!(
                    file,
                    "prefers = [\"{} > elsewhere\"]\nsecrets = [\"{better} > {worse}\"]",
                    ranking.join(" > ")
                )?,
                _ => file += "prefers = [\"d0 > elsewhere\"]\n",
            }
            fs::write(path, file)?;
        }
        Ok(workload)
    }
}

/// Writes the map and the tug's mask with pixels of this size, and gives the names of their YAML files.
pub fn draw(folder: &Path, pixel: f64) -> Result<[String; 2]> {
    let mut rng = Pcg64::seed_from_u64(5);
    let mut floor = Image::filled(pixel, 0);
    floor.fill([-15.0, -24.9], [14.98, 25.12], FREE);
    for (index, y) in [-17.5, -9.5, 6.0, 9.5, 17.5].into_iter().enumerate() {
        let shift = if index % 2 == 0 { -1.5 } else { 2.5 };
        for x in [shift - 10.0, shift + 1.0] {
            floor.fill([x, y], [x + 9.0, y + 1.5], 0);
            floor.fill([x + 0.1, y + 0.1], [x + 8.9, y + 1.4], UNKNOWN);
            // The laser sees through shelves here and there, and finds bits of their frames.
            for _ in 0..40 {
                let [x, y] = [
                    x + rng.random_range(0.2..8.6),
                    y + rng.random_range(0.2..1.1),
                ];
                let side = rng.random_range(0.03..0.15);
                floor.fill([x, y], [x + side, y + side], FREE);
            }
            for _ in 0..200 {
                let x = x + rng.random_range(0.0..9.0);
                let y = y + rng.random_range(-0.1..1.6);
                floor.fill([x, y], [x + 0.03, y + 0.03], 0);
            }
        }
    }
    for y in [-21.0, -13.5, -3.0, 3.5, 14.0, 22.5] {
        for x in [-7.5, 7.0] {
            floor.fill([x, y], [x + 0.6, y + 0.6], 0);
        }
    }
    let mut mask = Image::filled(pixel, FREE);
    mask.fill([-2.5, -2.0], [2.5, 2.0], 0);
    mask.fill([13.0, -8.0], [15.0, 0.0], 0);
    fs::create_dir_all(folder)?;
    Ok([floor.save(folder, "floor")?, mask.save(folder, "keepout")?])
}

struct Image {
    pixel: f64,
    size: [usize; 2],
    greys: Vec<u8>,
}

impl Image {
    fn filled(pixel: f64, grey: u8) -> Self {
        let size = SIZE.map(|metres| (metres / pixel).round() as usize);
        let greys = vec![grey; size[0] * size[1]];
        Self { pixel, size, greys }
    }

    /// The corners are in metres.
    fn fill(&mut self, low: [f64; 2], high: [f64; 2], grey: u8) {
        let [columns, rows] = [0, 1].map(|axis| {
            let pixel = |it: [f64; 2]| ((it[axis] - ORIGIN[axis]) / self.pixel).round() as usize;
            pixel(low)..pixel(high).min(self.size[axis])
        });
        let upward = self.greys.rchunks_mut(self.size[0]);
        for row in upward.take(rows.end).skip(rows.start) {
            row[columns.clone()].fill(grey);
        }
    }

    fn save(&self, folder: &Path, name: &str) -> Result<String> {
        let ([width, height], [x, y], pixel) = (self.size, ORIGIN, self.pixel);
        let header = format!("P5\n{width} {height}\n255\n");
        let image = [header.as_bytes(), &self.greys].concat();
        fs::write(folder.join(format!("{name}.pgm")), image)?;
        let yaml = format!(
            "image: {name}.pgm\nresolution: {pixel}\norigin: [{x}, {y}, 0]\nnegate: 0\n\
            occupied_thresh: 0.65\nfree_thresh: 0.196\n"
        );
        fs::write(folder.join(format!("{name}.yaml")), yaml)?;
        Ok(format!("{name}.yaml"))
    }
}

#[cfg(test)]
mod tests {
    use nashveil::input::{Limits, World};
    use nashveil::mission::Mission;

    use super::*;

    #[test]
    fn a_building_of_over_a_million_cells_has_a_model_of_at_most_8_kib() {
        let folder = tempfile::tempdir().unwrap();
        let maps = draw(folder.path(), PIXEL).unwrap();
        let workload = Job::FULL.write(folder.path(), &maps, true).unwrap();
        let (limits, mut buffer) = (Limits::default(), Vec::new());
        let world = World::load(&workload.world(), &limits).unwrap();
        let open = world.delivery().unwrap().layout.access().iter();
        assert!(open.filter(|&&access| access != 0).count() > 1_400_000);
        let model = Mission::build(&world, &limits, &mut buffer).unwrap().model;
        assert!(model.bytes().len() <= 8 << 10, "{}", model.bytes().len());
    }
}
