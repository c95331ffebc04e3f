//! A play as a user spells it, and its outcome.

use super::{Arena, Delivery, World};
use crate::maps::Place;
use crate::text::comma_list::{first_item, split};
use crate::text::{Failure, Result, composed, listing};

impl World {
    /// The outcome of the play `STATE,STATE,..`. With zones it may be given step by step on the map too.
    pub fn trace_list(&self, list: &str) -> Result<u16> {
        match (self.arena.zoned()).and_then(|it| self.steps_on_map(it, list)) {
            Some(states) => self.outcome_of(&states?),
            None => self.trace(&self.split_states(list)?),
        }
    }

    /// Refuses a play that begins at another place than `start`, even if the two share a zone.
    pub fn check_first_place(&self, list: &str, start: &str) -> Result<()> {
        let held =
            |name: &str| (self.delivery()?).held_named(&composed(name.trim()), &self.players);
        let mut ends = list.match_indices(',').map(|it| it.0).chain([list.len()]);
        let Some(wanted) = held(start) else {
            return Ok(());
        };
        match ends.find_map(|end| held(&list[..end])) {
            Some(first) if first != wanted => Err(begins_at(start.trim())),
            _ => Ok(()),
        }
    }

    /// The states of a list `STATE,STATE,..`, whose names may hold commas, as `12,7@drone` does.
    pub fn split_states(&self, list: &str) -> Result<Vec<u32>> {
        let number = |name: &str| match &self.arena {
            Arena::Game(names) => names.get(name),
            Arena::Delivery(delivery) => delivery.state_named(name, &self.players),
        };
        let follows = |previous: Option<u32>, state: u32| match previous {
            Some(previous) => self.game.moves_from(previous).contains(&state),
            None => state == self.game.start,
        };
        split(list, number, follows).map_err(|rest| {
            // A delivery state runs on to the comma after its holder.
            let holder = self.delivery().and(rest.find('@')).unwrap_or(0);
            let name = &rest[..holder + first_item(&rest[holder..]).len()];
            let unknown = Failure::input(format!("unknown state `{name}`"));
            self.find_state(name).err().unwrap_or(unknown)
        })
    }

    /// The outcome of the play that visits `states`, from a start on, and then ends.
    pub fn trace(&self, states: &[u32]) -> Result<u16> {
        let outcome = self.outcome_of(states)?;
        let moves = |state: u32| self.game.moves_from(state).to_vec();
        check_moves(states, moves, |state| self.state_name(state))?;
        Ok(outcome)
    }

    fn outcome_of(&self, states: &[u32]) -> Result<u16> {
        let mut starts = self.arena.written_starts(&self.game);
        if !starts.any(|start| states.first() == Some(&start)) {
            return Err(begins_at(&self.state_name(self.game.start)));
        }
        let letters = states.iter().map(|&it| self.game.letters[it as usize]);
        let read = |memory, letter| self.automaton.step(memory, letter);
        Ok(self.automaton.outcomes[letters.fold(self.automaton.start, read) as usize])
    }

    /// The state of each step, if the list names only places with their holders.
    fn steps_on_map(&self, delivery: &Delivery, list: &str) -> Option<Result<Vec<u32>>> {
        let layout = &delivery.layout;
        let pack = |(place, holder): (Place, usize)| 2 * place + holder as u32;
        let unpack = |step: u32| (step / 2, step as usize % 2);
        let number = |name: &str| delivery.held_named(name, &self.players).map(pack);
        let steps = split(list, number, |_, _| true).ok()?;
        let moves = |step: u32| {
            let (place, holder) = unpack(step);
            let onward = layout.steps(place, holder).map(|next| (next, holder));
            let handover = delivery.takers(place, holder).map(|it| (it, 1 - holder));
            let open = (onward.chain(handover)).filter(|&(next, it)| layout.allows(next, it));
            open.map(pack).collect()
        };
        let name = |step: u32| {
            let (place, holder) = unpack(step);
            format!("{}@{}", layout.place_name(place), self.players[holder])
        };
        let states = steps.iter().map(|&step| unpack(step));
        let states = states.filter_map(|(place, holder)| delivery.state_at(place, holder));
        Some(check_moves(&steps, moves, name).map(|()| states.collect()))
    }
}

fn begins_at(start: &str) -> Failure {
    let cause = format!("a play begins at the start state, `{start}`");
    Failure::input(cause).with_hint("--start gives another")
}

fn check_moves(
    play: &[u32],
    moves: impl Fn(u32) -> Vec<u32>,
    name: impl Fn(u32) -> String,
) -> Result<()> {
    let Some(step) = play.windows(2).find(|it| !moves(it[0]).contains(&it[1])) else {
        return Ok(());
    };
    let [from, to] = [step[0], step[1]].map(&name);
    let moves = listing(moves(step[0]).into_iter().map(name), 16);
    let error = Failure::input(format!("there is no move from `{from}` to `{to}`"));
    Err(error.with_hint(format!("the moves from `{from}` are: {moves}")))
}
