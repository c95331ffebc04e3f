//! The 25 words in which the first vehicles stored a job, as progress 1, and told it, as wire 2.
//!
//! This is the only code that knows them. It turns them into the job machine's terms, and back.

use super::codec::{Reader, Writer};
use super::duty::{Failure, MAX_CLOSED};
use super::job::Job;
use super::job::play::{Hold, Part, Play};
use super::job::state::{Ended, JobState, Kept, Search, Stage, Stranded};
use super::job::terms::{
    Agreement, Claim, Closing, End, Gate, Mission, Number, Phase, Position, Stake, Status, Underway,
};
use crate::memory::NONE;
use crate::plan::Progress;
use crate::{Model, Node, Player, State};

const IDLE: u8 = 0;
const CONSIDERING: u8 = 1;
const WILLING: u8 = 2;
const ACCEPTED: u8 = 3;
const UNDERWAY: u8 = 4;
const OVER: u8 = 5;

const BLOCKED: End = End::Failed(Failure::Blocked);

/// All the words but the closed landmarks, which come last.
struct Words {
    number: Number,
    phase: u8,
    failure: Option<Failure>,
    deviator: Option<Player>,
    conceded: u8,
    /// The latest job that both vehicles took part in.
    last: Closing,
    node: Node,
    play: Underway,
    start: Node,
}

impl Words {
    /// Reads all of them if they were `stored`, and else those that a status has in its phase.
    #[inline(never)]
    fn read(from: &mut Reader<'_>, stored: bool) -> Words {
        let failure_of = |code: u8| (code != 0).then(|| Failure::from_code(code));
        let number = Number(from.word());
        let (phase, failure) = (from.byte(), failure_of(from.byte()));
        let (vote, deviator) = (from.vote(), from.deviator());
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
        let has_mission = stored || matches!(phase, CONSIDERING..=ACCEPTED);
        Words {
            number,
            phase,
            failure,
            deviator,
            conceded,
            last,
            node: Node(node),
            play,
            start: Node(if has_mission { from.word() } else { 0 }),
        }
    }

    /// Reads the closed landmarks, and so fills in a `mission` that has none yet.
    fn read_mission(&self, from: &mut Reader<'_>, mission: &mut Mission) {
        mission.start = self.start;
        for _ in 0..MAX_CLOSED {
            let landmark = from.word();
            if landmark != NONE {
                mission.closed.push(landmark).ok();
            }
        }
    }

    fn is_over(&self) -> bool {
        matches!(self.phase, IDLE | OVER)
    }

    /// Whether this job is the rest of the last one, round a blocked landmark.
    fn goes_on(&self) -> bool {
        matches!(self.phase, CONSIDERING..=ACCEPTED)
            && self.last.end == BLOCKED
            && self.number.is_after(self.last.number)
            && self.start == self.last.node
    }

    /// How a released partner says that the `own` job has ended, if it does.
    fn closing(&self, own: &JobState) -> Option<Closing> {
        let last = self.last;
        let is_earlier_part = own.follows == Some(last.number) && self.number != own.number;
        match last.end {
            _ if own.stage.is_over() => None,
            _ if last.number != own.number && !is_earlier_part => {
                // A released vehicle puts a job in `last` only if it thinks that both vehicles may know of it.
                let is_same = self.number == own.number;
                let failure = self.failure.filter(|_| is_same).unwrap_or(Failure::Lost);
                let has_left = self.number.is_after(own.number) || is_same && self.is_over();
                has_left.then(|| Closing::bare(own.number, failure))
            }
            BLOCKED if self.goes_on() => Some(Closing {
                end: End::GoesOn,
                ..last
            }),
            End::Failed(failure) if failure != Failure::Blocked => {
                Some(Closing::bare(last.number, failure))
            }
            _ => Some(last),
        }
    }

    /// The result of a stored job that is over, or that cannot go on since the model has changed.
    fn ended(&self, holder: Player) -> Ended {
        let closing = match self.failure {
            _ if !self.is_over() => Closing::bare(self.number, Failure::Custody),
            None if self.last.number == self.number && self.number != Number(0) => self.last,
            failure => Closing {
                node: self.node,
                ..Closing::bare(self.number, failure.unwrap_or(Failure::Lost))
            },
        };
        Ended {
            result: kept(closing),
            holder,
            deviator: self.deviator,
            conceded: self.conceded,
            is_read: self.phase == IDLE,
            is_heard: false,
            is_awaited: false,
        }
    }

    /// The stage of a job that `own` stored while it was in hand.
    fn stage(&self, own: Player, holder: Player) -> Stage {
        let plan = Agreement {
            checksum: self.play.checksum,
            conceded: self.conceded,
        };
        let (vote, gate) = (self.play.vote, self.play.offer.map(Gate::stored));
        // A released vehicle took each report as one that named the parcel's place.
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
            _ => Stage::Proposing(Search::new(!self.goes_on())),
        }
    }
}

fn kept(closing: Closing) -> Kept {
    Kept {
        partner: None,
        closing,
        follows: None,
        had_plan: true,
    }
}

/// Reads progress 1, from its fingerprint on, into a [fresh](JobState::fresh) `job`. Says whether the job was
/// stored by `own` with this model.
pub(super) fn read_progress(
    from: &mut Reader<'_>,
    model: &Model<'_>,
    own: Player,
    job: &mut JobState,
) -> Option<bool> {
    let is_current = (from.long() == model.fingerprint()) & (from.word() == own as u32);
    let words = &Words::read(from, true);
    words.read_mission(from, &mut job.mission);
    let has_holder = is_current && words.node.index() < model.node_count();
    let holder = if has_holder {
        model.owner(words.node)
    } else {
        own.other()
    };
    (job.number, job.first_holder) = (words.number, holder);
    if ![words.number, Number(0)].contains(&words.last.number) {
        job.unheard.push(kept(words.last)).ok();
    }
    if words.is_over() || !has_holder {
        job.stage = Stage::Over(words.ended(holder));
    } else {
        job.stage = words.stage(own, holder);
        if words.goes_on() {
            job.follows = Some(words.last.number);
            job.stranded = Stranded::at(words.start, holder, false);
        }
    }
    (words.phase <= OVER).then_some(is_current)
}

/// Reads what a released partner means by its words, to a vehicle in the `own` state.
pub(super) fn read_status(
    from: &mut Reader<'_>,
    own: &JobState,
    status: &mut Status,
) -> Option<()> {
    let words = &Words::read(from, false);
    let mut mission = Mission::default();
    if matches!(words.phase, CONSIDERING..=ACCEPTED) {
        words.read_mission(from, &mut mission);
    }
    (status.number, status.closing) = (words.number, words.closing(own));
    status.phase = match words.phase {
        // A released vehicle cannot take a mission that names outcomes.
        _ if !own.mission.only.is_empty() && !own.stage.is_over() => Phase::Foreign,
        CONSIDERING => Phase::Considering,
        WILLING => Phase::Willing(mission),
        ACCEPTED => Phase::Accepted(mission),
        UNDERWAY => Phase::Underway(words.play),
        OVER => Phase::Unread,
        _ => Phase::Free,
    };
    (words.phase <= OVER).then_some(())
}

/// Writes the `status` of `job` for a released partner, which last made this `claim`.
pub(super) fn write_status(to: &mut Writer<'_>, status: &Status, job: &Job, claim: Option<Claim>) {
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
    let has_deviator = last.is_some_and(|it| it.has_deviator).into();

    to.word(number);
    to.byte(phase);
    to.byte(if phase == OVER { failure } else { 0 });
    to.byte(play.map_or(0, |it| it.vote as u8));
    to.deviator(now.deviator);
    to.word(u32::from_le_bytes([failure, has_deviator, now.conceded, 0]));
    to.word(last.map_or(0, |it| it.number.0));
    to.word(last.map_or(0, |it| it.node.0));
    if let Some(play) = play {
        let front = [now.node.0, play.checksum, play.step];
        (front.iter().chain(&play.progress.0)).for_each(|&word| to.word(word));
        to.word(play.offer.map_or(NONE, |state| state.0));
        to.word(job.offer().map_or(0, |it| it.landmark));
    } else if matches!(phase, CONSIDERING..=ACCEPTED) {
        to.word(mission.start.0);
        (0..MAX_CLOSED).for_each(|index| to.word(mission.closed.get(index).map_or(NONE, |it| *it)));
    }
}
