//! The 25 words in which the first vehicles stored a job, as progress 1, and told it, as wire 2.
//!
//! This is the only code that knows them. It turns them into the job machine's terms, and back.

use super::codec::{Reader, Writer};
use super::duty::{Failure, MAX_CLOSED};
use super::job::Job;
use super::job::play::{Hold, Part, Play};
use super::job::state::{Ended, JobState, Kept, Search, Stage};
use super::job::terms::{
    Agreement, Claim, Closing, End, Gate, Mission, NOWHERE, Number, Phase, Position, Stake, Status,
    Underway,
};
use crate::memory::NONE;
use crate::plan::Progress;
use crate::{Node, Player, State};

const IDLE: u8 = 0;
const CONSIDERING: u8 = 1;
const WILLING: u8 = 2;
const ACCEPTED: u8 = 3;
const UNDERWAY: u8 = 4;
const OVER: u8 = 5;

const BLOCKED: End = End::Failed(Failure::Blocked);

pub(super) struct Words {
    number: Number,
    phase: u8,
    failure: Option<Failure>,
    deviator: Option<Player>,
    conceded: u8,
    /// The latest job that both vehicles took part in.
    last: Closing,
    node: Node,
    play: Underway,
    mission: Mission,
}

impl Words {
    /// Reads all the words if they were `stored`, and else those that a status has in its phase.
    pub fn read(from: &mut Reader<'_>, stored: bool) -> Option<Words> {
        let failure_of = |code: u8| (code != 0).then(|| Failure::from_code(code));
        let number = Number(from.word());
        let (phase, failure, vote) = (from.byte(), failure_of(from.byte()), from.vote());
        let deviator = Player::from_index(usize::from(from.byte()).wrapping_sub(1));
        let [last_failure, has_deviator, conceded, _] = from.word().to_le_bytes();
        let last = Closing {
            number: Number(from.word()),
            end: failure_of(last_failure).map_or(End::Finished, End::Failed),
            node: Node(from.word()),
            has_deviator: has_deviator != 0,
        };

        let mut words = [0; 9];
        if stored || phase == UNDERWAY {
            words.iter_mut().for_each(|word| *word = from.word());
        }
        let [node, checksum, step, progress @ .., offer, _blocked] = words;
        let play = Underway {
            checksum,
            step,
            progress: Progress(progress),
            offer: (offer != NONE).then_some(State(offer)),
            vote,
        };

        let mut mission = Mission::default();
        if stored || matches!(phase, CONSIDERING..=ACCEPTED) {
            mission.start = Node(from.word());
            for _ in 0..MAX_CLOSED {
                let landmark = from.word();
                if landmark != NONE {
                    mission.closed.push(landmark).ok()?;
                }
            }
        }
        (from.is_sound() && phase <= OVER).then_some(Words {
            number,
            phase,
            failure,
            deviator,
            conceded,
            last,
            node: Node(node),
            play,
            mission,
        })
    }

    /// Whether this job is the rest of the last one, round a blocked landmark.
    fn goes_on(&self) -> bool {
        matches!(self.phase, CONSIDERING..=ACCEPTED)
            && self.last.end == BLOCKED
            && self.number.is_after(self.last.number)
            && self.mission.start == self.last.node
    }

    /// What a released partner means by these words, to a vehicle in the `own` state.
    pub fn into_status(self, own: &JobState, can_mediate: bool) -> Status {
        let (last, is_over) = (self.last, matches!(self.phase, IDLE | OVER));
        let is_earlier_part = own.follows == Some(last.number) && self.number != own.number;
        let closing = match last.end {
            _ if matches!(own.stage, Stage::Over(_)) => None,
            _ if last.number != own.number && !is_earlier_part => {
                // It records only the endings that it thinks both vehicles may know of.
                let failure = self.failure.filter(|_| self.number == own.number);
                let has_left =
                    self.number.is_after(own.number) || self.number == own.number && is_over;
                has_left.then(|| Closing::bare(own.number, failure.unwrap_or(Failure::Lost)))
            }
            BLOCKED if self.goes_on() => Some(Closing {
                end: End::GoesOn,
                ..last
            }),
            End::Failed(failure) if failure != Failure::Blocked => {
                Some(Closing::bare(last.number, failure))
            }
            _ => Some(last),
        };
        let cannot_take_it = !own.mission.only.is_empty() && !matches!(own.stage, Stage::Over(_));
        let phase = match self.phase {
            _ if cannot_take_it => Phase::Foreign,
            CONSIDERING => Phase::Considering,
            WILLING => Phase::Willing(self.mission),
            ACCEPTED => Phase::Accepted(self.mission),
            UNDERWAY => Phase::Underway(self.play),
            OVER => Phase::Unread,
            _ => Phase::Free,
        };
        Status {
            number: self.number,
            phase,
            closing,
            can_mediate,
        }
    }

    /// The job that `own` stored as these words. `holder` has the parcel, if the model can still say who does.
    pub fn into_state(self, own: Player, holder: impl Fn(Node) -> Option<Player>) -> JobState {
        let (is_over, goes_on) = (matches!(self.phase, IDLE | OVER), self.goes_on());
        let holder = holder(self.node);
        let closing = match self.failure {
            _ if !is_over => Closing::bare(self.number, Failure::Custody),
            None if self.last.number == self.number && self.number != Number(0) => self.last,
            failure => Closing {
                node: self.node,
                ..Closing::bare(self.number, failure.unwrap_or(Failure::Lost))
            },
        };
        let kept = |closing| Kept {
            partner: None,
            closing,
            follows: None,
            had_plan: true,
        };
        let ended = Ended {
            result: kept(closing),
            holder: holder.unwrap_or(own.other()),
            deviator: self.deviator,
            conceded: self.conceded,
            is_read: self.phase == IDLE,
            is_heard: false,
            is_awaited: false,
        };
        let mut state = JobState::after(ended, NOWHERE);
        if self.last.number != self.number && self.last.number != Number(0) {
            state.unheard.push(kept(self.last)).ok();
        }
        if let Some(holder) = holder.filter(|_| !is_over) {
            state.follows = goes_on.then_some(self.last.number);
            state.stage = self.stage(own, holder, goes_on);
        }
        state.mission = self.mission;
        state
    }

    fn stage(&self, own: Player, holder: Player, goes_on: bool) -> Stage {
        let plan = Agreement {
            checksum: self.play.checksum,
            conceded: self.conceded,
        };
        let (vote, gate) = (self.play.vote, self.play.offer.map(Gate::stored));
        // It did not store whether the last report named a place, and took each as one that did.
        let hold = Hold {
            is_placed: true,
            ..Hold::default()
        };
        match self.phase {
            CONSIDERING => Stage::Considering {
                partner_mediates: true,
            },
            ACCEPTED => Stage::Accepted {
                plan,
                is_asked: false,
            },
            UNDERWAY => Stage::Playing(Play {
                plan,
                step: self.play.step,
                position: Position::stored(self.play.progress, holder, self.deviator),
                part: Part::stored(holder == own, gate, vote, hold),
            }),
            _ => Stage::Proposing(Search::new(!goes_on)),
        }
    }
}

/// Writes the `status` of `job` for a released partner, which last made this `claim`.
pub(super) fn write(to: &mut Writer<'_>, status: &Status, job: &Job, claim: Option<Claim>) {
    let mission = &job.state().mission;
    let mut last = status.closing;
    // Two things are kept from a released partner, by telling it that this vehicle is idle and has had no job.
    // One is that this vehicle has left a job, since a released holder would stop in mid-leg. The other is a
    // mission that names outcomes, since these words have no room for the names.
    let has_left = last.is_some_and(|it| it.end == End::Left);
    let must_not_know = has_left && claim.is_none_or(|it| it.stake == Stake::Playing)
        || !mission.only.is_empty() && status.claim().is_some();
    let (number, phase) = match status.phase {
        _ if must_not_know => {
            last = None;
            (0, IDLE)
        }
        Phase::Considering => (status.number.0, CONSIDERING),
        Phase::Willing(_) => (status.number.0, WILLING),
        Phase::Accepted(_) => (status.number.0, ACCEPTED),
        Phase::Underway(_) => (status.number.0, UNDERWAY),
        _ if last.is_some_and(|it| it.number == status.number) => (status.number.0, OVER),
        // A released proposer fails as lost if its partner is idle under the proposal's own number. No job has
        // a number with this bit, so the proposer picks a higher one instead.
        _ => (status.number.0 | 2, IDLE),
    };
    let failure = last.map_or(0, |it| match it.end {
        End::Finished => 0,
        End::GoesOn => Failure::Blocked as u8,
        End::Failed(failure) => (failure as u8).min(Failure::Lost as u8),
        End::Left => Failure::Lost as u8,
    });
    let now = job.whereabouts();
    let play = match &status.phase {
        Phase::Underway(play) if phase == UNDERWAY => Some(play),
        _ => None,
    };
    let vote = play.map_or(0, |it| it.vote as u8);
    let deviator = now.deviator.map_or(0, |it| it as u8 + 1);
    let own_failure = if phase == OVER { failure } else { 0 };
    let has_deviator = last.is_some_and(|it| it.has_deviator);

    to.word(number);
    to.word(u32::from_le_bytes([phase, own_failure, vote, deviator]));
    to.word(u32::from_le_bytes([
        failure,
        has_deviator.into(),
        now.conceded,
        0,
    ]));
    to.word(last.map_or(0, |it| it.number.0));
    to.word(last.map_or(0, |it| it.node.0));
    if let Some(play) = play {
        let front = [now.node.0, play.checksum, play.step];
        (front.iter().chain(&play.progress.0)).for_each(|&word| to.word(word));
        to.word(play.offer.map_or(NONE, |state| state.0));
        to.word(
            job.part()
                .and_then(|it| it.offer())
                .map_or(0, |gate| gate.landmark),
        );
    } else if matches!(phase, CONSIDERING..=ACCEPTED) {
        to.word(mission.start.0);
        (0..MAX_CLOSED).for_each(|index| to.word(mission.closed.get(index).map_or(NONE, |it| *it)));
    }
}
