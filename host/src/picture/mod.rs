//! Pictures of a world and of a negotiation: SVG figures, and one page that holds them all.

mod automaton;
pub mod chart;
mod diagram;
mod hasse;
mod layout;
mod network;
mod page;
mod raster;
mod scene;
mod svg;

use std::path::Path;

use nashveil_core::Plan;

use crate::failure::Result;
use crate::files::{self, Access};
use crate::input::Preference;
use crate::mission::{Mission, Negotiation};
use scene::Scene;

/// Regions are drawn until they take this many bytes, which a browser still opens with ease.
const MOST_REGION_BYTES: usize = 16 << 20;

/// What to draw.
pub struct Subject<'a> {
    pub mission: &'a Mission<'a>,
    pub plan: Option<Plan<'a>>,
    pub record: Option<&'a Negotiation>,
    /// Players' preferences. They are private, so they are here only if the user asked to see them.
    pub preferences: Vec<(usize, &'a Preference)>,
}

/// Each figure is a whole SVG document. One that is missing would be too large to read.
struct Figures {
    map: String,
    /// For each exchange of the transcript.
    regions: Vec<Option<String>>,
    automaton: Option<String>,
    preferences: Vec<Option<String>>,
}

impl Subject<'_> {
    /// Writes the page, or the map alone if `path` ends in `.svg`.
    pub fn write(&self, path: &Path) -> Result<()> {
        if is_svg(path) {
            return save(
                path,
                Access::Public,
                &Scene::of(self.mission).map(self.plan.as_ref()),
            );
        }
        let access = match self.preferences.is_empty() {
            true => Access::Public,
            false => Access::Private,
        };
        save(path, access, &page::render(self, &self.figures())?)
    }

    /// Writes each figure to a file of its own.
    pub fn write_figures(&self, folder: &Path) -> Result<()> {
        let figures = self.figures();
        let save = |name: String, access: Access, figure: &Option<String>| match figure {
            Some(figure) => save(&folder.join(name + ".svg"), access, figure),
            None => Ok(()),
        };
        files::create_folder(folder)?;
        save("map".to_owned(), Access::Public, &Some(figures.map))?;
        save("automaton".to_owned(), Access::Public, &figures.automaton)?;
        for (number, region) in (1..).zip(&figures.regions) {
            save(format!("query-{number}"), Access::Public, region)?;
        }
        for ((player, _), figure) in self.preferences.iter().zip(&figures.preferences) {
            save(
                format!("preference-{}", player + 1),
                Access::Private,
                figure,
            )?;
        }
        Ok(())
    }

    fn figures(&self) -> Figures {
        let (scene, world) = (Scene::of(self.mission), self.mission.world);
        let mut bytes = 0;
        let transcript = self.record.iter().flat_map(|record| &record.transcript);
        let regions = transcript.map(|exchange| match exchange.answer.region() {
            Some(region) if bytes < MOST_REGION_BYTES => {
                let figure = scene.region(exchange, region);
                figure.inspect(|figure| bytes += figure.len())
            }
            _ => None,
        });
        let preferences = self.preferences.iter();
        Figures {
            map: scene.map(self.plan.as_ref()),
            regions: regions.collect(),
            automaton: automaton::draw(world),
            preferences: preferences
                .map(|&(player, it)| hasse::draw(world, player, it))
                .collect(),
        }
    }
}

pub fn is_svg(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("svg"))
}

fn save(path: &Path, access: Access, text: &str) -> Result<()> {
    files::replace(path, access, |out| out.write_all(text.as_bytes()))
}
