//! A vehicle never forgets a reply that it gave, wherever a save is cut short.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use nashveil::files::disk::{Disk, RealDisk};
use nashveil::files::ledger::LedgerFile;
use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{Mission, Profile, parse_queries};
use nashveil_core::{Reply, Responder};
use tempfile::TempPath;

use crate::support::{BINARY, Run, Sandbox};

/// What a disk has promised to keep, and the power that it has left.
#[derive(Default)]
struct Platter {
    /// Each byte takes one step, and so does each sync and each rename.
    steps_left: usize,
    /// Each file that was written, and whether its content is synced.
    files: Vec<(Vec<u8>, bool)>,
    /// The files that may have the ledger's name after a cut: the last one synced, and those since.
    named: Vec<Option<usize>>,
    /// A step that reports success and does nothing, to show that the test would notice.
    skips: &'static str,
}

impl Platter {
    fn spend(&mut self) -> io::Result<()> {
        let left = self.steps_left.checked_sub(1);
        self.steps_left = left.ok_or(io::Error::other("the power is cut"))?;
        Ok(())
    }

    /// All that a reboot may find under the ledger's name.
    fn after_reboot(&self) -> Vec<Option<Vec<u8>>> {
        let mut found = Vec::new();
        for file in &self.named {
            let file = file.map(|index| &self.files[index]);
            found.push(file.map(|(bytes, _)| bytes.clone()));
            if let Some((bytes, false)) = file {
                found.push(Some(bytes[..bytes.len() / 2].to_vec()));
            }
        }
        found
    }
}

/// Writes and renames real files. The syncs are only modelled, as no test can see what they do.
impl Disk for &Powered {
    fn write(&mut self, file: &File, bytes: &[u8]) -> io::Result<()> {
        let mut platter = self.0.borrow_mut();
        let written = &bytes[..bytes.len().min(platter.steps_left)];
        RealDisk.write(file, written)?;
        platter.files.push((written.to_vec(), false));
        bytes.iter().try_for_each(|_| platter.spend())
    }

    fn sync(&mut self, _: &File) -> io::Result<()> {
        let mut platter = self.0.borrow_mut();
        platter.spend()?;
        platter.files.last_mut().unwrap().1 = platter.skips != "sync";
        Ok(())
    }

    fn rename(&mut self, draft: TempPath, target: &Path, replace: bool) -> io::Result<()> {
        let mut platter = self.0.borrow_mut();
        platter.spend()?;
        let newest = platter.files.len() - 1;
        platter.named.push(Some(newest));
        RealDisk.rename(draft, target, replace)
    }

    fn sync_folder(&mut self, _: &Path) -> io::Result<()> {
        let mut platter = self.0.borrow_mut();
        platter.spend()?;
        if platter.skips != "sync_folder" {
            platter.named = vec![*platter.named.last().unwrap()];
        }
        Ok(())
    }
}

struct Powered(RefCell<Platter>);

/// Cuts the power at each step of three answers and a stop. Gives the number of cuts, or the first
/// after which a reply can be forgotten.
fn cut_everywhere(skips: &'static str) -> Result<usize, usize> {
    let (sandbox, limits) = (Sandbox::scenario("delivery"), Limits::default());
    let world = World::load(&sandbox.path("world.toml"), &limits).unwrap();
    let file = PlayerFile::load(&sandbox.path("drone.toml"), &world, &limits).unwrap();
    let (profile, mut buffer) = (Profile::new(&world, file), Vec::new());
    let model = &Mission::build(&world, &limits, &mut buffer).unwrap().model;
    let config = profile.config();
    let mut memory = vec![0; Responder::memory_words(model, &config)];
    let queries = parse_queries(&world, "elsewhere,b,d,punish:c").unwrap();

    for cut in 0.. {
        let disk = Powered(RefCell::new(Platter {
            steps_left: cut,
            named: vec![None],
            skips,
            ..Platter::default()
        }));
        let path = sandbox.path(format!("{cut}.ledger"));
        let (mut ledger, _) = LedgerFile::open_on(&disk, "ledger", &path).unwrap();
        let mut responder = Responder::new(model, &config, &mut memory).unwrap();
        let (mut answers, mut stopped) = (0, false);
        for &query in &queries {
            match responder.ask(query, 0, &mut ledger) {
                Ok(Reply::Stop) => stopped = true,
                Ok(_) => answers += 1,
                Err(_) => break,
            }
        }

        let mut found = disk.0.borrow().after_reboot();
        found.push(fs::read(&path).ok());
        let remembers = |stored: &Option<Vec<u8>>| {
            let Some(bytes) = stored else {
                return answers == 0;
            };
            Responder::restore(model, &config, bytes, &mut memory).is_ok_and(|mut restored| {
                restored.answered() >= answers && (restored.stop_reason().is_some() || !stopped)
            })
        };
        if !found.iter().all(remembers) {
            return Err(cut);
        }
        if stopped {
            assert_eq!(answers, 3);
            return Ok(cut);
        }
    }
    unreachable!()
}

#[test]
fn no_cut_of_any_save_loses_a_reply() {
    let cuts = cut_everywhere("").unwrap();
    assert!(cuts > 4 * 100, "only {cuts} cuts");
}

#[test]
fn both_syncs_are_needed() {
    assert!(cut_everywhere("sync").is_err());
    assert!(cut_everywhere("sync_folder").is_err());
}

/// The kernel ends the real process at each byte of a save in turn.
#[test]
#[cfg(target_os = "linux")]
fn a_process_that_dies_at_any_byte_has_printed_nothing_and_lost_nothing() {
    let sandbox = Sandbox::scenario("delivery");
    let ask = "ask world.toml drone.toml --ledger ledger --queries";
    sandbox.run(&format!("{ask} b")).exits(0);
    let before = sandbox.bytes("ledger");
    let ask_within = |bytes: usize| {
        let mut command = std::process::Command::new("prlimit");
        command.args([&format!("--fsize={bytes}"), "--core=0", BINARY]);
        Run::of(
            command
                .args(ask.split(' '))
                .arg("d")
                .current_dir(sandbox.path(".")),
        )
    };
    let enough = (0..1000).find(|&bytes| {
        let run = ask_within(bytes);
        if run.status != Some(0) {
            assert_eq!(run.stdout, "");
            assert_eq!(sandbox.bytes("ledger"), before);
        }
        run.status == Some(0)
    });
    assert_eq!(enough, Some(sandbox.bytes("ledger").len()));
    assert!(enough > Some(before.len()));
}
