//! Where each job's parcel truly is, and what the two vehicles have said of it.

use nashveil_core::vehicle::{Failure, Poll, Task};
use nashveil_core::{Model, Node, Outcome};

use super::yard::Yard;

#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub start: Node,
    /// The parcel's state, whose owner carries it, and the automaton's state.
    pub state: usize,
    pub memory: usize,
    /// Whose firmware has done its part of a handover.
    pub hands: [bool; 2],
    pub plan: Option<(Vec<u8>, Outcome)>,
    pub closed: Vec<u32>,
    /// Whose firmware has ignored a task.
    pub strayed: [bool; 2],
    /// Whether the holder has gone on under another job's number.
    pub is_resumed: bool,
    pub views: [Option<Poll>; 2],
}

impl Entry {
    pub fn at(model: &Model, start: Node, closed: &[u32]) -> Entry {
        Entry {
            start,
            state: model.state(start).index(),
            memory: model.automaton_state(start) as usize,
            closed: closed.to_vec(),
            ..Entry::default()
        }
    }

    pub fn carrier(&self, yard: &Yard) -> usize {
        yard.world.owners[self.state]
    }

    pub fn moves_to(&mut self, yard: &Yard, state: usize) {
        assert!(
            yard.world.moves[self.state].contains(&state),
            "no move to {state}: {self:?}"
        );
        assert!(!self.closed.contains(&yard.landmark(state)), "it is closed");
        (self.state, self.memory) = (
            state,
            yard.world.next[self.memory][yard.world.letters[state]],
        );
    }

    /// Checks what a vehicle says against the truth, and against what the other one said last.
    pub fn note(&mut self, yard: &Yard, own: usize, poll: &Poll, plan: Option<&[u8]>) {
        if poll.holder.index() == own && self.carrier(yard) != own {
            assert_eq!(
                self.hands, [true; 2],
                "it has the parcel without both words"
            );
            self.moves_to(yard, yard.state_at(yard.landmark(self.state), own).unwrap());
            self.hands = [false; 2];
        }
        let needs_plan = poll.taking_over
            || matches!(
                poll.task,
                Task::GoTo { .. } | Task::HandOver { .. } | Task::TakeOver { .. } | Task::End
            );
        assert!(plan.is_some() || !needs_plan);
        assert!(
            plan.is_none() || plan == self.plan.as_ref().map(|it| &it.0[..]),
            "two plans"
        );
        if matches!(poll.task, Task::GoTo { .. } | Task::End) {
            assert!(
                self.carrier(yard) == own && !self.hands[own],
                "it moves another's parcel"
            );
        }
        assert!(
            poll.deviator.is_none_or(|it| self.strayed[it.index()]),
            "it blames the innocent: {self:?}"
        );

        self.views[own] = Some(Poll::clone(poll));
        if let [Some(first), Some(second)] = &self.views {
            match [first.holder.index() == 0, second.holder.index() == 1] {
                [true, true] => panic!("both have the parcel: {self:?}"),
                [false, false] => assert!(
                    first.taking_over != second.taking_over,
                    "neither has it: {self:?}"
                ),
                _ => {}
            }
        }
    }

    /// Checks how the job ended, once both vehicles are idle. A resumed job has no ending of its own.
    pub fn ending(&self, yard: &Yard, model: &Model) -> Option<Result<Outcome, Failure>> {
        let is_result = |view: &&Poll| matches!(view.task, Task::Finished(_) | Task::Failed(_));
        let results: Vec<&Poll> = self.views.iter().flatten().filter(is_result).collect();
        for result in &results {
            let node = (
                model.state(result.node).index(),
                model.automaton_state(result.node) as usize,
            );
            assert_eq!(
                node,
                (self.state, self.memory),
                "the parcel is elsewhere: {self:?}"
            );
            assert_eq!(result.holder.index(), self.carrier(yard));
            assert!(!result.taking_over && result.deviator == results[0].deviator);
            // With a plan, only a blocked way may fail a job, and then both say so.
            assert!(
                self.plan.is_none() || result.task == results[0].task,
                "{self:?}"
            );
        }
        if self.is_resumed {
            return None;
        }
        assert!(
            self.plan.is_none() || results.len() == 2,
            "one has no result: {self:?}"
        );
        Some(match (results.first()?.task, &self.plan) {
            (Task::Finished(outcome), Some((_, agreed))) => {
                assert_eq!(outcome.index(), yard.world.outcomes[self.memory]);
                assert!(outcome == *agreed || results[0].deviator.is_some());
                Ok(outcome)
            }
            (Task::Failed(failure), plan) => {
                assert_eq!(plan.is_some(), failure == Failure::Blocked, "{self:?}");
                Err(failure)
            }
            _ => panic!("an outcome without a plan"),
        })
    }
}
