//! A vehicle's end of the link.

use super::briefing::Briefing;
use super::frame::{Arrival, Dropped, Outbox, Sender};
use super::message::{Receipt, Request, Response};
use super::service::{Call, Desk, Noted, Service};
use super::session::Freshness;
use super::{Ending, Event, Frame, RunId, Seal, ServeError, Served, Traffic};
use crate::envelope::{as_bytes, as_words_mut};
use crate::memory::{Carver, total};
use crate::store::Store;
use crate::{Model, Plan, Player, Responder, ShortMemory};

/// Serves one negotiation after another for a [`Responder`]. It sends only in reply.
///
/// The [module's page](super) shows a whole negotiation.
pub struct VehicleEnd<'a> {
    model: &'a Model<'a>,
    player: Player,
    seal: Seal<'a>,
    outbox: Outbox,
    service: Service,
    briefing: Briefing<'a>,
    is_declined: bool,
    insists_on_mission: bool,
    /// The service's work, and then room for the plan.
    memory: &'a mut [u32],
    /// The last news, and the mediator's run that caused it.
    reported: Option<(RunId, Event)>,
}

impl<'a> VehicleEnd<'a> {
    /// The words needed to take plans of up to `plan_bytes`. [`Plan::max_bytes`] is always enough.
    pub fn memory_words(model: &Model<'_>, plan_bytes: usize) -> usize {
        total(&[Service::work_words(model), plan_bytes.div_ceil(4)])
    }

    /// The words that [`for_missions`](Self::for_missions) needs, to take up to so many `closed` states
    /// and any plan for them that would have up to `plan_bytes` without them.
    pub fn mission_words(model: &Model<'_>, plan_bytes: usize, closed: usize) -> usize {
        let own = Self::memory_words(model, plan_bytes);
        total(&[Briefing::words(model, closed), own, closed])
    }

    /// The same for [`for_any_mission`](Self::for_any_mission).
    pub fn any_mission_words(model: &Model<'_>, plan_bytes: usize, closed: usize) -> usize {
        let unnamed = Self::mission_words(model, plan_bytes, closed);
        total(&[unnamed, 2 * model.named_words()])
    }

    /// Makes the end for `responder`'s player and model. All spare memory is room for the plan. It
    /// declines every [mission](Model::mission) but the model's own.
    pub fn new(
        responder: &Responder<'a>,
        seal: Seal<'a>,
        run: RunId,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let model = responder.model();
        let least = Self::memory_words(model, Plan::bytes_for(1, 0));
        ShortMemory::check(least, memory.len())?;
        let outbox = Outbox::new(run);
        Ok(VehicleEnd {
            model,
            player: responder.player(),
            seal,
            service: Service::new(outbox.next),
            outbox,
            briefing: Briefing::default(),
            is_declined: false,
            insists_on_mission: false,
            memory,
            reported: None,
        })
    }

    /// The older form of [`for_any_mission`](Self::for_any_mission). It declines a mission that names
    /// outcomes, since an owner that was written for it does not look at those.
    pub fn for_missions(
        responder: &Responder<'a>,
        seal: Seal<'a>,
        run: RunId,
        closed: usize,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        Self::briefed(responder, seal, run, closed, 0, memory)
    }

    /// As [`new`](Self::new), for an end that takes any start, up to so many `closed` states, and
    /// [named outcomes](Model::named). It reports [`Event::Mission`], so that its owner can look at all three
    /// and decline. It accepts only a plan for the mission that it was told.
    pub fn for_any_mission(
        responder: &Responder<'a>,
        seal: Seal<'a>,
        run: RunId,
        closed: usize,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let named = responder.model().named_words();
        Self::briefed(responder, seal, run, closed, named, memory)
    }

    /// `named` is the room for a set of named outcomes, which the briefing needs, and the plan again.
    fn briefed(
        responder: &Responder<'a>,
        seal: Seal<'a>,
        run: RunId,
        closed: usize,
        named: usize,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let model = responder.model();
        let least = Self::mission_words(model, Plan::bytes_for(1, 0), closed);
        ShortMemory::check(total(&[least, 2 * named]), memory.len())?;
        let mut memory = Carver::checked_before(memory);
        let room = memory.take(Briefing::words(model, closed) + named);
        let briefing = Briefing::new(room, closed, named);
        Self::new(responder, seal, run, memory.rest()).map(|end| VehicleEnd { briefing, ..end })
    }

    /// Takes any bytes that arrived as one frame. `random` and `store` are as for [`Responder::ask`].
    ///
    /// If the store fails there is no reply, and the mediator's next try is served anew.
    pub fn receive(
        &mut self,
        bytes: &[u8],
        responder: &mut Responder<'_>,
        random: u32,
        store: &mut dyn Store,
    ) -> Result<Served, ServeError> {
        if responder.player() != self.player
            || responder.model().fingerprint() != self.model.fingerprint()
        {
            return Err(ServeError::WrongResponder);
        }
        if !self.outbox.next.run.suits(self.seal) {
            return Err(ServeError::ZeroRun);
        }
        let (mut copy, mut reply) = (Frame::new(), Frame::new());
        let call = self.admit(bytes, &mut copy);
        let fate = call.as_ref().map_or_else(|cause| Err(*cause), Call::fate);
        self.outbox.traffic.count_received(bytes, fate);
        let Ok(call) = call else {
            return Ok(Served::default());
        };
        if call.freshness == Freshness::Opens {
            self.briefing.clear();
            (self.is_declined, self.reported) = (false, None);
        }

        let about_mission = self.about_mission(&call);
        let mut memory = Carver::checked_before(self.memory);
        let mut desk = Desk {
            mission: &self.briefing.mission(self.model),
            responder,
            random,
            store,
            work: memory.take(Service::work_words(self.model)),
            plan: as_words_mut(memory.rest()).as_flattened_mut(),
        };
        let (response, event) = match about_mission {
            Some((receipt, event)) => (Response::Receipt(receipt), event),
            None => self.service.serve(&call, &mut desk)?,
        };
        let outbox = &mut self.outbox;
        call.reply(response, self.player, self.seal, outbox, &mut reply);
        let event = event.filter(|&event| {
            let news = Some((call.stamp.run, event));
            core::mem::replace(&mut self.reported, news) != news
        });
        let reply = (!reply.is_empty()).then_some(reply);
        Ok(Served { reply, event })
    }

    /// What the current negotiation is about: the mission that was told, or else the model's own.
    pub fn mission(&self) -> Model<'_> {
        self.briefing.mission(self.model)
    }

    /// Takes no further part in the current negotiation, unless that is agreed already. The mediator
    /// learns so at its next request.
    pub fn decline(&mut self) {
        self.is_declined = !self.service.is_agreed();
    }

    /// From now on, declines every negotiation about the model's own mission. A mediator does not tell that
    /// one, so there is no [`Event::Mission`] at which to decline it.
    pub fn decline_default_mission(&mut self) {
        self.insists_on_mission = true;
    }

    /// The plan that both vehicles accepted, from [`Ending::Agreed`] until the next negotiation begins.
    /// Copy it to keep it longer, and open it with the [`mission`](Self::mission).
    pub fn agreed_bytes(&self) -> Option<&[u8]> {
        let len = self.service.accepted_bytes();
        let plan = self.memory.get(Service::work_words(self.model)..)?;
        as_bytes(plan).get(..len.filter(|_| self.service.is_agreed())?)
    }

    /// The [agreed bytes](Self::agreed_bytes) as a plan, if they are for the model's own mission.
    pub fn agreed_plan(&self) -> Option<Plan<'_>> {
        let is_own = self.mission().is_default_mission();
        let bytes = self.agreed_bytes().filter(|_| is_own)?;
        Some(Plan::written(self.model, bytes.as_chunks().0))
    }

    /// The frames so far.
    pub fn traffic(&self) -> Traffic {
        self.outbox.traffic
    }

    /// Checks a frame in an empty `copy`.
    fn admit<'f>(&mut self, bytes: &[u8], copy: &'f mut Frame) -> Result<Call<'f>, Dropped> {
        let (arrival, whose) = (Arrival::parse(bytes)?, (self.model, self.player));
        if arrival.route.sender != Sender::Mediator {
            return Err(Dropped::Misrouted);
        }
        match &arrival.open(self.seal, copy) {
            Ok(frame) => self.service.admit(frame, whose, self.outbox.next),
            // On a shared channel these are the other vehicle's frames, and no sign of trouble.
            Err(_) if arrival.route.player != self.player => Err(Dropped::Misrouted),
            Err(cause) => Err(*cause),
        }
    }

    /// Serves the call, if it tells the mission or comes after that was declined.
    fn about_mission(&mut self, call: &Call<'_>) -> Option<Noted> {
        match call.request {
            _ if !call.is_fresh() => None,
            Request::Hello(_) => None,
            Request::End(ending) if ending != Ending::Agreed => None,
            _ if self.is_declined => Some((Receipt::Declined, None)),
            Request::Mission { piece, is_named } => {
                let (receipt, event) = self.briefing.add(&piece, is_named, self.model);
                if event.is_some() {
                    self.service.forget_plan();
                }
                Some((receipt, event))
            }
            _ if self.insists_on_mission && self.mission().is_default_mission() => {
                Some((Receipt::Declined, None))
            }
            _ => None,
        }
    }
}
