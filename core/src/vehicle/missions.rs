//! How a job begins and ends, and how two vehicles come to be in the same one.
//!
//! Until it has accepted a plan, either vehicle may give up. From then on only one can end the job: first
//! the mediator, which begins it once both have accepted, and then whoever holds the parcel.

use super::config::{HOLDERS, MAX_CLOSED};
use super::engine::Engine;
use super::job::{Closing, Job, Phase};
use super::mediation::Session;
use super::play::Turn;
use super::{Conceded, Error, Failure};
use crate::link::service::Service;
use crate::{Node, Plan, Player, State, envelope};
use core::cmp::Ordering;

impl Engine<'_> {
    pub fn landmark_of(&self, state: State) -> u32 {
        self.atlas.site(state).map_or(state.0, |site| site.landmark)
    }

    /// The state in which `holder` has the parcel at `landmark`, if a play can reach it.
    pub fn state_at(&self, landmark: u32, holder: Player) -> Option<State> {
        let own_number = self
            .atlas
            .site(State(0))
            .is_none()
            .then_some(State(landmark));
        let mut states = self.atlas.states_at(landmark).chain(own_number);
        states.find(|&state| {
            (self.model.nodes_at(state).next()).is_some_and(|node| self.model.owner(node) == holder)
        })
    }

    pub fn is_landmark(&self, landmark: u32) -> bool {
        (Player::BOTH.into_iter()).any(|holder| self.state_at(landmark, holder).is_some())
    }

    pub fn start_at(&self, landmark: u32, holder: Player) -> Option<Node> {
        let (state, own) = (self.state_at(landmark, holder)?, self.model.start());
        let start = self.atlas.site(state).map_or(own, |site| Node(site.start));
        (start.index() < self.model.node_count() && self.model.state(start) == state)
            .then_some(start)
    }

    pub fn can_give_up(&self) -> bool {
        matches!(self.job.phase, Phase::Considering | Phase::Willing)
    }

    /// A proposal that is known to stand comes first. Else two busy vehicles would outbid each other for ever.
    pub fn is_idle(&self) -> bool {
        self.job.phase == Phase::Idle && (!self.is_behind || self.partner.is_silent(self.retries))
    }

    pub fn propose(&mut self, start: Node, closed: &[u32]) -> Result<(), Error> {
        if !self.is_idle() {
            return Err(Error::Busy);
        }
        let fits = start.index() < self.model.node_count()
            && closed.len() <= self.most_closed
            && closed.iter().all(|&landmark| self.is_landmark(landmark));
        if !fits {
            return Err(Error::Mission);
        }
        self.open_own(self.job.number, start, closed);
        Ok(())
    }

    /// Proposes a job that comes after job `number`.
    pub fn open_own(&mut self, number: u32, start: Node, closed: &[u32]) {
        self.open(
            Job::number_after(number, self.player),
            Phase::Willing,
            start,
            closed,
        );
        self.commit();
    }

    fn open(&mut self, number: u32, phase: Phase, start: Node, closed: &[u32]) {
        self.job.reset(number, phase, start);
        self.job.closed.extend_from_slice(closed).ok();
        // No request that was made for an earlier job is acted on.
        self.service = Service::new(self.outbox.next);
        (self.session, self.is_together, self.plan_bytes) = (None, false, 0);
        self.is_behind = false;
        self.tell();
        if let Err(failure) = self.write_mission() {
            self.finish(Some(failure));
        }
    }

    /// Makes the job's model.
    pub fn write_mission(&mut self) -> Result<(), Failure> {
        let mut states = heapless::Vec::<State, { HOLDERS * MAX_CLOSED }>::new();
        for &landmark in &self.job.closed {
            for holder in Player::BOTH {
                if let Some(state) = self.state_at(landmark, holder) {
                    states.push(state).map_err(|_| Failure::NoRoom)?;
                }
            }
        }
        let room = self.layout.carve(self.memory).mission;
        let written =
            (self.model).write_mission(self.job.start, &mut states.iter().copied(), &[], room);
        let fits = self.job.closed.len() <= self.most_closed;
        self.mission = written.ok().filter(|_| fits).ok_or(Failure::NoRoom)?;
        Ok(())
    }

    /// The record now holds an accepted plan of so many bytes, or with 0 something else.
    pub fn note_plan(&mut self, bytes: usize) {
        self.partner.stirs();
        self.plan_bytes = bytes;
        if bytes == 0 {
            return;
        }
        let (mission, words) = (self.mission(), self.plan().as_chunks().0);
        let (plan, checksum) = (
            Plan::written(&mission, words),
            envelope::checksum(words) as u32,
        );
        let bit = |player: Player| u8::from(plan.conceded(player)) << player.index();
        let conceded = Conceded(bit(Player::First) | bit(Player::Second));
        // A piece that is sent again must not wear the flash.
        self.is_unsaved |= (self.job.phase, self.job.plan) != (Phase::Accepted, checksum);
        (self.job.phase, self.job.plan) = (Phase::Accepted, checksum);
        self.job.conceded = conceded;
    }

    pub fn finish(&mut self, failure: Option<Failure>) {
        use Failure::{Lost, Mismatch, Silent, Superseded};
        let job = &mut self.job;
        if job.phase != Phase::Underway && failure.is_some() {
            job.conceded = Conceded::default();
        }
        (job.phase, job.failure, self.session) = (Phase::Over, failure, None);
        // These can come about while the partner is still in the job before.
        if !matches!(failure, Some(Silent | Superseded | Mismatch | Lost)) {
            job.last = Closing {
                number: job.number,
                failure,
                node: job.node,
                has_deviator: job.deviator.is_some(),
            };
        }
        self.commit();
    }

    /// Takes the partner's status.
    pub fn hear(&mut self, other: &Job, mediates: bool) {
        if !self.job.is_over() && other.last.number == self.job.number {
            self.take_closing(other);
        }
        let is_own_offer = self.job.phase == Phase::Willing && self.job.is_proposed_by(self.player);
        if other.number < self.job.number || other.phase == Phase::Considering {
            // A partner that has rebooted asks its owner again, which may take longer than a mediator waits.
            self.session = None;
        }
        match (other.number.cmp(&self.job.number), self.job.phase) {
            // The firmware has yet to see the result, or the partner has yet to hear from this vehicle.
            (Ordering::Less, _) | (_, Phase::Over) | (Ordering::Equal, Phase::Idle) => {}
            (Ordering::Greater, Phase::Idle) => self.join(other),
            (Ordering::Greater, _) if is_own_offer && other.is_over() => {
                self.open_own(other.number, self.job.start, &self.job.closed.clone());
            }
            (Ordering::Greater, _) if is_own_offer => self.finish(Some(Failure::Superseded)),
            (Ordering::Greater, Phase::Underway) => self.finish(Some(Failure::Lost)),
            // Had the partner given up for any other reason, its last job would say so.
            (Ordering::Greater, _) => self.finish(Some(Failure::Silent)),
            (Ordering::Equal, own) => match (own, other.phase) {
                (_, Phase::Idle | Phase::Over) => {
                    self.finish(Some(other.failure.unwrap_or(Failure::Lost)));
                }
                (Phase::Willing, Phase::Willing) => self.choose_mediator(mediates),
                (Phase::Willing, Phase::Accepted) => self.choose_mediator(false),
                (_, Phase::Underway) => {
                    (self.follow(other)).unwrap_or_else(|| self.finish(Some(Failure::Lost)));
                }
                _ => {}
            },
        }
        self.is_together = other.number == self.job.number && other.phase == Phase::Willing;
        self.is_behind = other.number > self.job.number && !other.is_over();
    }

    /// Takes up a job that is new to this vehicle.
    fn join(&mut self, other: &Job) {
        let (number, start) = (other.number, other.start);
        if other.is_over() {
            return;
        }
        if other.phase != Phase::Underway && start.index() < self.model.node_count() {
            return self.open(number, Phase::Considering, start, &other.closed);
        }
        // It has been provisioned anew, and the partner must not wait for it.
        self.job.reset(number, Phase::Idle, self.model.start());
        self.commit();
    }

    fn take_closing(&mut self, other: &Job) {
        let (last, partner) = (other.last, self.player.other());
        if !matches!(last.failure, None | Some(Failure::Blocked)) {
            return self.finish(last.failure);
        }
        let could_end = self.job.has_plan()
            && self.plan_bytes != 0
            && !self.holds()
            && last.node.index() < self.model.node_count()
            && self.model.owner(last.node) == partner;
        if !could_end {
            return self.finish(Some(Failure::Lost));
        }
        let agreed = Plan::written(self.model, self.plan().as_chunks().0).outcome();
        if last.has_deviator || last.failure.is_none() && self.model.outcome(last.node) != agreed {
            self.job.deviator.get_or_insert(partner);
        }
        (self.job.phase, self.job.node) = (Phase::Underway, last.node);
        self.finish(last.failure);
        let goes_on = !other.is_over() && other.number > last.number && other.start == last.node;
        if last.failure.is_some() && goes_on && self.job.deviator.is_none() {
            // That was no result: the next job is the same one, round what is blocked.
            self.job.phase = Phase::Idle;
        }
    }

    /// The proposer mediates if it can, and else the other vehicle.
    fn choose_mediator(&mut self, other_can: bool) {
        let is_turn = !other_can || self.job.is_proposed_by(self.player);
        match (&self.mediation, &self.session) {
            (Some(_), None) if is_turn => self.session = Some(Session::Due),
            (None, _) if !other_can => self.finish(Some(Failure::NoMediator)),
            _ => {}
        }
    }

    /// Begins to play the accepted plan.
    pub fn begin(&mut self) -> Option<()> {
        let position = self.play(Turn::Begin)?;
        (self.job.phase, self.session) = (Phase::Underway, None);
        self.job.step = self.holds().into();
        self.take_position(&position);
        self.commit();
        Some(())
    }
}
