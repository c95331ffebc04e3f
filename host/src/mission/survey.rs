//! The lengths of a map's moves and legs, by which the mediator finds the shortest route.

use nashveil_core::{Atlas, Site, State, Way};

use super::Mission;
use super::terms::start_node;
use crate::failure::Result;
use crate::input::{Delivery, Failure, Limit, Place};
use crate::zones::{Ruler, Search};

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
        for from in stops.take_while(|_| !ruler.is_uniform) {
            let holder = game.owners[from as usize];
            let is_step =
                |&&to: &&u32| game.owners[to as usize] == holder && !delivery.is_inside(to);
            for &to in game.moves_from(from).iter().filter(is_step) {
                let [here, there] = [from, to].map(|state| delivery.place_of(state));
                let length = ruler.length(here, there, holder.into());
                ways.push(way([from, from, to], length));
            }
        }
        for &pair in delivery.handovers.meetings() {
            let length = ruler.across(pair[0], pair[1]);
            if let [Some(one), Some(other)] = [0, 1].map(|it| delivery.state_at(pair[it], it)) {
                ways.push(way([one, one, other], length));
                ways.push(way([other, other, one], length));
            }
        }
        ways.extend(self.ways_through_zones(delivery, start)?);
        ways.sort_unstable();
        Ok(ways)
    }

    /// The ways from each landmark into each zone beside it, and on to each exit of that zone.
    fn ways_through_zones(
        &self,
        delivery: &Delivery,
        start: Option<(u32, Place)>,
    ) -> Result<Vec<Way>> {
        let (game, Some(zones)) = (&self.world.game, delivery.zones()) else {
            return Ok(Vec::new());
        };
        let closed: Vec<u32> = self.model.closed().map(|state| state.0).collect();
        let reached = start.map(|(state, _)| game.reached_around([state].into_iter(), &closed));
        let is_usable = |state: &u32| reached.as_ref().is_none_or(|it| it[*state as usize]);
        let exits = |state: u32| game.moves_from(state).iter().copied().filter(is_usable);
        let mut entries = Vec::new();
        for from in (0..game.state_count() as u32).filter(is_usable) {
            let beside = exits(from).filter(|&it| delivery.is_inside(it));
            entries.extend(beside.map(|zone| (from, zone)));
        }
        let count: usize = entries.iter().map(|it| game.moves_from(it.1).len()).sum();
        if count > MOST_WAYS {
            let cause = format!("the zones have so many landmarks that {count} legs join them");
            let hint = "list fewer `handovers` or `starts`, or leave `zones` off";
            return Err(Failure {
                limit: Some(Limit::Nodes),
                ..Failure::input(cause).with_hint(hint)
            });
        }

        let mut search = Search::new(&delivery.layout, zones, game, closed);
        let crossings = |search: &mut Search, from: u32, zone: u32, place: Place| {
            let places: Vec<Place> = exits(zone).map(|it| zones.place_of(it)).collect();
            let lengths = exits(zone).zip(search.lengths(zone, place, &places));
            lengths.map(move |(to, length)| way([from, zone, to], length))
        };
        let mut ways = Vec::new();
        for (from, zone) in entries {
            let place = zones.place_of(from);
            ways.push(way([from, from, zone], search.entry(zone, place).0));
            ways.extend(crossings(&mut search, from, zone, place));
        }
        if let Some((zone, place)) = start.filter(|&(state, _)| delivery.is_inside(state)) {
            ways.extend(crossings(&mut search, zone, zone, place));
        }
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
