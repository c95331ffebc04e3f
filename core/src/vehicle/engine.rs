//! A vehicle without its stores. It turns frames, reports and the time into events for the job machine, and
//! carries out the effects.

use super::boot;
use super::chart::Chart;
use super::config::Config;
use super::duty::{Conceded, Duty, Error, Failure, Poll, Report};
use super::job::play::{Giver, Part};
use super::job::state::{Role, Stage};
use super::job::terms::{Course, Status, Vote};
use super::job::{Effects, Event, Job, Need};
use super::layout::HEADER;
use super::mediation::{Input, Mediation, Negotiation, Outlook, Tools, fails};
use super::privacy::{Consult, Guard, Origin};
use super::radio::{Radio, Timer};
use super::record::{self, Contents, Life};
use super::terrain::{Terrain, plan_room};
use super::tickets::Tickets;
use crate::Veil;
use crate::envelope::as_words_mut;
use crate::link::Frame;
use crate::link::frame::{Arrival, Dropped, Sender};
use crate::link::message::Request;
use crate::link::service::{Desk, Service};
use crate::memory::Cells;
use crate::store::{Load, Store, StoreError};

pub(super) struct Engine<'a> {
    job: Job,
    terrain: Terrain<'a>,
    guard: Guard<'a>,
    origin: Origin,
    radio: Radio<'a>,
    tickets: Tickets,
    /// While this is set, no frame comes in, and no frame or duty leaves.
    is_unsaved: bool,
    mediation: Option<Mediation<'a>>,
    side: Side,
}

/// What this vehicle's role in a negotiation has to remember.
enum Side {
    None,
    /// The negotiation is none until the next poll begins it.
    Mediates(Option<Negotiation>),
    /// The frame is the reply that leaves at the next poll, or is empty.
    Answers(Service, Frame),
}

/// What can go wrong with a frame that has arrived.
enum Mishap {
    /// It is only counted, and is no error to the firmware.
    Dropped(Dropped),
    /// It counts as received, but acting on it failed.
    Failed(Error),
}

impl From<Dropped> for Mishap {
    fn from(cause: Dropped) -> Self {
        Mishap::Dropped(cause)
    }
}

impl From<Error> for Mishap {
    fn from(error: Error) -> Self {
        Mishap::Failed(error)
    }
}

impl<'a> Engine<'a> {
    /// It is of no use until it has [booted](Self::boot). The two are apart so that a small stack never
    /// holds a copy of it.
    #[inline(always)]
    pub fn new(config: &Config<'a>) -> Self {
        let chart = Chart::new(config.model, &config.atlas);
        Engine {
            job: boot::fresh_job(config),
            terrain: Terrain::new(config.model, config.atlas, config.privacy.player()),
            guard: Guard::None,
            origin: Origin::Config,
            radio: Radio::new(config.seal, config.retries, chart),
            tickets: Tickets::default(),
            is_unsaved: true,
            mediation: config.mediation,
            side: Side::None,
        }
    }

    #[inline(never)]
    pub fn boot(
        &mut self,
        config: &Config<'a>,
        progress: &mut dyn Load,
        ledger: Option<&mut dyn Load>,
        memory: &'a mut [u32],
    ) -> Result<(), Error> {
        let (model, mut memory) = (config.model, boot::divide(config, memory)?);
        let len = memory.load(progress).map_err(Error::Load)?;
        let opened = record::open(memory.rest, len, model, &self.radio.chart, &mut self.job);
        let (mut contents, is_current) = opened.map_err(Error::Progress)?;
        (config.privacy).open(model, &mut memory, ledger, Some(&mut self.guard))?;
        (self.terrain).settle_in(memory, config.closed as u8, config.named);
        self.restart_job(&contents, is_current);

        let life = &mut contents.life;
        life.boots = (life.boots.checked_add(1)).ok_or(Error::Progress(record::DAMAGED))?;
        self.radio.start(life.run(), &self.job);
        self.tickets = Tickets::new(life.boots, self.duty());
        self.save(progress)
    }

    /// Goes on with the stored job, its plan and its veil, if they still fit the map.
    fn restart_job(&mut self, contents: &Contents, is_current: bool) {
        let model = self.terrain.model;
        self.terrain.take_plan(4 * contents.plan_words);
        match is_current {
            true => self.job.restart(model.start(), &mut self.terrain),
            false => self.job.lose_course(model.start()),
        }

        if !self.job.state().stage.is_over() && matches!(self.guard, Guard::Veil { .. }) {
            self.origin = contents.veil;
        }
        if self.origin == Origin::Set {
            let (parts, at) = (self.terrain.parts(), HEADER + contents.plan_words);
            let stored = parts.record.part(at..at + parts.veil.len());
            let worn = (self.guard).wear(model, stored, contents.concedes, parts.veil);
            self.origin = worn.map_or(Origin::Lost, |()| Origin::Set);
        }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn terrain(&self) -> &Terrain<'a> {
        &self.terrain
    }

    pub fn radio(&self) -> &Radio<'a> {
        &self.radio
    }

    fn duty(&self) -> Duty {
        self.job.duty(&self.terrain)
    }

    /// Stores the job if it has changed. Once the vehicle is idle, the store may erase ahead.
    pub fn save(&mut self, store: &mut dyn Load) -> Result<(), Error> {
        if !self.is_unsaved {
            return Ok(());
        }
        let (state, is_idle) = (self.job.state(), self.duty() == Duty::Idle);
        let mut life = Life::of(self.radio.outbox.next.run);
        life.boots = life.boots.saturating_add(self.tickets.further_blocks());
        let plan = state.stage.plan().map(|_| self.terrain.plan());
        let contents = Contents {
            life,
            plan_words: plan.unwrap_or_default().len() / 4,
            veil: match state.stage {
                Stage::Over(_) => Origin::Config,
                _ => self.origin,
            },
            concedes: self.guard.stance().concedes(),
        };
        let (model, chart, parts) = (self.terrain.model, &self.radio.chart, self.terrain.parts());
        let bytes = record::complete(parts.record, model, chart, &contents, &self.job, parts.veil);
        store.save(bytes).map_err(Error::Store)?;
        self.is_unsaved = false;
        if is_idle {
            // All is stored. If the flash has failed, the next save will say so.
            let scratch = as_words_mut(parts.record).as_flattened_mut();
            store.tidy(scratch).ok();
        }
        Ok(())
    }

    /// Gives the job an event, and carries out all effects but those on the radio.
    #[inline(never)]
    fn pass(&mut self, event: Event<'_>) -> Result<Effects, Error> {
        let effects = self.job.handle(event, &mut self.terrain)?;
        self.is_unsaved |= effects.store;
        match (self.job.role(), &self.side) {
            (Some(Role::Mediates), Side::Mediates(_))
            | (Some(Role::Answers), Side::Answers(..))
                if !effects.new_mission => {}
            (Some(Role::Mediates), _) => self.side = Side::Mediates(None),
            // No request that was made before now is acted on.
            (Some(Role::Answers), _) => {
                self.side = Side::Answers(Service::new(self.radio.outbox.next), Frame::new());
            }
            (None, _) => self.side = Side::None,
        }
        if self.origin == Origin::Lost && self.job.state().stage.is_over() {
            self.origin = Origin::Config;
        }
        Ok(effects)
    }

    /// As [`pass`](Self::pass), with the effects on the radio.
    pub fn handle(&mut self, event: Event<'_>) -> Result<(), Error> {
        let effects = self.pass(event)?;
        self.radio.heed(&self.job, effects);
        Ok(())
    }

    /// Handles an event that is not the firmware's, and so cannot be refused.
    fn note(&mut self, event: Event<'_>) {
        // A search that robots have answered with refusals has lost touch with nobody.
        let loses_touch = matches!(event, Event::Silence) && self.job.need() != Need::LastCalls;
        if self.handle(event).is_ok() && loses_touch {
            self.radio.note_silence(&self.job);
        }
    }

    pub fn report(&mut self, report: Report) -> Result<(), Error> {
        let event = self.tickets.check(report, self.duty());
        self.handle(event.ok_or(Error::Report)?)?;
        self.tickets.note_taken(report);
        Ok(())
    }

    pub fn set_veil(&mut self, veil: Veil<'_>, concedes: bool) -> Result<(), Error> {
        if !self.job.state().stage.is_over() && self.duty() != Duty::Consider {
            return Err(Error::Busy);
        }
        let (model, room) = (self.terrain.model, self.terrain.parts().veil);
        self.guard.wear(model, veil.words(), concedes, room)?;
        self.origin = Origin::Set;
        Ok(())
    }

    pub fn receive(&mut self, bytes: &[u8], ledger: &mut dyn Store) -> Result<(), Error> {
        let (fate, result) = match self.take_frame(bytes, ledger) {
            Ok(()) => (Ok(()), Ok(())),
            Err(Mishap::Dropped(cause)) => (Err(cause), Ok(())),
            Err(Mishap::Failed(error)) => (Ok(()), Err(error)),
        };
        self.radio.outbox.traffic.count_received(bytes, fate);
        result
    }

    fn take_frame(&mut self, bytes: &[u8], ledger: &mut dyn Store) -> Result<(), Mishap> {
        let arrival = Arrival::parse(bytes)?;
        let is_own = arrival.route.player == self.terrain.player;
        match (arrival.route.sender, is_own) {
            _ if self.is_unsaved => Err(Dropped::Stale.into()),
            (Sender::Partner, false) => self.take_status(&arrival),
            (Sender::Mediator, true) => self.take_request(&arrival, ledger),
            (Sender::Vehicle, false) => self.take_reply(&arrival, ledger),
            _ => Err(Dropped::Misrouted.into()),
        }
    }

    #[inline(never)]
    fn take_status(&mut self, arrival: &Arrival<'_>) -> Result<(), Mishap> {
        let mut status = Status::FOREIGN;
        let news = self.radio.read(arrival, &self.job, &mut status)?;
        let effects = self.pass(Event::Status {
            from: news.heard.stamp.address(),
            status: &status,
            is_answer: news.is_answer,
        });
        (self.radio).note_news(&news, &self.job, effects.unwrap_or_default());
        if matches!(self.side, Side::Mediates(None)) {
            self.radio.spare_answer();
        }
        Ok(())
    }

    /// Answers the partner's mediator. A plan that it accepts is stored before the receipt leaves.
    #[inline(never)]
    fn take_request(
        &mut self,
        arrival: &Arrival<'_>,
        ledger: &mut dyn Store,
    ) -> Result<(), Mishap> {
        let (whose, mut copy) = ((self.terrain.model, self.terrain.player), Frame::new());
        let request = self.radio.screen(arrival, &mut copy, &self.job)?;
        let Side::Answers(service, reply) = &mut self.side else {
            return Err(Dropped::Stale.into());
        };
        let radio = &mut self.radio;
        let call = service.admit(&request, whose, radio.outbox.next)?;
        let is_fresh = call.is_fresh() && !matches!(call.request, Request::Hello(_));
        if is_fresh && self.origin == Origin::Lost {
            self.note(Event::Accepted(None));
            self.note(Event::Negotiated(Err(Failure::NoRoom)));
            return Ok(());
        }

        let (mission, parts) = self.terrain.mission_and_parts();
        let consult: Consult<'_> = &mut |responder, random, store| {
            let mut desk = Desk {
                mission: &mission,
                responder,
                random,
                store,
                work: parts.work,
                plan: plan_room(parts.record),
            };
            let served = service.serve(&call, &mut desk);
            let (response, _) = served.map_err(|_| Error::Store(StoreError))?;
            call.reply(response, whose.1, radio.seal, &mut radio.outbox, reply);
            Ok(())
        };
        let veil = (&*parts.veil, parts.veiled);
        let served = self.guard.lend(whose, veil, ledger, consult);
        if is_fresh {
            self.radio.note_negotiation();
            // An offer is joined where the plan is, so it displaces a plan too.
            if matches!(call.request, Request::Propose(_) | Request::Offer(_)) {
                let bytes = service.accepted_bytes().unwrap_or(0);
                let plan = self.terrain.take_plan(bytes);
                self.note(Event::Accepted(plan));
            }
        }
        call.fate()?;
        Ok(served?)
    }

    /// Gives this vehicle's own mediator a reply of the partner's.
    #[inline(never)]
    fn take_reply(&mut self, arrival: &Arrival<'_>, ledger: &mut dyn Store) -> Result<(), Mishap> {
        let mut copy = Frame::new();
        let reply = self.radio.screen(arrival, &mut copy, &self.job)?;
        if !matches!(self.side, Side::Mediates(Some(_))) {
            return Err(Dropped::Stale.into());
        }
        let outlook = self.mediate(Input::Reply(&reply), ledger);
        if let Ok(Outlook::Drops(cause)) = outlook {
            return Err(cause.into());
        }
        // Only now: a dropped reply may be a recording, which says nothing of how long a round trip takes.
        let radio = &mut self.radio;
        radio.pace.note_answer(&reply.quote, &radio.outbox.next);
        radio.note_negotiation();
        if let Outlook::Ends(event) = outlook? {
            self.note(event);
        }
        Ok(())
    }

    /// Runs this vehicle's own mediator, if it has one now.
    fn mediate(&mut self, input: Input<'_>, ledger: &mut dyn Store) -> Result<Outlook, Error> {
        let Side::Mediates(negotiation) = &mut self.side else {
            return Ok(Outlook::Waits(u32::MAX));
        };
        let tools = Tools {
            negotiation,
            terrain: &mut self.terrain,
            guard: &mut self.guard,
            radio: &mut self.radio,
            ledger,
        };
        match &self.mediation {
            Some(mediation) if self.origin != Origin::Lost => mediation.drive(tools, input),
            _ => Ok(fails(Failure::NoRoom)),
        }
    }

    /// Does what the time calls for, and stores it. Writes the empty `frame`, or gives how long to wait.
    pub fn advance(
        &mut self,
        now: u32,
        frame: &mut Frame,
        progress: &mut dyn Load,
        ledger: &mut dyn Store,
    ) -> Result<u32, Error> {
        self.radio.pace.note_time(now);
        self.save(progress)?;
        if let Side::Answers(_, reply) = &mut self.side {
            core::mem::swap(frame, reply);
        }
        let mut mediator_ms = 0;
        match self.mediate(Input::Time(now, frame), ledger)? {
            Outlook::Waits(milliseconds) => mediator_ms = milliseconds,
            Outlook::Ends(event) => self.note(event),
            Outlook::Drops(_) => {}
        }
        self.save(progress)?;
        let (stance, is_mediating) = (self.guard.stance(), matches!(self.side, Side::Mediates(_)));
        let timer = self.radio.poll(now, &self.job, stance, is_mediating, frame);
        if !frame.is_empty() {
            self.radio.pace.note_sent(&self.radio.outbox.next, now);
        }
        match timer {
            Timer::Wait(left) => Ok(left.min(mediator_ms).min(self.radio.pace.longest_wait())),
            Timer::Silence => {
                self.note(Event::Silence);
                self.save(progress).map(|()| 0)
            }
        }
    }

    /// What the firmware gets, once all is stored.
    #[inline(never)]
    pub fn show(&mut self, frame: &Frame, wait_ms: u32) -> Poll {
        let (duty, parcel, state) = (self.duty(), self.job.whereabouts(), self.job.state());
        let (terrain, model, part) = (&self.terrain, self.terrain.model, self.job.part());
        let existing = |node| terrain.holder_at(node).map(|_| node);
        let node = existing(parcel.node).unwrap_or(model.start());
        let (number, partner) = match &state.stage {
            Stage::Over(ended) => (ended.result.closing.number, ended.result.partner),
            _ => (state.number, state.partner),
        };
        let start = existing(state.mission.start);
        let is_new = start.is_none_or(|start| terrain.start_in(model.state(start)) == Some(start));
        Poll {
            frame: (!frame.is_empty()).then(|| frame.clone()),
            wait_ms,
            task: duty,
            ticket: self.tickets.show(duty),
            job: number.0,
            node,
            landmark: terrain.landmark_of(model.state(node)),
            holder: parcel.holder,
            taking_over: part.is_some_and(|it| !it.holds() && it.vote() == Vote::Confirmed),
            deviator: parcel.deviator,
            conceded: Conceded(parcel.conceded),
            out_of_touch: self.radio.is_out_of_touch(),
            taken: matches!(part, Some(Part::Giving(_, Giver::KnowsItTaken))),
            partner,
            goes_on: !is_new
                || state.follows.is_some()
                || matches!(part, Some(Part::Reconsidering(_))),
        }
    }
}
