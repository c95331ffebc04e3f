//! A vehicle without its stores: frames in, frames and tasks out.

use super::config::{Layout, Mediation};
use super::job::{Job, Phase};
use super::mediation::{Drive, Input, Session};
use super::partner::{Concern, News, Partner, Timer};
use super::record::{self, Life};
use super::{Error, Failure, Poll, Report, Task};
use crate::ledger::{Store, StoreError};
use crate::link::frame::{Arrival, Dropped, Outbox, Sender};
use crate::link::message::Request;
use crate::link::service::{Call, Desk, Service};
use crate::link::{Frame, Retries, Seal};
use crate::memory::copy;
use crate::model::Written;
use crate::{Atlas, Model, Player, Responder, Veil};

pub(super) enum Guard<'a> {
    /// The veil is in the buffer, and its responder is made for each use.
    Veil {
        concedes: bool,
    },
    Ledger(Responder<'a>, Option<&'a dyn Fn() -> u32>),
}

/// It keeps no view into its own memory, and makes those anew in each call.
pub(super) struct Engine<'a> {
    pub model: &'a Model<'a>,
    pub player: Player,
    pub atlas: Atlas<'a>,
    pub seal: Seal<'a>,
    pub retries: Retries,
    pub mediation: Option<Mediation<'a>>,
    pub most_closed: usize,
    pub guard: Guard<'a>,
    pub layout: Layout,
    pub memory: &'a mut [u32],

    pub life: Life,
    pub job: Job,
    pub mission: Written,
    /// The length of the plan in the record. It is 0 unless this vehicle has accepted that plan.
    pub plan_bytes: usize,
    /// While this is set, no frame and no task leaves.
    pub is_unsaved: bool,

    pub outbox: Outbox,
    pub partner: Partner,
    /// It answers the partner's mediator, unless there is a `session` of this vehicle's own.
    pub service: Service,
    pub session: Option<Session>,
    /// Whether the partner was last heard to be willing in this very job. Requests do not name their job,
    /// so this is what keeps those for another one out.
    pub is_together: bool,
    /// Whether the partner was last heard in a later job, which this vehicle has yet to consider.
    pub is_behind: bool,
    /// The next frame to send, unless it is empty.
    pub outgoing: Frame,
    /// The job and the task that `ticket` stands for.
    pub shown: Option<(u32, Task)>,
    pub ticket: u32,
}

/// What is done with a responder and a random number. Only the ledger's store can make it fail.
pub(super) type Consult<'c> = &'c mut dyn FnMut(&mut Responder<'_>, u32) -> Result<(), Error>;

impl Guard<'_> {
    pub fn lend(
        &mut self,
        (model, player): (&Model<'_>, Player),
        (veil, memory): (&[u32], &mut [u32]),
        consult: Consult<'_>,
    ) -> Result<(), Error> {
        match self {
            Guard::Ledger(responder, random) => consult(responder, random.map_or(0, |it| it())),
            Guard::Veil { concedes } => {
                let responder = Veil::open(model, veil)
                    .and_then(|veil| Responder::veiled(model, player, veil, *concedes, memory));
                consult(&mut responder.map_err(Error::Responder)?, 0)
            }
        }
    }
}

impl Engine<'_> {
    pub fn save(&mut self, store: &mut dyn Store) -> Result<(), Error> {
        if self.is_unsaved {
            let (whose, job) = ((self.model, self.player), &self.job);
            let plan_bytes = if job.has_plan() { self.plan_bytes } else { 0 };
            let bytes = record::complete(self.memory, whose, self.life, job, plan_bytes);
            store.save(bytes).map_err(Error::Store)?;
            self.is_unsaved = false;
        }
        Ok(())
    }

    /// The partner must hear of a change, which a reboot may undo.
    pub fn tell(&mut self) {
        self.partner.must_hear(self.outbox.next);
    }

    /// The partner must hear of a change, once it is stored.
    pub fn commit(&mut self) {
        self.is_unsaved = true;
        self.tell();
    }

    pub fn mission(&self) -> Model<'_> {
        let room = self.memory.get(self.layout.record..).unwrap_or_default();
        self.model.mission_written(self.mission, room)
    }

    pub fn plan(&self) -> &[u8] {
        record::plan(self.memory, self.plan_bytes)
    }

    pub fn set_veil(&mut self, veil: Veil<'_>, concedes: bool) -> Result<(), Error> {
        match self.job.phase {
            Phase::Idle | Phase::Over | Phase::Considering => self.copy_veil(veil, concedes),
            _ => Err(Error::Busy),
        }
    }

    pub fn copy_veil(&mut self, veil: Veil<'_>, allows: bool) -> Result<(), Error> {
        let Guard::Veil { concedes } = &mut self.guard else {
            return Err(Error::Config);
        };
        Veil::open(self.model, veil.words()).map_err(Error::Responder)?;
        copy(self.layout.carve(self.memory).veil, veil.words());
        *concedes = allows;
        Ok(())
    }

    pub fn receive(&mut self, bytes: &[u8], ledger: &mut dyn Store) -> Result<(), Error> {
        let is_negotiating =
            self.is_together && matches!(self.job.phase, Phase::Willing | Phase::Accepted);
        let fate = match Arrival::parse(bytes) {
            Err(cause) => Err(cause),
            Ok(arrival) => match (
                arrival.route.sender,
                arrival.route.player == self.player,
                self.driver(),
            ) {
                (Sender::Partner, false, _) => self.take_status(&arrival),
                (Sender::Mediator, true, None) if is_negotiating => {
                    return self.serve(&arrival, bytes, ledger);
                }
                (Sender::Vehicle, false, Some(drive)) => {
                    return drive(self, Input::Frame(bytes), ledger).map(drop);
                }
                (Sender::Mediator, true, _) | (Sender::Vehicle, false, _) => Err(Dropped::Stale),
                _ => Err(Dropped::Misrouted),
            },
        };
        self.outbox.traffic.count_received(bytes, fate);
        Ok(())
    }

    /// What runs this vehicle's own mediator, while it has a session.
    fn driver(&self) -> Option<Drive> {
        self.session
            .as_ref()
            .and(self.mediation.as_ref())
            .map(|it| it.drive)
    }

    #[inline(never)]
    fn take_status(&mut self, arrival: &Arrival<'_>) -> Result<(), Dropped> {
        let mut other = Job::default();
        match (self.partner).read(arrival, self.seal, self.outbox.next, &mut other)? {
            News::Status { mediates } => self.hear(&other, mediates),
            News::Mismatch if self.can_give_up() => self.finish(Some(Failure::Mismatch)),
            News::Mismatch => self.partner.is_out_of_touch = true,
        }
        Ok(())
    }

    /// Answers the partner's mediator. A plan that it accepts is stored before the receipt leaves.
    #[inline(never)]
    fn serve(
        &mut self,
        arrival: &Arrival<'_>,
        bytes: &[u8],
        ledger: &mut dyn Store,
    ) -> Result<(), Error> {
        let (player, seal, mut copy) = (self.player, self.seal, Frame::new());
        let call = (self.service).admit(
            arrival,
            &mut copy,
            seal,
            (self.model, player),
            self.outbox.next,
        );
        self.outbox.traffic.count_received(bytes, Call::fate(&call));
        let Ok(call) = call else { return Ok(()) };

        let parts = self.layout.carve(self.memory);
        let mission = self.model.mission_written(self.mission, parts.mission);
        let served = (self.guard).lend(
            (self.model, player),
            (parts.veil, parts.veiled),
            &mut |responder, random| {
                let mut desk = Desk {
                    mission: &mission,
                    responder,
                    random,
                    store: ledger,
                    work: parts.work,
                    plan: record::plan_room(parts.record),
                };
                let served = self.service.serve(&call, &mut desk);
                let (response, _) = served.map_err(|_| Error::Store(StoreError))?;
                call.reply(response, player, seal, &mut self.outbox, &mut self.outgoing);
                Ok(())
            },
        );
        match call.request {
            Request::Hello(_) => {}
            _ if !call.is_fresh() => {}
            Request::Propose(_) | Request::Offer(_) => {
                self.note_plan(self.service.accepted_bytes().unwrap_or(0))
            }
            _ => self.partner.stirs(),
        }
        served
    }

    /// Does what the time calls for, and stores it. Gives how long to wait if there is no frame.
    pub fn advance(
        &mut self,
        now: u32,
        progress: &mut dyn Store,
        ledger: &mut dyn Store,
    ) -> Result<u32, Error> {
        let mut wait_ms = u32::MAX;
        if let Some(drive) = self.driver().filter(|_| self.outgoing.is_empty()) {
            wait_ms = drive(self, Input::Time(now), ledger)?;
        }
        let concern = match self.job.phase {
            _ if self.session.is_some() => Concern::None,
            Phase::Considering | Phase::Willing => Concern::GivesUp,
            Phase::Accepted => Concern::Waits,
            Phase::Underway if !self.holds() || self.job.offer.is_some() => Concern::Waits,
            _ => Concern::None,
        };
        let timer = match self.outgoing.is_empty() {
            true => self.partner.timer(now, self.retries, self.player, concern),
            false => Timer::Wait(0),
        };
        if concern == Concern::GivesUp && self.partner.is_silent(self.retries) {
            self.finish(Some(Failure::Silent));
        }
        self.save(progress)?;
        let Timer::Wait(left) = timer else {
            let (route, frame) = ((Sender::Partner, self.player), &mut self.outgoing);
            self.outbox
                .start(self.seal, route, self.partner.quote(), frame);
            self.partner
                .write(&self.job, self.mediation.is_some(), frame);
            self.outbox.finish(self.seal, frame);
            return Ok(0);
        };
        Ok(wait_ms.min(left))
    }

    /// What the firmware gets, once all is stored.
    #[inline(never)]
    pub fn show(&mut self, wait_ms: u32) -> Poll {
        let task = self.task();
        if !self.is_shown(task) {
            self.shown = Some((self.job.number, task));
            self.ticket = self.ticket.wrapping_add(1);
        }
        let job = &self.job;
        let poll = Poll {
            frame: (!self.outgoing.is_empty()).then(|| self.outgoing.clone()),
            wait_ms,
            task,
            ticket: self.ticket,
            job: job.number,
            node: job.node,
            landmark: self.landmark_of(self.model.state(job.node)),
            holder: self.model.owner(job.node),
            taking_over: self.is_taking_over(),
            deviator: job.deviator,
            conceded: job.conceded,
            out_of_touch: self.partner.is_out_of_touch,
        };
        self.outgoing.clear();
        poll
    }

    fn is_shown(&self, task: Task) -> bool {
        self.shown == Some((self.job.number, task))
    }

    fn task(&mut self) -> Task {
        match (self.job.phase, self.job.failure) {
            (Phase::Idle, _) if self.is_idle() => Task::Idle,
            (Phase::Considering, _) => Task::Consider,
            (Phase::Idle | Phase::Willing | Phase::Accepted, _) => Task::Wait,
            (Phase::Underway, _) => self.task_under_way(),
            (Phase::Over, None) => Task::Finished(self.model.outcome(self.job.node)),
            (Phase::Over, Some(failure)) => Task::Failed(failure),
        }
    }

    pub fn report(&mut self, report: Report) -> Result<(), Error> {
        let task = self.task();
        if let Report::Done(ticket) | Report::Declined(ticket) = report
            && (ticket != self.ticket || !self.is_shown(task))
        {
            return Err(Error::Report);
        }
        match (report, task) {
            (Report::Declined(_), Task::Consider) => self.finish(Some(Failure::Declined)),
            (Report::Done(_), Task::Consider) => {
                self.job.phase = Phase::Willing;
                self.tell();
            }
            (Report::Done(_), Task::Finished(_) | Task::Failed(_)) => {
                self.job.phase = Phase::Idle;
                self.commit();
            }
            _ => self.report_under_way(report, task).ok_or(Error::Report)?,
        }
        if matches!(report, Report::Done(_)) {
            self.shown = None;
        }
        Ok(())
    }
}
