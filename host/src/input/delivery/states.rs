//! What the states of a delivery stand for, and their names.

use crate::game::Game;
use crate::maps::{EITHER, Handovers, Layout, Place};
use crate::text::{Failure, Origin, Result, unknown};
use crate::zones::{Chart, Zones};

/// Before a place's name, this names the zone around it.
const ZONE_OF: &str = "zone of ";

/// The map of a delivery game. A state's holder is its owner in the [`Game`].
#[derive(Clone, Debug)]
pub struct Delivery {
    pub layout: Layout,
    /// Each destination's name and its place, or else one place for each vehicle. Destination `n` has
    /// label `n` of the alphabet.
    pub destinations: Vec<(String, Vec<Place>)>,
    pub handovers: Handovers,
    /// The extra labels, each with its places in ascending order.
    pub labels: Vec<(String, Vec<Place>)>,
    /// The place of the world's own start.
    pub start: Place,
    /// The places that `starts` lists, ascending.
    pub starts: Vec<Place>,
    /// The map for vehicles without the parcel, if a load makes a difference.
    pub(super) unloaded: Option<Layout>,
    /// Whether each vehicle gets anywhere without the parcel, whatever its map says.
    pub(super) roams: [bool; 2],
    /// Each state's place. Without zones there is a state for each place and each vehicle that can be
    /// there, in the order of the places and then of the players.
    pub(super) places: Vec<Place>,
    pub(super) zones: Option<Zones>,
    /// Where the destinations are declared.
    pub(in crate::input) origin: Origin,
}

impl Delivery {
    pub fn zones(&self) -> Option<&Zones> {
        self.zones.as_ref()
    }

    /// Whether the state stands for all places of a zone.
    pub fn is_inside(&self, state: u32) -> bool {
        self.zones().is_some_and(|it| it.is_inside(state))
    }

    /// The state's place, or one of them if it is a zone's inside.
    pub fn place_of(&self, state: u32) -> Place {
        self.places[state as usize]
    }

    /// The state in which `holder` has the parcel at `place`, if it can be there.
    pub fn state_at(&self, place: Place, holder: usize) -> Option<u32> {
        if let Some(zones) = &self.zones {
            return zones.state_at(place, holder);
        }
        let first = self.places.partition_point(|&other| other < place) as u32;
        state_from(first, self.layout.access()[place as usize], holder)
    }

    /// The states at a place, one for each vehicle that can be there.
    pub fn states_at(&self, place: Place) -> impl Iterator<Item = u32> {
        (0..2).filter_map(move |holder| self.state_at(place, holder))
    }

    /// The states at the places that `starts` lists.
    pub fn listed_starts(&self) -> impl Iterator<Item = u32> {
        self.starts.iter().flat_map(|&place| self.states_at(place))
    }

    /// How a warning about plays begins, since a mission may start elsewhere.
    pub(in crate::input) fn whence(&self) -> &'static str {
        match self.starts.is_empty() {
            true => "from the world's `start`, ",
            false => "from the world's `start` and `starts`, ",
        }
    }

    /// Where the other vehicle may take over from `holder` at `place`.
    pub fn takers(&self, place: Place, holder: usize) -> impl Iterator<Item = Place> {
        (self.handovers.takers(place, holder)).filter(move |&it| self.layout.allows(it, 1 - holder))
    }

    /// The name of a state, without its holder.
    pub fn site_name(&self, state: u32) -> String {
        let prefix = if self.is_inside(state) { ZONE_OF } else { "" };
        format!("{prefix}{}", self.layout.place_name(self.place_of(state)))
    }

    /// The name of the destination at `place`, or of a label that is nowhere else.
    pub fn name_at(&self, place: Place) -> Option<&str> {
        let destination = self.destinations.iter().find(|it| it.1.contains(&place));
        let (name, _) = destination.or_else(|| self.labels.iter().find(|it| it.1 == [place]))?;
        Some(name)
    }

    /// The vehicle whose own place this is, if the other may have a place or destination of the same name.
    pub fn sole_user(&self, place: Place) -> Option<usize> {
        let destination = self.destinations.iter().find(|it| it.1.contains(&place));
        let has_namesake = match (destination, &self.layout) {
            (Some((_, places)), _) => places.len() > 1,
            (None, Layout::Graph(graph)) => graph.plain_names.contains_key(&place),
            (None, Layout::Grid(_)) => false,
        };
        has_namesake.then(|| usize::from(self.layout.allows(place, 1)))
    }

    /// The open place and the holder of `PLACE@HOLDER`.
    pub fn held_named(&self, name: &str, players: &[String; 2]) -> Option<(Place, usize)> {
        (0..2).find_map(|holder| {
            let place = held_by(name, &players[holder])?;
            let place = self.layout.place_named(place, 1 << holder)?;
            self.layout.allows(place, holder).then_some((place, holder))
        })
    }

    pub(in crate::input) fn state_named(&self, name: &str, players: &[String; 2]) -> Option<u32> {
        if let Some((place, holder)) = self.held_named(name, players) {
            return self.state_at(place, holder);
        }
        let (place, holder) = self.held_named(name.strip_prefix(ZONE_OF)?, players)?;
        self.zones()?.zone_at(place, holder)
    }

    /// Why no state has this name.
    pub(in crate::input) fn unknown_state(&self, name: &str, players: &[String; 2]) -> Failure {
        for (holder, player) in players.iter().enumerate() {
            if let Some(place) = held_by(name, player) {
                let place = (self.zones().and(place.strip_prefix(ZONE_OF))).unwrap_or(place);
                return match self.layout.find_place_for(place, 1 << holder) {
                    Ok(place) => (self.layout).blocked(place, 1 << holder, &format!("`{player}`")),
                    Err(error) => error,
                };
            }
        }
        match name.rsplit_once('@') {
            Some((_, holder)) => unknown("player", holder, players.iter().map(String::as_str)),
            None => Failure::input(format!("unknown state `{name}`")).with_hint(format!(
                "a state is PLACE@HOLDER, such as `{name}@{}`",
                players[0]
            )),
        }
    }
}

/// Refuses a place or station with the name that another place's zone may get.
pub(super) fn check_names(layout: &Layout) -> Result<()> {
    let Layout::Graph(graph) = layout else {
        return Ok(());
    };
    let is_known =
        |it: &&str| layout.place_named(it, EITHER).is_some() || graph.group(it).is_some();
    let mut names = (graph.places.iter()).chain(graph.groups.keys().map(String::as_str));
    let Some(other) = names.find_map(|it| it.strip_prefix(ZONE_OF).filter(is_known)) else {
        return Ok(());
    };
    let cause = format!(
        "with zones, no place can be named `{ZONE_OF}{other}`: that stands for the zone around `{other}`"
    );
    Err(Failure::input(cause).with_hint("rename the place, or leave `zones` off"))
}

/// The place in `PLACE@HOLDER`, if the holder is `player`.
fn held_by<'a>(state: &'a str, player: &str) -> Option<&'a str> {
    state.strip_suffix(player)?.trim_end().strip_suffix('@')
}

/// The holder's state at a place whose states start at `first`.
fn state_from(first: u32, access: u8, holder: usize) -> Option<u32> {
    (access >> holder & 1 == 1).then_some(first + u32::from(holder == 1 && access & 1 == 1))
}

/// How many states a map has without zones.
pub(super) fn count(layout: &Layout) -> usize {
    let access = layout.access().iter();
    access.map(|access| access.count_ones() as usize).sum()
}

/// The game without zones, and the place of each state.
pub(super) fn place_by_place(chart: &Chart) -> (Game, Vec<Place>) {
    let (layout, access) = (chart.layout, chart.layout.access());
    let mut places = Vec::with_capacity(count(layout));
    let mut first_state = Vec::with_capacity(access.len());
    for (place, access) in (0..).zip(access) {
        first_state.push(places.len() as u32);
        places.extend(std::iter::repeat_n(place, access.count_ones() as usize));
    }
    let state_at = |place: Place, holder| {
        state_from(first_state[place as usize], access[place as usize], holder)
    };

    let mut game = Game::with_capacity(places.len());
    let mut successors = Vec::new();
    for place in 0..access.len() as Place {
        for holder in (0..2).filter(|&holder| state_at(place, holder).is_some()) {
            let reach = |next: Place| successors.extend(state_at(next, holder));
            layout.steps(place, holder).for_each(reach);
            let hand_over = |other: Place| successors.extend(state_at(other, 1 - holder));
            chart.handovers.takers(place, holder).for_each(hand_over);
            game.push(holder as u8, chart.lettering.at(place), &mut successors);
        }
    }
    game.moves.shrink_to_fit();
    (game, places)
}
