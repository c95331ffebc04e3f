//! The lengths of a map's moves and legs, by which the mediator finds the shortest route.

use nashveil_core::{Atlas, Site, State, Way};

use super::Mission;
use super::terms::start_node;
use crate::failure::{Failure, Result};
use crate::game::Game;
use crate::input::{Delivery, InputError, Limit, Place};
use crate::zones::{Ruler, Search, Zones};

/// Past this many, the ways of zones take longer and more memory than the map without zones would.
const MOST_WAYS: usize = 1 << 22;

/// The tables of an [`Atlas`].
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub sites: Vec<Site>,
    /// `None` for a `[game]`, which has no lengths.
    pub ways: Option<Vec<Way>>,
}

impl Survey {
    pub fn atlas(&self) -> Atlas<'_> {
        let ways = self.ways.as_deref();
        ways.map_or_else(Atlas::default, |ways| Atlas::new(&self.sites, ways))
    }
}

impl Mission<'_> {
    /// What the mediator needs for this one mission. It searches the map.
    pub fn survey(&self) -> Result<Survey> {
        let Some(delivery) = self.world.delivery() else {
            return Ok(Survey::default());
        };
        let start = self.model.state(self.model.start()).0;
        Ok(Survey {
            // Without zones the mediator has no use for them, and there may be millions.
            sites: (delivery.zones()).map_or(Vec::new(), |_| self.sites().0),
            ways: Some(self.ways(delivery, self.start_place().map(|place| (start, place)))?),
        })
    }

    /// Each state's site, and the first state at each landmark. The inside of a zone is a landmark too.
    pub(super) fn sites(&self) -> (Vec<Site>, Vec<u32>) {
        let (world, mut firsts) = (self.world, Vec::new());
        let mut sites: Vec<Site> = Vec::with_capacity(world.game.state_count());
        for state in 0..world.game.state_count() as u32 {
            let inside = world.delivery().is_some_and(|it| it.is_inside(state));
            let earlier = world.delivery().filter(|_| !inside).and_then(|delivery| {
                let mut states = delivery.states_at(delivery.place_of(state));
                states.find(|&other| other < state && !delivery.is_inside(other))
            });
            let landmark = earlier.map(|other| sites[other as usize].landmark);
            sites.push(Site {
                landmark: landmark.unwrap_or_else(|| {
                    firsts.push(state);
                    firsts.len() as u32 - 1
                }),
                start: start_node(world, &self.whole, State(state)).map_or(u32::MAX, |it| it.0),
                inside: inside.into(),
            });
        }
        (sites, firsts)
    }

    /// The ways that a mission from `start` can take, or without one all ways.
    pub(super) fn ways(
        &self,
        delivery: &Delivery,
        start: Option<(u32, Place)>,
    ) -> Result<Vec<Way>> {
        let game = &self.world.game;
        let ruler = Ruler::of(&delivery.layout);
        let mut ways = Vec::new();
        let stops = (0..game.state_count() as u32).filter(|&state| !delivery.is_inside(state));
        for from in stops.take_while(|_| !ruler.is_uniform()) {
            let holder = game.owners[from as usize];
            let moves = game.moves_from(from).iter().copied();
            for to in
                moves.filter(|&to| game.owners[to as usize] == holder && !delivery.is_inside(to))
            {
                let [here, there] = [from, to].map(|state| delivery.place_of(state));
                ways.push(way(
                    [from, from, to],
                    ruler.length(here, there, holder.into()),
                ));
            }
        }
        for &pair in delivery.meetings.pairs() {
            let length = ruler.across(pair[0], pair[1]);
            if let [Some(one), Some(other)] = [0, 1].map(|it| delivery.state_at(pair[it], it)) {
                ways.extend([
                    way([one, one, other], length),
                    way([other, other, one], length),
                ]);
            }
        }
        if let Some(zones) = delivery.zones() {
            let closed: Vec<u32> = self.model.closed().map(|state| state.0).collect();
            let usable = usable(game, start.map(|it| it.0), &closed);
            let mut surveyor = Surveyor {
                zones,
                game,
                search: Search::new(&delivery.layout, zones, game, closed),
                usable,
                ways: &mut ways,
            };
            surveyor.through_zones(delivery)?;
            if let Some((zone, place)) = start.filter(|&(state, _)| delivery.is_inside(state)) {
                surveyor.measure([zone; 2], place);
            }
        }
        ways.sort_unstable();
        Ok(ways)
    }
}

fn way(states: [u32; 3], length: u32) -> Way {
    let [from, via, to] = states.map(State);
    Way {
        from,
        via,
        to,
        length,
    }
}

/// For each state, whether a play from `start` gets there. Without a start, all do.
fn usable(game: &Game, start: Option<u32>, closed: &[u32]) -> Vec<bool> {
    let mut is_met = vec![start.is_none(); game.state_count()];
    let mut pending = Vec::from_iter(start);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_met[state as usize], true) {
            let moves = game.moves_from(state).iter();
            pending.extend(moves.filter(|next| closed.binary_search(next).is_err()));
        }
    }
    is_met
}

struct Surveyor<'a> {
    zones: &'a Zones,
    game: &'a Game,
    search: Search<'a>,
    usable: Vec<bool>,
    ways: &'a mut Vec<Way>,
}

impl Surveyor<'_> {
    fn through_zones(&mut self, delivery: &Delivery) -> Result<()> {
        let states = (0..self.game.state_count() as u32).filter(|&it| self.usable[it as usize]);
        let mut entries = Vec::new();
        for from in states {
            let exits = self.exits(from).into_iter();
            let zones = exits.filter(|&it| delivery.is_inside(it));
            entries.extend(zones.map(|zone| (zone, from)));
        }
        let legs = entries.iter().map(|it| self.game.moves_from(it.0).len());
        let count: usize = legs.sum();
        if count > MOST_WAYS {
            let cause = format!("the zones have so many landmarks that {count} legs join them");
            let hint = "list fewer `handovers` or `starts`, or leave `zones` off";
            return Err(Failure::from(InputError {
                limit: Some(Limit::Nodes),
                ..InputError::new(cause).with_hint(hint)
            }));
        }
        for (zone, from) in entries {
            let place = self.zones.place_of(from);
            let (length, _) = self.search.entry(zone, place);
            self.ways.push(way([from, from, zone], length));
            self.measure([from, zone], place);
        }
        Ok(())
    }

    /// Adds the ways from `place`, which is the state `from`, to each exit of `zone`.
    fn measure(&mut self, [from, zone]: [u32; 2], place: Place) {
        let exits = self.exits(zone);
        let places: Vec<Place> = exits.iter().map(|&it| self.zones.place_of(it)).collect();
        let lengths = self.search.lengths(zone, place, &places);
        let ways = exits.into_iter().zip(lengths);
        (self.ways).extend(ways.map(|(to, length)| way([from, zone, to], length)));
    }

    fn exits(&self, state: u32) -> Vec<u32> {
        let moves = self.game.moves_from(state).iter().copied();
        moves.filter(|&to| self.usable[to as usize]).collect()
    }
}
