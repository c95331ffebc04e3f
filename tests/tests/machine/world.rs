//! Up to three robots, the air between them, and the truth about one parcel.
//!
//! The truth changes only by what robots physically do, and firmware reports only what is true.
//!
//! A status that is held up waits in the air for as long as it likes, so statuses cross and overtake each other.
//! A newer one on the same link replaces it, and the same one may be sent again. That is all that loss,
//! repeats and reordering can do, since the link's stamps drop a frame that is older than one already taken.

use crate::bound::{Bound, Flaw};
use crate::vehicle::duty::{Duty, Failure, Proposal};
use nashveil_core::{Node, Player, State};

use crate::vehicle::job::play::Part;
use crate::vehicle::job::state::{JobState, Role, Stage};
use crate::vehicle::job::terms::{Claim, Closing, End, Number, Phase, Status};
use crate::vehicle::job::{self, Deed, Effects, Event, Job, Need};
use crate::yard::{self, DOOR, OVEN, Spot, WARD, Yard};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Parcel {
    pub spot: Spot,
    /// The robot that last had it in its grip.
    pub carrier: usize,
    /// It has left the landmark of `spot` by a road, or has entered a zone on the leg in hand.
    pub is_on_road: bool,
    pub has_set_off: bool,
    /// The robot for which the carrier has let go of it.
    pub lies_for: Option<usize>,
    /// The job in which it was last let go.
    pub let_go_in: Option<Number>,
    pub is_delivered: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Robot {
    pub job: Job,
    stored: JobState,
    own: job::Robot,
    pub yard: Yard,
    pub has_new_map: bool,
    pub is_dead: bool,
    /// Its mediator has the partner's receipt for the plan.
    has_receipt: bool,
    /// A bit for each set of closed places that its owner has asked for or agreed to.
    pub consents: u64,
    may_propose: bool,
    /// The last result of a job with a plan that its firmware has read.
    pub result: Option<Told>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Told {
    pub number: Number,
    pub duty: Duty,
    pub holder: Player,
    pub deviator: Option<Player>,
}

/// What one robot has sent another, and what that one knows of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Link {
    pub air: Option<Letter>,
    /// Whether the listener has acted on the sender's present status.
    pub is_told: bool,
    claim: Option<Claim>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Letter {
    status: Status,
    is_present: bool,
    is_answer: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct World {
    pub parcel: Parcel,
    pub robots: Vec<Robot>,
    links: [Link; 4],
    pub mishaps: u8,
    delays: u8,
    proposals: u8,
    may_resume: bool,
    /// Somebody has abandoned, died or got a new map, so the results may differ.
    pub is_disturbed: bool,
    /// A status has been forged, so what the vehicles know need not be true.
    pub is_deceived: bool,
    /// A forged status has changed the duty of a holder in mid-leg, or whom it punishes.
    pub was_stopped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// A status arrives at once.
    Tell(usize, usize),
    Delay(usize, usize),
    Receive(usize, usize),
    Propose(usize, Option<usize>),
    Resume(usize),
    /// The next thing that the duty calls for.
    Work(usize),
    /// The next step of the robot's mediator.
    Mediate(usize),
    PickUp,
    Report(usize, Deed),
    Silence(usize),
    Reboot(usize),
    NewMap(usize),
    Die(usize),
    SwitchOnSpare,
    Forge(usize, usize),
}

fn side(robot: usize) -> Player {
    Player::BOTH[robot.min(1)]
}

impl Robot {
    pub fn duty(&self) -> Duty {
        self.job.duty(&self.yard)
    }

    pub fn partner(&self) -> Option<usize> {
        self.job.state().partner.map(|it| it as usize)
    }
}

impl World {
    pub fn new(bound: &Bound, mediates: [bool; 2]) -> World {
        let robot = |index: usize| {
            let own = job::Robot {
                player: side(index),
                can_mediate: mediates[side(index).index()],
                is_in_fleet: bound.is_fleet,
            };
            let stored = JobState::fresh(Spot::START.node(), Player::First);
            Robot {
                job: Job::new(own, stored.clone()),
                stored,
                own,
                yard: Yard::new(own.player),
                has_new_map: false,
                // A pair's spare is switched on in mid-job.
                is_dead: index == 2 && !bound.is_fleet,
                has_receipt: false,
                consents: 0,
                may_propose: true,
                result: None,
            }
        };
        World {
            parcel: Parcel {
                spot: Spot::START,
                carrier: 0,
                is_on_road: false,
                has_set_off: false,
                lies_for: None,
                let_go_in: None,
                is_delivered: false,
            },
            robots: (0..bound.robots).map(robot).collect(),
            links: Default::default(),
            mishaps: bound.mishaps,
            delays: bound.delays,
            proposals: bound.proposals,
            may_resume: true,
            is_disturbed: false,
            is_deceived: false,
            was_stopped: false,
        }
    }

    pub fn link(&mut self, from: usize, to: usize) -> &mut Link {
        &mut self.links[2 * (from + to - 1) + usize::from(from == 0)]
    }

    pub fn is_quiet(&self) -> bool {
        self.links.iter().all(|link| link.air.is_none())
    }

    pub fn has_parcel(&self, robot: usize) -> bool {
        let parcel = &self.parcel;
        parcel.carrier == robot && parcel.lies_for.is_none() && !parcel.is_delivered
    }

    pub fn actions(&self, bound: &Bound, actions: &mut Vec<Action>) {
        for (from, to) in bound.links() {
            actions.extend([Action::Tell(from, to), Action::Receive(from, to)]);
            actions.extend((self.delays > 0).then_some(Action::Delay(from, to)));
        }
        actions.push(Action::PickUp);
        let is_mid_job = self.robots[0].job.state().stage.play().is_some();
        actions.extend(
            (bound.robots == 3 && !bound.is_fleet && is_mid_job).then_some(Action::SwitchOnSpare),
        );
        for own in (0..bound.robots).filter(|&it| !self.robots[it].is_dead) {
            let (robot, duty) = (&self.robots[own], self.robots[own].duty());
            actions.extend([Action::Work(own), Action::Mediate(own)]);
            if duty == Duty::Idle {
                actions.extend([Action::Propose(own, None), Action::Resume(own)]);
                actions.extend((bound.is_fleet && own == 0).then_some(Action::Propose(0, Some(1))));
            }
            let has_job = !matches!(robot.job.state().stage, Stage::Over(_));
            let is_alone = robot.partner().is_some_and(|it| self.robots[it].is_dead);
            if has_job && (self.mishaps > 0 || is_alone) {
                actions.push(Action::Report(own, Deed::Abandon));
            }
            if self.mishaps == 0
                || self.proposals > 0 && self.robots.iter().all(|it| it.may_propose)
            {
                continue;
            }
            if bound.forges {
                // A deviation costs nothing here, so that there is a punishment to call off.
                let step = robot.job.state().stage.play().map(|play| play.step);
                let deviates = |deed: &Deed| match deed {
                    Deed::Reached(_) => step == Some(1),
                    deed => matches!(deed, Deed::HandsOverAt(_)),
                };
                let deeds = self.surprises(own).into_iter().filter(deviates);
                actions.extend(deeds.map(|it| Action::Report(own, it)));
                actions.extend((0..crate::promises::FORGERIES).map(|it| Action::Forge(own, it)));
                continue;
            }
            actions.extend([Action::Reboot(own), Action::Silence(own)]);
            actions.extend(has_job.then_some(Action::NewMap(own)));
            actions.extend((has_job && bound.robots == 3 && own == 1).then_some(Action::Die(own)));
            actions.extend(
                self.surprises(own)
                    .into_iter()
                    .map(|it| Action::Report(own, it)),
            );
        }
    }

    /// What a robot's firmware can truly report, besides its duty.
    fn surprises(&self, own: usize) -> Vec<Deed> {
        let (has_parcel, place) = (self.has_parcel(own), self.parcel.spot.place);
        let is_giver = matches!(self.robots[own].job.part(), Some(Part::Reconsidering(_)));
        match self.robots[own].duty() {
            Duty::Consider if has_parcel || !is_giver => vec![Deed::Declined],
            Duty::GoTo { landmark, .. } if has_parcel => {
                let mut deeds = vec![Deed::Blocked(landmark)];
                deeds.extend((!self.parcel.is_on_road).then_some(Deed::Ended));
                deeds.extend((landmark == OVEN).then_some(Deed::Reached(DOOR)));
                let is_aside = own == 0 && place == DOOR && !self.parcel.has_set_off;
                deeds.extend(is_aside.then_some(Deed::HandsOverAt(DOOR)));
                deeds
            }
            Duty::HandOver { landmark } if has_parcel => vec![Deed::Blocked(landmark), Deed::Ended],
            // Its claim about the ward is to be refused.
            Duty::TakeOver { landmark } if self.parcel.carrier != own => {
                vec![Deed::Blocked(landmark), Deed::Blocked(WARD)]
            }
            _ => vec![],
        }
    }

    /// None if the action cannot happen now.
    pub fn act(&mut self, bound: &Bound, action: Action) -> Option<()> {
        match action {
            Action::Tell(from, to) => {
                self.send(bound, from, to)?;
                (self.receive(bound, from, to)).or_else(|| self.receive(bound, to, from))?;
            }
            Action::Delay(from, to) => {
                // One that would change nothing now can as well be sent later.
                let mut told = self.clone();
                told.act(bound, Action::Tell(from, to))
                    .filter(|()| told != *self)?;
                self.delays -= 1;
                self.send(bound, from, to)?;
            }
            Action::Receive(from, to) => self.receive(bound, from, to)?,
            Action::Propose(own, to) => {
                let is_new = self.is_at(0, Spot::START.node()) && !self.parcel.has_set_off;
                (is_new && core::mem::take(&mut self.robots[own].may_propose)).then_some(())?;
                self.proposals = self.proposals.checked_sub(1)?;
                self.propose(bound, own, Spot::START.node(), to)?;
            }
            Action::Resume(own) => {
                let nodes = self.robots[own].job.state().stranded.nodes;
                let mut start = nodes[side(self.parcel.carrier).index()]?;
                if bound.has(Flaw::ResumingForgets) {
                    start = Node(start.0 & !1);
                }
                let is_sure = side(own) != side(self.parcel.carrier) || self.is_at(own, start);
                (is_sure && core::mem::take(&mut self.may_resume)).then_some(())?;
                self.propose(bound, own, start, None)?;
            }
            Action::Work(own) => self.work(bound, own)?,
            Action::Mediate(own) => self.mediate(bound, own)?,
            // A giver whose job has failed takes the parcel up again.
            Action::PickUp => {
                (self.robots[self.parcel.carrier].duty() == Duty::Idle).then_some(())?;
                self.parcel.lies_for.take()?;
            }
            Action::Report(own, deed) => {
                // The one handover that is off the plan comes after a detour, which was the mishap.
                let is_free = bound.forges && deed != Deed::Abandon;
                if !is_free && !matches!(deed, Deed::HandsOverAt(_)) {
                    self.mishaps = self.mishaps.saturating_sub(1);
                }
                self.surprise(bound, own, deed)?;
            }
            Action::Silence(own) => {
                self.mishaps = self.mishaps.saturating_sub(1);
                let before = self.robots[own].job.clone();
                self.handle(bound, own, Event::Silence)?;
                (self.robots[own].job != before).then_some(())?;
            }
            Action::Reboot(own) | Action::NewMap(own) => {
                self.mishaps -= 1;
                self.reboot(bound, own, action == Action::NewMap(own));
            }
            Action::SwitchOnSpare => self.robots[2].is_dead = false,
            Action::Die(own) => {
                self.mishaps -= 1;
                (self.robots[own].is_dead, self.is_disturbed) = (true, true);
            }
            Action::Forge(own, forgery) => {
                self.mishaps -= 1;
                let status = crate::promises::forge(&self.robots[own], forgery);
                self.deceive(bound, own, &status)?;
            }
        }
        Some(())
    }

    /// Whether the robot has the parcel, at the place of `node`. Firmware cannot see what the parcel has passed.
    fn is_at(&self, own: usize, node: Node) -> bool {
        self.has_parcel(own) && Spot::of(node).is_some_and(|it| it.place == self.parcel.spot.place)
    }

    /// Gives a robot's machine an event, and does what its engine would.
    pub fn handle(&mut self, bound: &Bound, own: usize, event: Event<'_>) -> Option<Effects> {
        let robot = &mut self.robots[own];
        let is_following = robot.job.part() == Some(Part::Following);
        if bound.has(Flaw::FollowersCannotLeave)
            && is_following
            && matches!(event, Event::Report { .. })
        {
            return None;
        }
        let effects = robot.job.handle(event, &mut robot.yard).ok()?;
        let has_passed = own == 0 && robot.job.part() == Some(Part::Following);
        if effects.store && !(bound.has(Flaw::PassingIsNotStored) && has_passed) {
            robot.stored = robot.job.state().clone();
        }
        robot.has_receipt &= !effects.new_mission && robot.job.role() == Some(Role::Mediates);
        if effects.tell {
            self.note_change(bound, own);
        }
        Some(effects)
    }

    /// What is in the air, and what was heard, is no longer about this robot's present status.
    fn note_change(&mut self, bound: &Bound, own: usize) {
        for (from, to) in bound.links() {
            let link = self.link(from, to);
            link.is_told &= from != own;
            if let Some(letter) = &mut link.air {
                letter.is_present &= from != own;
                letter.is_answer &= to != own;
            }
        }
    }

    /// Whether a robot's radio would send to another of its own accord.
    pub fn speaks_to(&self, bound: &Bound, from: usize, to: usize) -> bool {
        let robot = &self.robots[from];
        let is_seeking = matches!(robot.job.need(), Need::Taker | Need::LastCalls);
        robot
            .partner()
            .map_or(is_seeking || !bound.is_fleet, |partner| {
                partner == to || bound.has(Flaw::RobotsLookAlike)
            })
    }

    fn address(bound: &Bound, robot: usize) -> u32 {
        if bound.has(Flaw::RobotsLookAlike) {
            robot.min(1) as u32
        } else {
            robot as u32
        }
    }

    /// Puts a status in the air. `claim` is the job that the listener is known to be in.
    fn write(
        &mut self,
        bound: &Bound,
        (from, to): (usize, usize),
        claim: Option<Claim>,
        is_answer: bool,
    ) {
        let mut status = (self.robots[from].job).status_for(Some(Self::address(bound, to)), claim);
        if bound.has(Flaw::ResultsAreNotTold) {
            status.closing = None;
        }
        if self.robots[from].has_new_map != self.robots[to].has_new_map {
            (status.number, status.phase, status.closing) = (Number(0), Phase::Foreign, None);
        }
        self.link(from, to).air = Some(Letter {
            status,
            is_present: true,
            is_answer,
        });
    }

    fn send(&mut self, bound: &Bound, from: usize, to: usize) -> Option<()> {
        (!self.robots[from].is_dead && !self.robots[to].is_dead).then_some(())?;
        self.speaks_to(bound, from, to).then_some(())?;
        let Link { is_told, claim, .. } = *self.link(to, from);
        self.write(bound, (from, to), claim, is_told);

        // A call to a fleet, and a third robot's status, change nothing. They get an answer from the present state.
        let status = self.link(from, to).air.clone()?.status;
        let listens = self.robots[to]
            .job
            .listens_to(Self::address(bound, from), &status);
        if !listens || bound.is_fleet && self.robots[from].partner().is_none() {
            self.link(from, to).air = None;
            self.write(bound, (to, from), status.claim(), !listens);
        }
        Some(())
    }

    fn receive(&mut self, bound: &Bound, from: usize, to: usize) -> Option<()> {
        let letter = self.link(from, to).air.take()?;
        let (status, address) = (&letter.status, Self::address(bound, from));
        if self.robots[to].is_dead || !self.robots[to].job.listens_to(address, status) {
            return Some(());
        }
        let link = self.link(from, to);
        (link.claim, link.is_told) = (status.claim(), link.is_told || letter.is_present);
        let event = Event::Status {
            from: address,
            status,
            is_answer: letter.is_answer,
        };
        self.handle(bound, to, event)?;
        // A radio keeps a session with one robot only.
        for other in (1..bound.robots).filter(|&it| to == 0 && it != from) {
            let link = self.link(other, 0);
            (link.claim, link.is_told) = (None, false);
        }
        if bound.has(Flaw::NobodyIsAsked) && self.robots[to].duty() == Duty::Consider {
            self.report(bound, to, Deed::Done);
        }
        Some(())
    }

    /// Gives a robot a status that its partner never had.
    pub fn deceive(&mut self, bound: &Bound, own: usize, status: &Status) -> Option<Effects> {
        let look = |robot: &Robot| (robot.duty(), robot.job.whereabouts().deviator);
        let before = look(&self.robots[own]);
        let is_holding = matches!(before.0, Duty::GoTo { .. } | Duty::End);
        let event = Event::Status {
            from: 1 - own as u32,
            status,
            is_answer: true,
        };
        let effects = self.handle(bound, own, event);
        let is_failure = |it: Closing| matches!(it.end, End::Failed(_));
        if bound.has(Flaw::ClosingsStopTheHolder) && status.closing.is_some_and(is_failure) {
            self.report(bound, own, Deed::Abandon);
        }
        self.was_stopped |= is_holding && look(&self.robots[own]) != before;
        (self.is_deceived, self.is_disturbed) = (true, true);
        effects
    }

    pub fn propose(
        &mut self,
        bound: &Bound,
        own: usize,
        start: Node,
        to: Option<usize>,
    ) -> Option<()> {
        let (ward, mut proposal) = ([Spot::START.moved_to(WARD).outcome()], Proposal::new(start));
        proposal.partner = to.map(|it| it as u32);
        // The two owners' missions differ, so that one is not taken for the other.
        match own {
            0 => proposal.only = &ward,
            _ => proposal.closed = &[OVEN],
        }
        self.robots[own].consents |= 1 << yard::bits(proposal.closed);
        let event = Event::Propose(&proposal);
        self.handle(bound, own, event).map(drop)
    }

    pub fn report(&mut self, bound: &Bound, own: usize, deed: Deed) -> Option<()> {
        let has_set_off = self.parcel.has_set_off && !bound.has(Flaw::LegsTakeNoTime);
        self.handle(bound, own, Event::Report { deed, has_set_off })?;
        self.parcel.has_set_off &= self.parcel.carrier != own;
        Some(())
    }

    fn set_off(&mut self, via: Option<State>) {
        let parcel = &mut self.parcel;
        parcel.spot = via.map_or(parcel.spot, |zone| parcel.spot.moved_to(zone.0 / 2));
        (parcel.is_on_road, parcel.has_set_off) = (via.is_none(), true);
    }

    fn arrive(&mut self, landmark: u32) {
        (self.parcel.spot, self.parcel.is_on_road) = (self.parcel.spot.moved_to(landmark), false);
    }

    fn work(&mut self, bound: &Bound, own: usize) -> Option<()> {
        let (robot, parcel, has_parcel) = (&self.robots[own], self.parcel, self.has_parcel(own));
        let (duty, state, now) = (robot.duty(), robot.job.state(), robot.job.whereabouts());
        match duty {
            Duty::Consider
                if matches!(robot.job.part(), Some(Part::Reconsidering(_))) && !has_parcel =>
            {
                return self.report(bound, own, Deed::LetGo);
            }
            Duty::Consider if now.holder == side(own) && !self.is_at(own, now.node) => {
                return self.report(bound, own, Deed::Declined);
            }
            Duty::Consider => self.robots[own].consents |= 1 << yard::bits(&state.mission.closed),
            Duty::GoTo { via, .. } if !parcel.has_set_off => {
                self.set_off(via);
                return Some(());
            }
            Duty::GoTo { landmark, .. } => self.arrive(landmark),
            Duty::HandOver { .. } if has_parcel => {
                (self.parcel.lies_for, self.parcel.let_go_in) =
                    (robot.partner(), Some(state.number));
                return Some(());
            }
            Duty::TakeOver { landmark } if parcel.carrier != own => {
                (parcel.lies_for == Some(own) && parcel.spot.place == landmark).then_some(())?;
                (
                    self.parcel.carrier,
                    self.parcel.spot.holder,
                    self.parcel.lies_for,
                ) = (own, side(own), None);
                return Some(());
            }
            Duty::HandOver { .. } | Duty::TakeOver { .. } => {}
            Duty::End => self.parcel.is_delivered = true,
            Duty::Finished(_) | Duty::Failed(_) => {
                if let Stage::Over(ended) = state.stage
                    && ended.result.had_plan
                {
                    self.robots[own].result = Some(Told {
                        number: ended.result.closing.number,
                        duty,
                        holder: now.holder,
                        deviator: now.deviator,
                    });
                }
            }
            _ => return None,
        }
        self.report(bound, own, Deed::Done)
    }

    fn surprise(&mut self, bound: &Bound, own: usize, deed: Deed) -> Option<()> {
        let closed = yard::bits(&self.robots[own].job.state().mission.closed);
        match deed {
            Deed::Blocked(place) if place != WARD || self.has_parcel(own) => {
                self.robots[own].consents |= 1 << (closed | 1 << place);
            }
            Deed::Reached(place) => self.arrive(place),
            Deed::Ended => self.parcel.is_delivered = true,
            Deed::Abandon => self.is_disturbed = true,
            _ => {}
        }
        // Right after it has reported where it is, a holder that ends the job has not moved.
        let is_placed = self.robots[own]
            .job
            .part()
            .is_some_and(|it| it.hold().is_placed);
        (deed != Deed::Ended || !is_placed || !self.parcel.has_set_off).then_some(())?;
        self.report(bound, own, deed)
    }

    /// Requests do not name their job: they reach whoever answers this robot, in whatever mission.
    fn mediate(&mut self, bound: &Bound, own: usize) -> Option<()> {
        let robot = &self.robots[own];
        (robot.job.role() == Some(Role::Mediates)).then_some(())?;
        let found = robot.yard.negotiate(&robot.job.state().mission);
        if robot.has_receipt || found.is_err() {
            return self.handle(bound, own, Event::Negotiated(found)).map(drop);
        }
        let answers = |&other: &usize| {
            let robot = &self.robots[other];
            let is_asked = self.robots[own].partner() == Some(Self::address(bound, other) as usize);
            is_asked
                && !robot.is_dead
                && robot.partner() == Some(own)
                && robot.job.role() == Some(Role::Answers)
        };
        let others: Vec<usize> = (0..bound.robots).filter(answers).collect();
        for &other in &others {
            let robot = &self.robots[other];
            if robot.yard.negotiate(&robot.job.state().mission) != found {
                return self
                    .handle(bound, own, Event::Negotiated(Err(Failure::Refused)))
                    .map(drop);
            }
            self.handle(bound, other, Event::Accepted(None))?;
            self.handle(bound, other, Event::Accepted(found.ok()))?;
            self.robots[own].has_receipt = true;
        }
        others.first().map(drop)
    }

    fn reboot(&mut self, bound: &Bound, own: usize, has_new_map: bool) {
        let robot = &mut self.robots[own];
        robot.job = Job::new(robot.own, robot.stored.clone());
        (robot.yard, robot.has_receipt) = (Yard::new(robot.own.player), false);
        match has_new_map {
            true => robot.job.lose_course(Spot::START.node()),
            false => robot.job.restart(Spot::START.node(), &mut robot.yard),
        }
        robot.has_new_map |= has_new_map;
        robot.stored = robot.job.state().clone();
        self.is_disturbed |= has_new_map;
        // After a boot, a leg counts as begun.
        if let Duty::GoTo { via, .. } = robot.duty()
            && self.has_parcel(own)
        {
            self.set_off(via);
        }
        self.note_change(bound, own);
        // What was sent to its last life is no longer fresh.
        for (from, to) in bound.links().filter(|link| link.1 == own) {
            *self.link(from, to) = Link::default();
        }
    }
}
