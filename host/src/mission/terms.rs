//! What sets one mission apart from another in the same model: its start, what is closed, and
//! which outcomes count as done.

use nashveil_core::{Model, Node, Outcome, State};

use super::{Mission, zeroed};
use crate::failure::{Failure, Result};
use crate::input::{Delivery, Layout, Place, World};
use crate::text::{composed, nearest};
use crate::zones::Kind;

#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// `None` is the world's own start.
    start: Option<State>,
    /// Where in that state, if it is the inside of a zone.
    place: Option<Place>,
    closed: Vec<State>,
    /// In rising order. If there are none, every outcome counts.
    only: Vec<Outcome>,
}

impl Terms {
    pub fn starting_at(start: State) -> Self {
        Self {
            start: Some(start),
            ..Self::default()
        }
    }

    /// From the values of `--start` and `--closed`.
    pub fn read(world: &World, start: Option<&str>, closed: &[String]) -> Result<Self> {
        let mut terms = Self::starting(world, start).map_err(|error| error.in_file("--start"))?;
        for name in closed {
            let states = states_called(world, &composed(name.trim()));
            let states = states.map_err(|error| error.in_file("--closed"))?;
            terms.closed.extend(states.into_iter().map(State));
        }
        Ok(terms)
    }

    /// These terms, with the values of `--only` as the outcomes that count as done.
    pub fn naming(mut self, world: &World, only: &[String]) -> Result<Self> {
        let find = |name: &String| world.find_outcome(&composed(name.trim())).map(Outcome);
        let only: Result<_> = only.iter().map(find).collect();
        self.only = only.map_err(|error| error.in_file("--only"))?;
        self.only.sort_unstable();
        self.only.dedup();
        Ok(self)
    }

    /// From the names of states, as a plan's file has them.
    pub(super) fn of_plan(world: &World, start: Option<&str>, closed: &[String]) -> Result<Self> {
        let closed = closed.iter().map(|name| world.find_state(name).map(State));
        Ok(Self {
            closed: closed.collect::<Result<_>>()?,
            ..Self::starting(world, start)?
        })
    }

    fn starting(world: &World, start: Option<&str>) -> Result<Self> {
        let Some(name) = start else {
            return Ok(Self::default());
        };
        let held = |it: &Delivery| it.held_named(&composed(name.trim()), &world.players);
        Ok(Self {
            start: Some(State(world.find_state(name)?)),
            place: world.delivery().and_then(held).map(|it| it.0),
            ..Self::default()
        })
    }

    /// Whether these are the world's own terms, with nothing given.
    pub fn is_default(&self) -> bool {
        self.start.is_none() && self.closed.is_empty() && self.only.is_empty()
    }

    pub fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// These terms, with each part that they leave out taken from `other`.
    #[must_use]
    pub fn or(mut self, other: Self) -> Self {
        if self.start.is_none() {
            (self.start, self.place) = (other.start, other.place);
        }
        if self.closed.is_empty() {
            self.closed = other.closed;
        }
        if self.only.is_empty() {
            self.only = other.only;
        }
        self
    }

    /// Whether these terms and `mission` each name a place to start at, and not the same.
    pub(super) fn starts_apart_from(&self, mission: &Mission) -> bool {
        (self.place.zip(mission.start_place)).is_some_and(|(own, other)| own != other)
    }

    /// Whether `mission` has just these states closed.
    pub(super) fn closes_as(&self, mission: &Mission) -> bool {
        let mut own = self.closed.clone();
        own.sort_unstable();
        own.dedup();
        own.into_iter().eq(mission.model.closed())
    }

    /// Whether `mission` names just these outcomes.
    pub(super) fn counts_as(&self, mission: &Mission) -> bool {
        let named = mission.model.named().into_iter().flat_map(|it| it.iter());
        named.eq(self.only.iter().copied())
    }

    /// What [`narrow`](Self::narrow) needs of the world, which a caller may then free.
    pub fn start_key(&self, world: &World) -> StartKey {
        let start = self.start.unwrap_or(State(world.game.start));
        let name = world.state_name(start.0);
        let refusal = Failure::input(format!("the model has no mission that starts at `{name}`"));
        StartKey {
            key: key_of(world, start),
            refusal: refusal.with_hint(match world.delivery() {
                Some(_) => "list the place under `starts` in the world file, or set `zones = true`",
                None => "change `start` in the world file",
            }),
        }
    }

    /// The model `whole` under these terms. The content of `memory` is replaced.
    pub fn narrow<'a>(
        &self,
        whole: &Model<'a>,
        start: StartKey,
        memory: &'a mut Vec<u32>,
    ) -> Result<Model<'a>> {
        let find = |(state, memory)| whole.find(state, memory);
        let node = start.key.and_then(find).ok_or(start.refusal)?;
        *memory = zeroed(whole.mission_words(self.closed.len()) + whole.named_words())?;
        (whole.mission_to(node, &self.closed, &self.only, memory)).map_err(Failure::internal)
    }
}

/// How to find a mission's start in the model, and what to say if it is not there.
pub struct StartKey {
    key: Option<(State, u32)>,
    refusal: Failure,
}

/// The state and the automaton's state with which a play from `state` begins.
fn key_of(world: &World, state: State) -> Option<(State, u32)> {
    let automaton = &world.automaton;
    let memory = automaton.step(automaton.start, world.game.letters[state.index()]);
    world.reads_start(state.0).then_some((state, memory))
}

/// The node at which a play from `state` begins, if the model has it.
pub(super) fn start_node(world: &World, model: &Model, state: State) -> Option<Node> {
    key_of(world, state).and_then(|(state, memory)| model.find(state, memory))
}

impl<'a> Mission<'a> {
    /// The mission in the same model under `terms`. The content of `memory` is replaced.
    pub fn with(&self, terms: &Terms, memory: &'a mut Vec<u32>) -> Result<Self> {
        Ok(Self {
            model: terms.narrow(&self.whole, terms.start_key(self.world), memory)?,
            start_place: terms.place,
            ..*self
        })
    }

    /// The place where the parcel is at the start, on a map.
    pub fn start_place(&self) -> Option<Place> {
        let state = self.model.state(self.model.start()).0;
        (self.start_place).or_else(|| Some(self.world.delivery()?.place_of(state)))
    }

    /// Whether only the start's zone is known, so that [`start_place`](Self::start_place) is a stand-in.
    pub(super) fn starts_somewhere(&self) -> bool {
        let state = self.model.state(self.model.start()).0;
        self.start_place.is_none() && self.world.delivery().is_some_and(|it| it.is_inside(state))
    }

    /// The start, as `--start` takes it.
    pub fn start_name(&self) -> String {
        let start = self.model.start();
        match self.start_place.zip(self.world.delivery()) {
            Some((place, delivery)) => {
                let holder = self.player_name(self.model.owner(start));
                format!("{}@{holder}", delivery.layout.place_name(place))
            }
            None => self.world.state_name(self.model.state(start).0),
        }
    }

    /// The outcomes that the mission names. If there are none, every outcome counts.
    pub fn only_names(&self) -> Vec<&'a str> {
        (self.model.named()).map_or(Vec::new(), |named| self.outcome_names(named))
    }

    pub fn closed_names(&self) -> Vec<String> {
        let closed = self.model.closed();
        closed.map(|state| self.world.state_name(state.0)).collect()
    }
}

/// The states with a label, such as a destination's name; or those at a place; or one by its own name.
fn states_called(world: &World, name: &str) -> Result<Vec<u32>> {
    let state = world.find_state(name);
    let Some(delivery) = world.delivery() else {
        return (state.map(|it| vec![it])).or_else(|error| labelled(world, name).ok_or(error));
    };
    if let Some(states) = labelled(world, name) {
        return Ok(states);
    }
    let at =
        |places: Vec<Place>| Vec::from_iter(places.iter().flat_map(|&it| delivery.states_at(it)));
    let mut states = match (delivery.layout.find_places(name).map(at), state) {
        (Ok(states), _) if states.is_empty() => {
            let cause = format!("`{name}` is blocked for both vehicles already");
            return Err(Failure::input(cause));
        }
        (Ok(states), _) => states,
        (Err(_), _) if matches!(&delivery.layout, Layout::Graph(it) if it.is_road(name)) => {
            let error = Failure::input(format!("`{name}` is a lane that the world does not name"));
            return Err(error.with_hint(
                "name it under `lanes`, or set lanes = \"all\" and close any lane as FROM--TO",
            ));
        }
        (Err(_), state) if name.contains('@') => vec![state?],
        (Err(error), _) => {
            return Err(match nearest(name, world.alphabet.labels.iter()) {
                Some(label) => error.with_hint(format!("did you mean `{label}`?")),
                None => error,
            });
        }
    };
    let Some(zones) = delivery.zones() else {
        return Ok(states);
    };
    // A landmark on one vehicle's roads lies in a pocket for the other, whose routes never pass it.
    states.retain(|&it| !zones.is_pocket(it));
    if states.is_empty() || states.iter().any(|&it| zones.kind(it) != Kind::Landmark) {
        let error = Failure::input(format!("`{name}` is inside a zone, and no landmark"));
        return Err(error.with_hint(
            "a vehicle goes round such a place by itself; to close it, give it a label or list it under `starts`",
        ));
    }
    Ok(states)
}

fn labelled(world: &World, name: &str) -> Option<Vec<u32>> {
    let label = world.alphabet.labels.get(name)?;
    let letters = (0..).zip(&world.game.letters);
    let states = letters.filter(|&(_, &it)| world.alphabet.letters[it as usize].contains(&label));
    Some(states.map(|(state, _)| state).collect())
}
