//! Driving a plan, one observed move at a time.

use super::Plan;
use crate::{Node, Outcome, Player, State};

/// What a vehicle should do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Move to this state, then [`observe`](Executor::observe) it.
    Move(State),
    /// End the game, then [`observe_end`](Executor::observe_end).
    End,
    /// It is the other vehicle's turn.
    Wait,
    /// The game is over, with this outcome.
    Finished(Outcome),
}

/// Why an observation was not taken. Nothing was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MoveError {
    /// The game has no move from here to that state.
    #[error("the game has no move from here to that state")]
    NoSuchMove,
    /// The game is over.
    #[error("the game is over")]
    Finished,
    /// The scratch memory is shorter than [`Plan::check_words`].
    #[error("the scratch memory is too short")]
    Scratch,
}

/// One vehicle's strategy (Cᵢ): follow the path, and punish the other vehicle if it leaves.
///
/// Report every move to it, the vehicle's own too. A vehicle that has itself left the path is told to
/// end the game at its next turn.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::plan::Action;
/// use nashveil_core::{Executor, Node, Plan, Player, State};
///
/// # let mut bytes = [0; Plan::bytes_for(3, 0)];
/// let plan = Plan::write(&model, &[0, 1, 2].map(Node), [&[], &[]], &mut bytes)?;
/// let mut drone = Executor::new(plan, Player::First);
/// assert_eq!(drone.action(), Action::Move(State(1)));
/// drone.observe(State(1))?;
/// drone.observe_end()?; // The truck stops short.
/// assert_eq!((drone.action(), drone.deviator()), (Action::Finished(ridge), Some(Player::Second)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Executor<'a> {
    plan: Plan<'a>,
    player: Player,
    node: Node,
    /// The index of `node` on the path, until someone deviates.
    progress: usize,
    deviator: Option<Player>,
    finished: bool,
}

impl<'a> Executor<'a> {
    /// Starts at the beginning of the plan.
    pub fn new(plan: Plan<'a>, player: Player) -> Self {
        Executor {
            plan,
            player,
            node: plan.model.start(),
            progress: 0,
            deviator: None,
            finished: false,
        }
    }

    /// What this vehicle should do now.
    pub fn action(&self) -> Action {
        let model = self.plan.model;
        if self.finished {
            return Action::Finished(model.outcome(self.node));
        }
        if model.owner(self.node) != self.player {
            return Action::Wait;
        }
        let next = match self.deviator {
            None => self.plan.path_node(self.progress + 1),
            Some(deviator) if deviator == self.player => None,
            Some(_) => self.plan.punishing_move(self.node),
        };
        next.map_or(Action::End, |next| Action::Move(model.state(next)))
    }

    /// Takes note that whoever had the turn moved to `state`.
    pub fn observe(&mut self, state: State) -> Result<(), MoveError> {
        if self.finished {
            return Err(MoveError::Finished);
        }
        let next = self.plan.model.follow(self.node, state);
        let next = next.ok_or(MoveError::NoSuchMove)?;
        self.compare(Some(next));
        self.node = next;
        Ok(())
    }

    /// Takes note that whoever had the turn ended the game.
    pub fn observe_end(&mut self) -> Result<(), MoveError> {
        if self.finished {
            return Err(MoveError::Finished);
        }
        self.compare(None);
        self.finished = true;
        Ok(())
    }

    /// Where the play is.
    pub fn node(&self) -> Node {
        self.node
    }

    /// Who left the path first, if anyone has.
    pub fn deviator(&self) -> Option<Player> {
        self.deviator
    }

    fn compare(&mut self, next: Option<Node>) {
        if self.deviator.is_none() {
            self.progress += 1;
            if self.plan.path_node(self.progress) != next {
                self.deviator = Some(self.plan.model.owner(self.node));
            }
        }
    }
}
