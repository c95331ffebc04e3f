//! Seeded worlds with 64 outcomes, written as the files that a user would have.

use std::collections::VecDeque;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::Result;

pub const OUTCOMES: usize = 64;
const PLAYERS: [&str; 2] = ["rows", "columns"];

/// A world file and a file for each player.
pub struct Workload {
    pub name: String,
    pub folder: PathBuf,
    pub players: [&'static str; 2],
}

impl Workload {
    pub fn world(&self) -> PathBuf {
        self.folder.join("world.toml")
    }

    pub fn players(&self) -> [PathBuf; 2] {
        self.players
            .map(|player| self.folder.join(format!("{player}.toml")))
    }

    /// Each player ranks all outcomes in a random order, so that the queries range from one with no
    /// good outcome to one with all but one.
    fn write(
        root: &Path,
        name: &str,
        arena: &str,
        outcomes: &[String],
        rng: &mut Pcg64,
    ) -> Result<Workload> {
        let workload = Workload {
            name: name.to_owned(),
            folder: root.join(name),
            players: PLAYERS,
        };
        fs::create_dir_all(&workload.folder)?;
        fs::write(workload.world(), format!("players = {PLAYERS:?}\n{arena}"))?;
        for (player, path) in PLAYERS.iter().zip(workload.players()) {
            let mut ranking = outcomes.to_vec();
            ranking.shuffle(rng);
            fs::write(
                path,
                format!(
                    "player = {player:?}\nprefers = [{:?}]\n",
                    ranking.join(" > ")
                ),
            )?;
        }
        Ok(workload)
    }

    /// The paper's grid, with one vehicle on rows and one on columns, and every cell a destination.
    pub fn grid(root: &Path) -> Result<Workload> {
        Self::on_map(
            root,
            "grid-3",
            "type octile\nheight 3\nwidth 3\nmap\n...\n...\n...\n",
        )
    }

    /// A square city of blocks, most of which hold a building.
    pub fn city(root: &Path, side: usize) -> Result<Workload> {
        const BLOCK: usize = 16;
        let mut rng = Pcg64::seed_from_u64(1);
        let mut rows = vec![vec!['.'; side]; side];
        for top in (0..side).step_by(BLOCK) {
            // Blocks are staggered, so that few streets run across the whole map.
            for left in (rng.random_range(0..BLOCK)..side).step_by(BLOCK) {
                let [height, width] = [(); 2].map(|()| rng.random_range(4..BLOCK - 1));
                let (y, x) = (
                    top + rng.random_range(0..BLOCK - height),
                    left + rng.random_range(0..BLOCK - width),
                );
                if rng.random_bool(0.9) {
                    rows.iter_mut()
                        .skip(y)
                        .take(height)
                        .flat_map(|row| row.iter_mut().skip(x).take(width))
                        .for_each(|cell| *cell = '@');
                }
            }
        }
        let cells: String = rows
            .iter()
            .flat_map(|row| row.iter().chain(&['\n']))
            .collect();
        Self::on_map(
            root,
            &format!("city-{side}"),
            &format!("type octile\nheight {side}\nwidth {side}\nmap\n{cells}"),
        )
    }

    /// Rows and columns on a MovingAI map, with the start and the destinations in its largest open area.
    pub fn on_map(root: &Path, name: &str, map: &str) -> Result<Workload> {
        let mut rng = Pcg64::seed_from_u64(2);
        let rows: Vec<&[u8]> = map
            .lines()
            .skip_while(|line| line.trim() != "map")
            .skip(1)
            .map(str::as_bytes)
            .collect();
        let area = largest_area(&rows);
        let chosen = match area.len() < OUTCOMES {
            true => area.iter().collect::<Vec<_>>(),
            false => area.choose_multiple(&mut rng, OUTCOMES - 1).collect(),
        };
        let places: Vec<String> = chosen
            .into_iter()
            .map(|(x, y)| format!("{x},{y}"))
            .collect();
        let (x, y) = area.choose(&mut rng).ok_or("the map has no open cell")?;
        let mut outcomes: Vec<String> =
            (0..places.len()).map(|index| format!("d{index}")).collect();
        let mut arena = format!(
            "[delivery]\nmap = \"world.map\"\nstart = {{ at = \"{x},{y}\", holder = \"rows\" }}\n"
        );
        arena += "vehicles.rows.directions = \"EW\"\nvehicles.columns.directions = \"NS\"\n[delivery.destinations]\n";
        for (name, place) in outcomes.iter().zip(&places) {
            writeln!(arena, "{name} = {place:?}")?;
        }
        if places.len() < area.len() {
            outcomes.push("elsewhere".to_owned());
        }
        let workload = Self::write(root, name, &arena, &outcomes, &mut rng)?;
        fs::write(workload.folder.join("world.map"), map)?;
        Ok(workload)
    }

    /// Random owners and outcomes, and one to four random moves from each state. The first moves form
    /// one cycle, so that every state is reachable.
    pub fn random(root: &Path, states: usize) -> Result<Workload> {
        let mut rng = Pcg64::seed_from_u64(3);
        // Sattolo's shuffle gives a single cycle.
        let mut cycle: Vec<usize> = (0..states).collect();
        for index in 1..states {
            cycle.swap(index, rng.random_range(0..index));
        }
        Self::game(root, &format!("random-{states}"), states, |state| {
            let mut moves = vec![cycle[state]];
            for _ in 0..rng.random_range(0..4) {
                moves.push(rng.random_range(0..states));
            }
            moves.sort_unstable();
            moves.dedup();
            (rng.random_range(0..2), rng.random_range(0..OUTCOMES), moves)
        })
    }

    /// Links of two states: the first player's, which can wait, and then the second player's. When only
    /// the second's outcome is good, each round of the textbook iteration gives up one link.
    pub fn chain(root: &Path, states: usize) -> Result<Workload> {
        Self::game(root, &format!("chain-{states}"), states, |state| {
            let onward = (state + 1 < states).then_some(state + 1);
            let owner = usize::from(onward.is_some() && state % 2 == 1);
            (
                owner,
                owner,
                (owner == 0)
                    .then_some(state)
                    .into_iter()
                    .chain(onward)
                    .collect(),
            )
        })
        .and_then(|workload| {
            let others: Vec<String> = (2..OUTCOMES).map(|outcome| format!("o{outcome}")).collect();
            fs::write(
                &workload.players()[0],
                format!(
                    "player = \"rows\"\nprefers = [\"o1 > {} > o0\"]\n",
                    others.join(" > ")
                ),
            )?;
            Ok(workload)
        })
    }

    /// A game whose outcome is the last state's label. `describe` gives the owner, label and moves.
    fn game(
        root: &Path,
        name: &str,
        states: usize,
        mut describe: impl FnMut(usize) -> (usize, usize, Vec<usize>),
    ) -> Result<Workload> {
        let outcomes: Vec<String> = (0..OUTCOMES).map(|outcome| format!("o{outcome}")).collect();
        let mut arena = String::from("[game]\nstart = \"s0\"\n[game.states]\n");
        let mut is_used = [false; OUTCOMES];
        for state in 0..states {
            let (owner, label, moves) = describe(state);
            let moves: Vec<String> = moves.iter().map(|to| format!("s{to}")).collect();
            writeln!(
                arena,
                "s{state} = {{ owner = {:?}, labels = [\"o{label}\"], moves = {moves:?} }}",
                PLAYERS[owner]
            )?;
            is_used[label] = true;
        }
        writeln!(
            arena,
            "[automaton]\nstart = \"o0\"\nstates = {outcomes:?}\nrules = ["
        )?;
        for (outcome, _) in outcomes.iter().zip(is_used).filter(|&(_, is_used)| is_used) {
            writeln!(
                arena,
                "{{ from = \"*\", when = {outcome:?}, to = {outcome:?} }},"
            )?;
        }
        Self::write(
            root,
            name,
            &(arena + "]\n"),
            &outcomes,
            &mut Pcg64::seed_from_u64(4),
        )
    }
}

/// The columns and rows of the largest connected set of open cells.
fn largest_area(rows: &[&[u8]]) -> Vec<(u16, u16)> {
    let mut open: Vec<Vec<bool>> = rows
        .iter()
        .map(|row| row.iter().map(|cell| b".G".contains(cell)).collect())
        .collect();
    let mut largest = Vec::new();
    for (y, row) in rows.iter().enumerate() {
        for x in 0..row.len() {
            let (mut area, mut todo) = (Vec::new(), VecDeque::from([(x, y)]));
            while let Some((x, y)) = todo.pop_front() {
                if open
                    .get_mut(y)
                    .and_then(|row| row.get_mut(x))
                    .is_some_and(std::mem::take)
                {
                    area.push((x as u16, y as u16));
                    todo.extend([
                        (x + 1, y),
                        (x.wrapping_sub(1), y),
                        (x, y + 1),
                        (x, y.wrapping_sub(1)),
                    ]);
                }
            }
            if area.len() > largest.len() {
                largest = area;
            }
        }
    }
    largest
}
