//! How a job stands for one vehicle. It is stored, and told to the partner, as the same words.

use super::{Conceded, Failure, MAX_CLOSED};
use crate::memory::{NONE, copy};
use crate::plan::Progress;
use crate::{Node, Player, State};
use core::ops::Range;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Phase {
    /// The job is over, and the firmware knows.
    #[default]
    Idle,
    Considering,
    /// This vehicle has proposed or taken the mission.
    Willing,
    /// It has accepted and stored a plan, and the mediator may have begun. So it cannot give up.
    Accepted,
    Underway,
    Over,
}

/// What a vehicle's firmware has said of the handover on offer.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Vote {
    #[default]
    Open,
    Confirmed,
    Blocked(u32),
}

/// How a job ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Closing {
    pub number: u32,
    pub failure: Option<Failure>,
    pub node: Node,
    pub has_deviator: bool,
}

pub(super) type Landmarks = heapless::Vec<u32, MAX_CLOSED>;

#[derive(Default)]
pub(super) struct Job {
    /// Four times the round, plus the proposer's rank in that round. Of two jobs, the higher one goes first.
    pub number: u32,
    pub phase: Phase,
    pub failure: Option<Failure>,
    /// The latest job that the partner took part in. It may have missed the end of that one, and of no other.
    pub last: Closing,

    pub start: Node,
    pub closed: Landmarks,

    pub node: Node,
    pub deviator: Option<Player>,
    pub conceded: Conceded,
    /// The low half of the plan's checksum.
    pub plan: u32,
    /// Only the holder raises it, with each change of `progress` or `offer`.
    pub step: u32,
    pub progress: [u32; 4],
    /// The taker's state, if the holder wants to hand over.
    pub offer: Option<State>,
    /// It is about this step only.
    pub vote: Vote,
}

const PHASES: [Phase; 6] = [
    Phase::Idle,
    Phase::Considering,
    Phase::Willing,
    Phase::Accepted,
    Phase::Underway,
    Phase::Over,
];

impl Job {
    pub const WORDS: usize = 15 + MAX_CLOSED;
    /// The words that every status has.
    pub const HEAD: usize = 5;

    /// Becomes another job, with nothing closed and no plan. Only `last` stays.
    pub fn reset(&mut self, number: u32, phase: Phase, start: Node) {
        (self.number, self.phase, self.start, self.node) = (number, phase, start, start);
        (self.failure, self.deviator, self.conceded) = (None, None, Conceded::default());
        (self.plan, self.step, self.progress) = (0, 0, [0; 4]);
        (self.offer, self.vote) = (None, Vote::Open);
        self.closed.clear();
    }

    /// The number of the next job that `proposer` starts after job `number`. The ranks take turns.
    pub fn number_after(number: u32, proposer: Player) -> u32 {
        let round = (number / 4 + 1).min(u32::MAX / 4);
        4 * round + (round + proposer as u32) % 2
    }

    pub fn is_proposed_by(&self, player: Player) -> bool {
        (self.number / 4 + player as u32) % 2 == self.number % 4
    }

    pub fn is_over(&self) -> bool {
        matches!(self.phase, Phase::Idle | Phase::Over)
    }

    pub fn has_plan(&self) -> bool {
        matches!(self.phase, Phase::Accepted | Phase::Underway)
    }

    pub fn progress(&self) -> Progress {
        Progress(self.progress)
    }

    /// The words besides the head that the partner needs in this phase.
    pub fn told(&self) -> Range<usize> {
        match self.phase {
            Phase::Idle | Phase::Over => 0..0,
            Phase::Underway => Self::HEAD..14,
            _ => 14..Self::WORDS,
        }
    }

    pub fn words(&self) -> [u32; Self::WORDS] {
        let code = |failure: Option<Failure>| failure.map_or(0, |it| it as u8);
        let (vote, blocked) = match self.vote {
            Vote::Open => (0, 0),
            Vote::Confirmed => (1, 0),
            Vote::Blocked(landmark) => (2, landmark),
        };
        let (last, [a, b, c, d]) = (&self.last, self.progress);
        let deviator = self.deviator.map_or(0, |player| player as u8 + 1);
        let mut words = [NONE; Self::WORDS];
        let front = [
            self.number,
            u32::from_le_bytes([self.phase as u8, code(self.failure), vote, deviator]),
            u32::from_le_bytes([
                code(last.failure),
                last.has_deviator.into(),
                self.conceded.0,
                0,
            ]),
            last.number,
            last.node.0,
            self.node.0,
            self.plan,
            self.step,
            a,
            b,
            c,
            d,
            self.offer.map_or(NONE, |state| state.0),
            blocked,
            self.start.0,
        ];
        copy(&mut words, &front);
        copy(
            words.get_mut(front.len()..).unwrap_or_default(),
            &self.closed,
        );
        words
    }

    /// Takes the words, unless they make no sense. Whether their nodes and landmarks exist is for the
    /// caller to check.
    pub fn read(&mut self, words: &[u32; Self::WORDS]) -> Option<()> {
        let [number, own, more, last, last_node, rest @ ..] = words;
        let [
            node,
            plan,
            step,
            a,
            b,
            c,
            d,
            offer,
            blocked,
            start,
            closed @ ..,
        ] = rest;
        let [phase, failure, vote, deviator] = own.to_le_bytes();
        let [last_failure, has_deviator, conceded, _] = more.to_le_bytes();
        let failure_of = |code: u8| match code.checked_sub(1) {
            Some(index) => Failure::ALL.get(usize::from(index)).copied().map(Some),
            None => Some(None),
        };
        (self.number, self.phase) = (*number, *PHASES.get(usize::from(phase))?);
        self.failure = failure_of(failure)?;
        self.last = Closing {
            number: *last,
            failure: failure_of(last_failure)?,
            node: Node(*last_node),
            has_deviator: has_deviator != 0,
        };
        self.deviator = match deviator.checked_sub(1) {
            Some(index) => Some(Player::from_index(index.into())?),
            None => None,
        };
        self.vote = match vote {
            0 => Vote::Open,
            1 => Vote::Confirmed,
            2 => Vote::Blocked(*blocked),
            _ => return None,
        };
        (self.start, self.node, self.conceded) = (Node(*start), Node(*node), Conceded(conceded));
        (self.plan, self.step, self.progress) = (*plan, *step, [*a, *b, *c, *d]);
        self.offer = (*offer != NONE).then_some(State(*offer));
        self.closed.clear();
        for &landmark in closed.iter().take_while(|&&it| it != NONE) {
            self.closed.push(landmark).ok()?;
        }
        Some(())
    }
}
