//! Writes each target's seeds to a folder of its name, under the one given.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::args_os().nth(1).ok_or(io::ErrorKind::InvalidInput)?);
    for target in nashveil_fuzz::targets() {
        fs::create_dir_all(root.join(target.name))?;
        for (index, seed) in (target.seeds)().iter().enumerate() {
            fs::write(root.join(target.name).join(format!("seed-{index}")), seed)?;
        }
    }
    Ok(())
}
