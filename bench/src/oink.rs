//! Running Oink, the parity-game solver, on an exported game.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Result;

pub const SOLVERS: [&str; 3] = ["tl", "zlk", "fpi"];

/// Gives Oink's own solving time, which leaves out parsing, and for each vertex whether player 0 wins.
pub fn solve(oink: &Path, solver: &str, game: &Path) -> Result<(f64, Vec<bool>)> {
    let solution = game.with_extension("sol");
    let output = Command::new(oink)
        .args([&format!("--{solver}"), "--input"])
        .arg(game)
        .arg("--output")
        .arg(&solution)
        .output()?;
    let log = String::from_utf8_lossy(&output.stdout);
    let seconds = log
        .split("total solving time:")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().next());
    let Some(seconds) = seconds.filter(|_| output.status.success()) else {
        return Err(format!("Oink's {solver} failed on {}:\n{log}", game.display()).into());
    };

    // After a header, each line is `VERTEX WINNER [MOVE];`.
    let text = fs::read_to_string(solution)?;
    let mut wins = vec![false; text.lines().skip(1).count()];
    for line in text.lines().skip(1) {
        let mut fields = line.split([' ', ';']);
        let vertex: usize = fields.next().unwrap_or_default().parse()?;
        *wins.get_mut(vertex).ok_or("Oink left vertices unsolved")? = fields.next() == Some("0");
    }
    Ok((seconds.parse()?, wins))
}
