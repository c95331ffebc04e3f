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
use crate::mission::{Answer, Exchange, Mission, Negotiation};
use scene::Arena;

/// Offers and regions are drawn until they take this many bytes, which a browser still opens with ease.
const MOST_EXCHANGE_BYTES: usize = 16 << 20;

/// What to draw.
pub struct Subject<'a> {
    pub mission: &'a Mission<'a>,
    pub plan: Option<Plan<'a>>,
    pub record: Option<&'a Negotiation>,
    /// Players' preferences. They are private, so they are here only if the user asked to see them.
    pub preferences: Vec<(usize, &'a Preference)>,
}

/// Each figure is a whole SVG document. One that is missing would be too large to read.
struct Figures<'a> {
    map: String,
    /// The exchanges that are shown, each after its number in the transcript.
    exchanges: Vec<(usize, &'a Exchange, Option<String>)>,
    automaton: Option<String>,
    preferences: Vec<Option<String>>,
}

impl Subject<'_> {
    /// Writes the page, or the map alone if `path` ends in `.svg`.
    pub fn write(&self, path: &Path) -> Result<()> {
        if is_svg(path) {
            let arena = Arena::of(self.mission);
            let map = scene::map(self.mission, arena.as_ref(), self.plan.as_ref());
            return save(path, Access::Public, &map);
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
        for (number, _, figure) in &figures.exchanges {
            save(format!("query-{number}"), Access::Public, figure)?;
        }
        for ((player, _), figure) in self.preferences.iter().zip(&figures.preferences) {
            let name = format!("preference-{}", player + 1);
            save(name, Access::Private, figure)?;
        }
        Ok(())
    }

    fn figures(&self) -> Figures<'_> {
        let (arena, world) = (Arena::of(self.mission), self.mission.world);
        let transcript = self.record.map_or(&[][..], |it| &it.transcript);
        let (mut exchanges, mut bytes) = (Vec::new(), 0);
        for (index, exchange) in transcript.iter().enumerate() {
            let arena = arena.as_ref().filter(|_| bytes < MOST_EXCHANGE_BYTES);
            let figure = match (&exchange.offer, exchange.answer.region()) {
                (Some(offer), _) if is_last_reply(exchange, &transcript[index + 1..]) => {
                    arena.map(|arena| arena.offer(exchange, &offer.path()))
                }
                (None, Some(region)) => arena.map(|arena| arena.region(exchange, region)),
                _ => continue,
            };
            bytes += figure.as_ref().map_or(0, String::len);
            exchanges.push((index + 1, exchange, figure));
        }
        let hasse = |&(player, preference): &(usize, _)| hasse::draw(world, player, preference);
        Figures {
            map: scene::map(self.mission, arena.as_ref(), self.plan.as_ref()),
            exchanges,
            automaton: automaton::draw(world),
            preferences: self.preferences.iter().map(hasse).collect(),
        }
    }
}

/// An offer may have several replies, and only the last of them gets a figure.
fn is_last_reply(offer: &Exchange, later: &[Exchange]) -> bool {
    let next_offer = later.iter().find(|it| it.offer.is_some());
    !matches!(offer.answer, Answer::Accepted(_))
        || !next_offer.is_some_and(|it| it.offers_as(offer))
}

pub fn is_svg(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("svg"))
}

fn save(path: &Path, access: Access, text: &str) -> Result<()> {
    files::replace(path, access, |out| out.write_all(text.as_bytes()))
}
