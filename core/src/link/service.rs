//! Serving a mediator's requests. The state borrows nothing, so a vehicle can lend it any memory.

use super::frame::{Dropped, Opened, Outbox, Sender, Stamp};
use super::join::Join;
use super::message::{self, Greeting, Piece, Receipt, Request, Response, Verdict};
use super::session::{Freshness, Session};
use super::{Ending, Event, Frame, Mismatch, Seal};
use crate::envelope::as_bytes;
use crate::memory::Cells;
use crate::responder::AskError;
use crate::set::words_for;
use crate::store::Store;
use crate::{Model, Plan, Player, Query, Reply, Responder, memory};

/// The receipt to send, and the news for the vehicle's own user.
pub(super) type Noted = (Receipt, Option<Event>);

/// The same for any response, unless the responder failed.
type Serving<'d> = Result<(Response<'d>, Option<Event>), AskError>;

/// What has become of the plan in the buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PlanState {
    Open,
    Refused,
    Accepted,
    Conceded,
    Agreed,
}

pub(crate) struct Service {
    session: Session,
    /// Whether it has just let a hello for the other player pass.
    has_overheard: bool,
    /// The query whose answer is in the desk's `work`, and whether that is a stop.
    held: Option<(Query, bool)>,
    plan: Join,
    plan_state: PlanState,
}

/// What a request is served with. Its memory must stay as it is between requests.
pub(crate) struct Desk<'d, 'r> {
    pub mission: &'d Model<'d>,
    pub responder: &'d mut Responder<'r>,
    pub random: u32,
    pub store: &'d mut dyn Store,
    /// Holds an answer while its pieces are fetched, and is scratch while an offer or a plan is checked.
    pub work: &'d mut [u32],
    /// Where the pieces of a plan or of an offer are joined. So an offer displaces a plan.
    pub plan: &'d mut [u8],
}

/// An authentic request that gets a reply.
pub(crate) struct Call<'f> {
    pub request: Request<'f>,
    pub stamp: Stamp,
    pub freshness: Freshness,
    is_for_other: bool,
}

impl Service {
    pub fn work_words(model: &Model<'_>) -> usize {
        Plan::check_words(model).max(message::answer_words(model))
    }

    /// It acts only on requests that quote `first` or a later stamp.
    pub fn new(first: Stamp) -> Self {
        Service {
            session: Session::new(first),
            has_overheard: false,
            held: None,
            plan: Join::default(),
            plan_state: PlanState::Open,
        }
    }

    /// The length of the plan in the buffer, if this vehicle has accepted it.
    pub fn accepted_bytes(&self) -> Option<usize> {
        (!matches!(self.plan_state, PlanState::Open | PlanState::Refused))
            .then_some(self.plan.len())
    }

    pub fn is_agreed(&self) -> bool {
        self.plan_state == PlanState::Agreed
    }

    pub fn forget_plan(&mut self) {
        (self.plan, self.plan_state) = (Join::default(), PlanState::Open);
    }

    /// Checks a frame of a mediator's. `next` is the stamp of the reply to come.
    pub fn admit<'f>(
        &mut self,
        frame: &Opened<'f>,
        (model, player): (&Model<'_>, Player),
        next: Stamp,
    ) -> Result<Call<'f>, Dropped> {
        let (stamp, is_for_other) = (frame.stamp, frame.route.player != player);
        let (request, freshness) = match Request::parse(frame.message) {
            // A hello changes nothing here, so it need not be proved fresh.
            Some(hello @ Request::Hello(_)) => (hello, Freshness::Continues),
            _ if is_for_other => return Err(Dropped::Misrouted),
            None => return Err(Dropped::Malformed),
            Some(Request::Ask(query, index)) if !has_piece(model, query, index) => {
                return Err(Dropped::Malformed);
            }
            Some(request) => (request, self.session.admit(stamp, &frame.quote, next)),
        };
        // On a shared bus, an answer to the other vehicle's hello would collide with its own. So that is
        // left for every second hello in a row, which is enough to show that addresses are swapped.
        self.has_overheard = is_for_other && !self.has_overheard;
        match freshness {
            _ if self.has_overheard => return Err(Dropped::Misrouted),
            Freshness::Repeated => return Err(Dropped::Stale),
            Freshness::Opens => {
                self.held = None;
                self.forget_plan();
            }
            Freshness::Continues | Freshness::Unproven => {}
        }
        Ok(Call {
            request,
            stamp,
            freshness,
            is_for_other,
        })
    }

    /// Acts on a call. If the store fails there is no reply, and the mediator's next try is served anew.
    pub fn serve<'d>(&mut self, call: &Call<'_>, desk: &'d mut Desk<'_, '_>) -> Serving<'d> {
        let stance = desk.responder.stance();
        let own = Greeting::of_vehicle(desk.mission, stance);
        let (receipt, event) = match call.request {
            Request::Hello(hello) => {
                let mismatch = match call.is_for_other {
                    true => Some(Mismatch::Player),
                    false => own.mismatch(hello),
                };
                let welcome = Response::Welcome(own.answering(hello), stance);
                return Ok((welcome, mismatch.map(Event::Mismatch)));
            }
            _ if !call.is_fresh() => return Ok((Response::Welcome(own, stance), None)),
            Request::Ask(..) if stance.answers_only_offers() => (Receipt::Declined, None),
            Request::Offer(_) if !stance.is_veiled() => (Receipt::Declined, None),
            Request::Mission { .. } => (Receipt::Declined, None),
            Request::Ask(query, index) => return self.answer(query, index, desk),
            Request::Offer(piece) => return self.judge(&piece, desk),
            Request::Propose(piece) => self.consider(&piece, desk)?,
            Request::End(ending) => self.end(ending),
        };
        Ok((Response::Receipt(receipt), event))
    }

    fn answer<'d>(&mut self, query: Query, index: u32, desk: &'d mut Desk<'_, '_>) -> Serving<'d> {
        let model = desk.responder.model();
        let len = message::answer_bits(model, query.ask);
        let words = desk.work.part_mut(..words_for(len));
        let stop = match self.held {
            Some((held, stop)) if held == query && index > 0 => stop,
            _ => {
                let set = message::set_of(desk.responder.ask(query, desk.random, desk.store)?);
                model.watch.fill(words, 0);
                memory::copy(words, set.unwrap_or_default());
                self.held = Some((query, set.is_none()));
                set.is_none()
            }
        };
        let data = message::piece(as_bytes(words).part(..len.div_ceil(8)), index);
        let event = match stop {
            true => Event::Stopped(query),
            false => Event::Answered(query),
        };
        Ok((Response::Answer { stop, data }, Some(event)))
    }

    /// The offer is judged anew for each piece of the verdict, so that nothing needs to be held.
    fn judge<'d>(&mut self, piece: &Piece<'_>, desk: &'d mut Desk<'_, '_>) -> Serving<'d> {
        (self.plan_state, self.held) = (PlanState::Open, None);
        if let Err((receipt, event)) = self.join(piece, desk.plan) {
            return Ok((Response::Receipt(receipt), event));
        }
        let bytes = desk.plan.part(..self.plan.len());
        let last = bytes.len().saturating_sub(1) / message::PIECE;
        let (Some(offer), Some(index)) = (
            message::parse_offer(desk.mission, bytes),
            piece.index.checked_sub(last as u32),
        ) else {
            return Ok((Response::Receipt(Receipt::Refused), Some(Event::Refused)));
        };
        let (verdict, objection) = match desk.responder.judge(&offer, desk.work)? {
            Reply::Accepted(moves) => {
                let whole = as_bytes(moves.words());
                let (total, data) = (whole.len() as u32, message::piece(whole, index));
                (Verdict::Accepted { total, data }, None)
            }
            Reply::Objected(node) => (Verdict::Objected(node), Some(node)),
            _ => return Err(AskError::OnlyQuestions),
        };
        let outcome = offer.outcome();
        let event = Event::Judged { outcome, objection };
        Ok((Response::Verdict(verdict), Some(event)))
    }

    /// Adds a piece to `buffer`. Unless that makes a whole, it gives what to reply.
    fn join(&mut self, piece: &Piece<'_>, buffer: &mut [u8]) -> Result<(), Noted> {
        let news = |it| (it == Receipt::TooLarge).then_some(Event::PlanTooLarge(piece.total));
        self.plan.add(piece, buffer).map_err(|it| (it, news(it)))
    }

    fn consider(&mut self, piece: &Piece<'_>, desk: &mut Desk<'_, '_>) -> Result<Noted, AskError> {
        if self.plan.starts_anew(piece) {
            self.plan_state = PlanState::Open;
        }
        if let Err(reply) = self.join(piece, desk.plan) {
            return Ok(reply);
        }
        if self.plan_state == PlanState::Open {
            self.held = None;
            let bytes = desk.plan.part(..self.plan.len());
            self.plan_state = match Plan::open(desk.mission, bytes) {
                Ok(plan) if desk.responder.accepts(&plan, desk.work, desk.store)? => {
                    match plan.conceded(desk.responder.player()) {
                        true => PlanState::Conceded,
                        false => PlanState::Accepted,
                    }
                }
                _ => PlanState::Refused,
            };
        }
        Ok(match self.plan_state {
            PlanState::Open | PlanState::Refused => (Receipt::Refused, Some(Event::Refused)),
            PlanState::Conceded => (Receipt::Accepted, Some(Event::Conceded)),
            PlanState::Accepted | PlanState::Agreed => (Receipt::Accepted, Some(Event::Accepted)),
        })
    }

    fn end(&mut self, ending: Ending) -> Noted {
        self.plan_state = match ending {
            Ending::Agreed if self.accepted_bytes().is_some() => PlanState::Agreed,
            // The plan went with a reboot, and must be sent and checked again.
            Ending::Agreed => return (Receipt::Needs(0), None),
            _ => PlanState::Open,
        };
        (Receipt::Ended, Some(Event::Ended(ending)))
    }
}

impl Call<'_> {
    pub fn is_fresh(&self) -> bool {
        matches!(self.freshness, Freshness::Continues | Freshness::Opens)
    }

    /// What to count its frame as.
    pub fn fate(&self) -> Result<(), Dropped> {
        self.is_fresh().then_some(()).ok_or(Dropped::Stale)
    }

    /// Writes the frame with which `player` gives this response.
    pub fn reply(
        &self,
        response: Response<'_>,
        player: Player,
        seal: Seal<'_>,
        outbox: &mut Outbox,
        frame: &mut Frame,
    ) {
        let route = match self.is_for_other {
            true => (Sender::OtherVehicle, player.other()),
            false => (Sender::Vehicle, player),
        };
        outbox.start(seal, route, &self.stamp, frame);
        response.write(frame);
        outbox.finish(seal, frame);
    }
}

fn has_piece(model: &Model<'_>, query: Query, index: u32) -> bool {
    let pieces = message::answer_bits(model, query.ask).div_ceil(8 * message::PIECE);
    query.outcome.index() < model.outcome_count() && (index as usize) < pieces
}
