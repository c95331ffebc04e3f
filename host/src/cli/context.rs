//! The flags that every command has, and the steps with which most begin.

use std::path::{Path, PathBuf};

use nashveil_core::link::Key;
use serde::Serialize;
use zeroize::Zeroizing;

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files;
use crate::input::{Limits, PlayerFile, Policy, World};
use crate::mission::{Mission, Profile};
use crate::transport::key;

/// What a command is given besides its own arguments.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Options of every command")]
pub struct Context {
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Use this policy in place of the one in the player files
    #[arg(long, global = true, value_name = "POLICY")]
    privacy: Option<Policy>,
    #[command(flatten)]
    pub limits: Limits,
    #[arg(skip)]
    pub console: Console,
    #[arg(skip)]
    world_path: PathBuf,
    /// The files read or claimed so far.
    #[arg(skip)]
    in_use: Vec<PathBuf>,
}

impl Context {
    /// With no flags and a captured console, for reading files outside a command.
    pub fn captured() -> Self {
        Self {
            console: Console::captured(),
            ..Self::default()
        }
    }

    /// Whether to give lines for a person. A captured console takes them beside the JSON.
    pub fn wants_lines(&self) -> bool {
        !self.json || self.console.is_captured()
    }

    /// Prints a result: as `object` under `--json`, and by `tell` for a person.
    pub fn report(&mut self, object: &impl Serialize, tell: impl FnOnce(&mut Console)) {
        if self.json {
            self.console.json(object);
        }
        if self.wants_lines() {
            tell(&mut self.console);
        }
    }

    /// Reads the world, and prints its warnings.
    pub fn load_world(&mut self, path: &Path) -> Result<World> {
        let world = World::load(path, &self.limits)?;
        world.warnings.iter().for_each(|it| self.console.warn(it));
        self.world_path = path.to_owned();
        self.in_use.push(path.to_owned());
        Ok(world)
    }

    /// Reads a player file, with `--privacy` applied.
    pub fn load_player(&mut self, path: &Path, world: &World) -> Result<Profile> {
        let mut file = PlayerFile::load(path, world, &self.limits)?;
        file.set_policy(self.privacy.unwrap_or(file.settings.privacy))?;
        file.warnings.iter().for_each(|it| self.console.warn(it));
        self.in_use.push(path.to_owned());
        Ok(Profile::new(world, file))
    }

    /// Reads the files of both players, given in either order, and returns them in the world's.
    pub fn load_players(&mut self, paths: [&Path; 2], world: &World) -> Result<[Profile; 2]> {
        let mut profiles = [
            self.load_player(paths[0], world)?,
            self.load_player(paths[1], world)?,
        ];
        let player = profiles[0].player();
        if player == profiles[1].player() {
            let [twice, missing] = [player, player.other()].map(|it| &world.players[it.index()]);
            let cause = format!("both player files are for the same player, `{twice}`");
            return Err(Failure::input(cause)
                .in_file(paths[1])
                .with_hint(format!("one of them must be for `{missing}`")));
        }
        profiles.sort_by_key(Profile::player);
        Ok(profiles)
    }

    pub fn load_key(&mut self, path: &Path) -> Result<Zeroizing<Key>> {
        self.in_use.push(path.to_owned());
        key::load(path, &self.limits, &mut self.console)
    }

    /// Builds the model of the world last loaded, in `buffer`.
    pub fn build_mission<'a>(
        &self,
        world: &'a World,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Mission<'a>> {
        Mission::build(world, &self.limits, buffer).map_err(|it| it.in_file(&self.world_path))
    }

    /// Refuses any output or ledger that would overwrite a file loaded or claimed before.
    pub fn claim(&mut self, outputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
        for output in outputs {
            files::refuse_clash(output.as_ref(), &self.in_use)?;
            self.in_use.push(output.as_ref().to_owned());
        }
        Ok(())
    }
}
