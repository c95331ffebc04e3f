//! A vehicle's end of the link.

use super::frame::{Arrival, Dropped, Outbox, Sender, Stamp};
use super::join::{Join, Progress};
use super::message::{self, Greeting, PlanPiece, Receipt, Request, Response};
use super::session::{Freshness, Session};
use super::{Ending, Event, Frame, Mismatch, RunId, Seal, ServeError, Served, Traffic};
use crate::envelope::{as_bytes, as_words_mut};
use crate::ledger::Store;
use crate::memory::{Carver, total};
use crate::responder::AskError;
use crate::{Model, Plan, Player, Query, Responder, ShortMemory};

/// Where the plan in the buffer stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Open,
    Refused,
    Accepted,
    Agreed,
}

/// Serves one negotiation after another for a [`Responder`]. It sends only in reply.
///
/// The [module's page](super) shows a whole negotiation.
pub struct VehicleEnd<'a> {
    model: &'a Model<'a>,
    player: Player,
    seal: Seal<'a>,
    outbox: Outbox,
    session: Session,
    /// Holds an answer while its pieces are fetched, and is scratch while a plan is checked.
    work: &'a mut [u32],
    /// The query whose answer is in `work`, and whether that is a stop.
    held: Option<(Query, bool)>,
    plan: Join<'a>,
    verdict: Verdict,
    /// The last news, and the mediator's run that caused it.
    reported: Option<(RunId, Event)>,
}

/// An authentic request that gets a reply.
struct Call<'f> {
    request: Request<'f>,
    stamp: Stamp,
    called: Player,
    is_fresh: bool,
}

impl<'a> VehicleEnd<'a> {
    /// The words needed to take plans of up to `plan_bytes`. [`Plan::max_bytes`] is always enough.
    pub fn memory_words(model: &Model<'_>, plan_bytes: usize) -> usize {
        total(&[work_words(model), plan_bytes.div_ceil(4)])
    }

    /// Makes the end for `responder`'s player and model. All spare memory is room for the plan.
    pub fn new(
        responder: &Responder<'a>,
        seal: Seal<'a>,
        run: RunId,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let model = responder.model();
        let least = Self::memory_words(model, Plan::bytes_for(1, 0));
        ShortMemory::check(least, memory.len())?;
        let mut memory = Carver::checked_before(memory);
        let outbox = Outbox::new(run);
        Ok(VehicleEnd {
            model,
            player: responder.player(),
            seal,
            session: Session::new(outbox.next),
            outbox,
            work: memory.take(work_words(model)),
            held: None,
            plan: Join::new(as_words_mut(memory.rest()).as_flattened_mut()),
            verdict: Verdict::Open,
            reported: None,
        })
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
        let mut arrival = Arrival::parse(bytes);
        let call = match &mut arrival {
            Ok(arrival) => self.admit(arrival),
            Err(cause) => Err(*cause),
        };
        let fate = match &call {
            Ok(call) if call.is_fresh => Ok(()),
            Ok(_) => Err(Dropped::Stale),
            Err(cause) => Err(*cause),
        };
        self.outbox.traffic.count_received(bytes, fate);
        let Ok(call) = call else {
            return Ok(Served::default());
        };

        let welcome = Response::Welcome(Greeting::of(self.model));
        let mut sender = Sender::Vehicle;
        let (response, event) = match call.request {
            Request::Hello(_) if call.called != self.player => {
                sender = Sender::OtherVehicle;
                (welcome, Some(Event::Mismatch(Mismatch::Player)))
            }
            Request::Hello(hello) => (welcome, hello.mismatch(self.model).map(Event::Mismatch)),
            _ if !call.is_fresh => (welcome, None),
            Request::Ask(query, index) => self.answer(query, index, responder, random, store)?,
            Request::Propose(piece) => self.consider(&piece, responder, store)?,
            Request::End(ending) => self.end(ending),
        };
        let mut message = Frame::new();
        response.write(&mut message);
        let route = (sender, call.called);
        Ok(Served {
            reply: self.outbox.send(self.seal, route, &call.stamp, &message),
            event: event.filter(|&event| {
                let news = Some((call.stamp.run, event));
                core::mem::replace(&mut self.reported, news) != news
            }),
        })
    }

    /// The plan that both vehicles accepted, from [`Ending::Agreed`] until the next negotiation begins.
    /// Copy its bytes to keep it longer.
    pub fn agreed_plan(&self) -> Option<Plan<'_>> {
        (self.verdict == Verdict::Agreed)
            .then(|| Plan::written(self.model, self.plan.bytes().as_chunks().0))
    }

    /// The frames so far.
    pub fn traffic(&self) -> Traffic {
        self.outbox.traffic
    }

    fn admit<'f>(&mut self, arrival: &'f mut Arrival) -> Result<Call<'f>, Dropped> {
        let (stamp, called) = (arrival.stamp, arrival.route.player);
        if arrival.route.sender != Sender::Mediator {
            return Err(Dropped::Misrouted);
        }
        let opened = arrival.open(self.seal).and_then(|(quote, message)| {
            Ok((quote, Request::parse(message).ok_or(Dropped::Malformed)?))
        });
        let (request, is_fresh) = match opened {
            // A hello changes nothing here, so it need not be proved fresh.
            Ok((_, hello @ Request::Hello(_))) => (hello, true),
            // On a shared channel these are the other vehicle's frames, and no sign of trouble.
            _ if called != self.player => return Err(Dropped::Misrouted),
            Err(cause) => return Err(cause),
            Ok((_, Request::Ask(query, index))) if !self.has_piece(query, index) => {
                return Err(Dropped::Malformed);
            }
            Ok((quote, request)) => match self.session.admit(stamp, &quote, self.outbox.next) {
                Freshness::Repeated => return Err(Dropped::Stale),
                Freshness::Unproven => (request, false),
                Freshness::Continues => (request, true),
                Freshness::Opens => {
                    self.plan.clear();
                    (self.held, self.verdict, self.reported) = (None, Verdict::Open, None);
                    (request, true)
                }
            },
        };
        Ok(Call {
            request,
            stamp,
            called,
            is_fresh,
        })
    }

    fn has_piece(&self, query: Query, index: u32) -> bool {
        let pieces = message::answer_bits(self.model, query.ask).div_ceil(8 * message::PIECE);
        query.outcome.index() < self.model.outcome_count() && (index as usize) < pieces
    }

    fn answer(
        &mut self,
        query: Query,
        index: u32,
        responder: &mut Responder<'_>,
        random: u32,
        store: &mut dyn Store,
    ) -> Result<(Response<'_>, Option<Event>), AskError> {
        let len = message::answer_bits(self.model, query.ask);
        let words = self
            .work
            .get_mut(..crate::set::words_for(len))
            .unwrap_or_default();
        let stop = match self.held {
            Some((held, stop)) if held == query && index > 0 => stop,
            _ => {
                let set = message::set_of(responder.ask(query, random, store)?);
                self.model.watch.fill(words, 0);
                crate::memory::copy(words, set.unwrap_or_default());
                self.held = Some((query, set.is_none()));
                set.is_none()
            }
        };
        let whole = as_bytes(words).get(..len.div_ceil(8)).unwrap_or_default();
        let data = message::piece(whole, index);
        let event = if stop {
            Event::Stopped
        } else {
            Event::Answered
        };
        Ok((Response::Answer { stop, data }, Some(event(query))))
    }

    fn consider(
        &mut self,
        piece: &PlanPiece<'_>,
        responder: &mut Responder<'_>,
        store: &mut dyn Store,
    ) -> Result<(Response<'_>, Option<Event>), AskError> {
        if self.plan.starts_anew(piece) {
            self.verdict = Verdict::Open;
        }
        let (receipt, event) = match self.plan.add(piece) {
            Progress::Needs(index) => (Receipt::Needs(index), None),
            Progress::TooLarge => (Receipt::TooLarge, Some(Event::PlanTooLarge(piece.total))),
            Progress::Whole => match self.judge(responder, store)? {
                Verdict::Refused => (Receipt::Refused, Some(Event::Refused)),
                _ => (Receipt::Accepted, Some(Event::Accepted)),
            },
        };
        Ok((Response::Receipt(receipt), event))
    }

    fn judge(
        &mut self,
        responder: &mut Responder<'_>,
        store: &mut dyn Store,
    ) -> Result<Verdict, AskError> {
        if self.verdict == Verdict::Open {
            self.held = None;
            self.verdict = match Plan::open(self.model, self.plan.bytes()) {
                Ok(plan) if responder.accepts(&plan, self.work, store)? => Verdict::Accepted,
                _ => Verdict::Refused,
            };
        }
        Ok(self.verdict)
    }

    fn end(&mut self, ending: Ending) -> (Response<'_>, Option<Event>) {
        self.verdict = match (ending, self.verdict) {
            (Ending::Agreed, Verdict::Accepted | Verdict::Agreed) => Verdict::Agreed,
            // The plan went with a reboot, and must be sent and checked again.
            (Ending::Agreed, _) => return (Response::Receipt(Receipt::Needs(0)), None),
            _ => Verdict::Open,
        };
        let event = Event::Ended(ending);
        (Response::Receipt(Receipt::Ended), Some(event))
    }
}

fn work_words(model: &Model<'_>) -> usize {
    Plan::check_words(model).max(message::answer_words(model))
}
