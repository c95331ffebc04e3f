//! What versions 2 and 3 add, and how each end behaves toward an older one.

use nashveil_core::link::*;
use nashveil_core::responder::Policy;
use nashveil_core::store::Forgetful;
use nashveil_core::*;
use nashveil_tests::{game::World, order::Order};

use super::KEYS;
use super::wire::{Framer, greeting};
use crate::bridge::{Settings, dirty, model_bytes, open};

const SEAL: Seal = Seal::keyed(&KEYS[0]);

fn leaked(words: usize) -> &'static mut [u32] {
    dirty(words).leak()
}

fn model_of(world: &World) -> &'static Model<'static> {
    Box::leak(Box::new(open(model_bytes(world).leak())))
}

/// The first player can end the game at any of three outcomes, and the second never moves.
fn fork() -> &'static Model<'static> {
    let moves = vec![vec![1, 2], vec![], vec![]];
    model_of(&World::last_letter(vec![0; 3], vec![0, 1, 2], moves, 3))
}

/// It prefers outcome 1 to 2 to 0. Veiled, it hides the order of its two favourites, which leaves no equilibrium.
fn responder(model: &'static Model, own: usize, stance: Stance) -> Responder<'static> {
    let settings = Settings {
        player: own,
        veiled: stance.is_veiled(),
        concedes: stance.concedes(),
        only_offers: stance.answers_only_offers(),
        ..Settings::hiding(Policy::Off, 1, 2)
    };
    let vehicle = settings.with(&Order::closure_of(model.outcome_count(), &[(1, 2), (2, 0)]));
    let memory = leaked(vehicle.memory_words(model));
    vehicle.start(model, None, memory).unwrap()
}

struct Far {
    responder: Responder<'static>,
    end: VehicleEnd<'static>,
    events: Vec<Event>,
    declines: bool,
}

impl Far {
    /// With room for so many closed states, or for the model's own mission alone.
    fn new(
        model: &'static Model,
        own: usize,
        stance: Stance,
        closed: Option<usize>,
        boot: u32,
    ) -> Far {
        let (responder, run) = (responder(model, own, stance), RunId::counted(2, boot, 0));
        let words = VehicleEnd::mission_words(model, Plan::max_bytes(model), closed.unwrap_or(0));
        let end = match closed {
            Some(closed) => VehicleEnd::for_missions(&responder, SEAL, run, closed, leaked(words)),
            None => VehicleEnd::new(&responder, SEAL, run, leaked(words)),
        };
        Far {
            responder,
            end: end.unwrap(),
            events: Vec::new(),
            declines: false,
        }
    }

    fn serve(&mut self, frame: &[u8]) -> Option<Vec<u8>> {
        let served = self
            .end
            .receive(frame, &mut self.responder, 0, &mut Forgetful)
            .unwrap();
        if self.declines && served.event == Some(Event::Mission) {
            self.end.decline();
        }
        self.events.extend(served.event);
        served.reply.map(|it| it.to_vec())
    }

    fn was_asked(&self) -> bool {
        self.events
            .iter()
            .any(|it| matches!(it, Event::Answered(_)))
    }
}

/// Runs a mediator to its end. `carry` takes a frame to a player, and gives the reply.
fn mediate(
    mission: &'static Model,
    local: Option<Responder>,
    run: RunId,
    carry: impl FnMut(usize, &[u8]) -> Option<Vec<u8>>,
) -> MediatorEnd<'static> {
    let memory = leaked(Mediator::memory_words(mission));
    drive(
        Mediator::new(mission, &Default::default(), memory).unwrap(),
        local,
        run,
        carry,
    )
}

fn drive(
    mediator: Mediator<'static>,
    mut local: Option<Responder>,
    run: RunId,
    mut carry: impl FnMut(usize, &[u8]) -> Option<Vec<u8>>,
) -> MediatorEnd<'static> {
    let mission = mediator.model();
    let peers = Player::BOTH.map(
        |it| match local.as_ref().map(Responder::player) == Some(it) {
            true => Peer::Local,
            false => Peer::Remote(SEAL),
        },
    );
    let memory = leaked(MediatorEnd::memory_words(mission));
    let mut end = MediatorEnd::new(mediator, peers, Retries::default(), run, memory).unwrap();
    let (mut now, scratch) = (0, leaked(Plan::check_words(mission)));
    loop {
        match end.poll(now) {
            Action::Send(player, frame) => {
                _ = carry(player.index(), &frame).map(|it| end.receive(&it))
            }
            Action::Local(_) => {
                _ = end
                    .consult(local.as_mut().unwrap(), 0, scratch, &mut Forgetful)
                    .unwrap()
            }
            Action::Wait(milliseconds) => now += milliseconds,
            Action::Done => return end,
        }
    }
}

const RUN: RunId = RunId([1; 10]);

fn between(mission: &'static Model, far: &mut [Far; 2]) -> MediatorEnd<'static> {
    mediate(mission, None, RUN, |own, frame| far[own].serve(frame))
}

fn fault(end: &MediatorEnd) -> (usize, Fault) {
    let error = end.result().unwrap().unwrap_err();
    (error.player.index(), error.fault)
}

fn mission_of(model: &'static Model, start: u32, closed: &[u32]) -> &'static Model<'static> {
    let closed: Vec<State> = closed.iter().copied().map(State).collect();
    let memory = leaked(model.mission_words(closed.len()));
    Box::leak(Box::new(
        model.mission(Node(start), &closed, memory).unwrap(),
    ))
}

#[test]
fn withheld_and_concessions_reach_both_vehicles() {
    let model = fork();
    let pair = |stance| {
        [
            Far::new(model, 0, stance, None, 1),
            Far::new(model, 1, Stance::Open, None, 1),
        ]
    };
    let mut far = pair(Stance::Veiled);
    assert!(matches!(
        between(model, &mut far).result(),
        Some(Ok(Conclusion::Withheld))
    ));
    assert!(
        far.iter()
            .all(|it| it.events.last() == Some(&Event::Ended(Ending::Withheld)))
    );

    let mut far = pair(Stance::Conceding);
    let end = between(model, &mut far);
    assert!(
        matches!(end.result(), Some(Ok(Conclusion::Agreed(plan))) if plan.conceded(Player::First))
    );
    assert!(far[0].events.contains(&Event::Conceded) && far[1].events.contains(&Event::Accepted));
    assert!(far[1].end.agreed_plan().unwrap().conceded(Player::First));

    // The same, with the conceding vehicle on the mediator's own device.
    let local = Some(responder(model, 0, Stance::Conceding));
    let run = RunId([3; 10]);
    let again = mediate(model, local, run, |own, frame| far[own].serve(frame));
    assert!(
        matches!(again.result(), Some(Ok(Conclusion::Agreed(plan))) if plan.conceded(Player::First))
    );
}

/// Runs a mediator against a second vehicle of version 1 that is indifferent. Gives the requests to it.
fn with_released_vehicle(
    mission: &'static Model,
    stance: Stance,
) -> (MediatorEnd<'static>, Vec<Vec<u8>>) {
    let (mut framer, mut requests) = (Framer::new(0xbb, 2), Vec::new());
    let end = mediate(
        mission,
        Some(responder(fork(), 0, stance)),
        RUN,
        |_, frame| {
            requests.push(framer.read(frame));
            Some(framer.frame(&match requests.last().unwrap()[..] {
                [1, ..] => greeting(2, 1, mission.fingerprint()),
                [3, 0, ..] => vec![4, 0, 0b111],
                [3, 1, ..] => vec![4, 0, 0],
                [5, ..] => vec![6, 1, 0, 0, 0, 0],
                [7, 0..=3] => vec![6, 4, 0, 0, 0, 0],
                ref other => panic!("version 1 has no {other:?}"),
            }))
        },
    );
    (end, requests)
}

#[test]
fn a_released_vehicle_gets_no_concession_no_mission_and_no_false_proof() {
    let (end, _) = with_released_vehicle(fork(), Stance::Open);
    assert!(matches!(end.result(), Some(Ok(Conclusion::Agreed(plan))) if plan.bytes()[4] == 1));
    for stance in [Stance::Veiled, Stance::Conceding] {
        let (end, requests) = with_released_vehicle(fork(), stance);
        assert!(matches!(end.result(), Some(Ok(Conclusion::Withheld))));
        assert_eq!(requests.last().unwrap(), &[7, Ending::Stopped as u8]);
    }
    let (end, requests) = with_released_vehicle(mission_of(fork(), 0, &[2]), Stance::Open);
    assert_eq!(fault(&end), (1, Fault::Mismatch(Mismatch::Mission)));
    assert_eq!(requests[1..], [[7, Ending::Abandoned as u8]]);
}

#[test]
fn a_released_mediator_is_served_as_before_unless_the_vehicle_is_veiled() {
    let (model, key) = (fork(), fork().fingerprint());
    let too_old = Event::Mismatch(Mismatch::Version {
        oldest: 1,
        newest: 1,
    });
    for (stance, welcome, events) in [
        (Stance::Open, greeting(2, 1, key), vec![]),
        (
            Stance::Veiled,
            [greeting(2, 2, key), vec![2]].concat(),
            vec![too_old],
        ),
    ] {
        let (mut far, mut mediator) = (Far::new(model, 0, stance, None, 1), Framer::new(0xb8, 1));
        let reply = far.serve(&mediator.frame(&greeting(1, 1, key))).unwrap();
        assert_eq!((mediator.read(&reply), far.events), (welcome, events));
    }
}

#[test]
fn a_mission_is_told_again_to_a_vehicle_that_restarts_at_any_frame() {
    let model = model_of(&World::grid(5, 5));
    // So many are closed that the mission takes two pieces.
    let mission = mission_of(model, 13, &(25..50).collect::<Vec<_>>());
    let start = |own, boot| Far::new(model, own, Stance::Open, Some(25), boot);
    for restart in 0.. {
        let (mut far, mut frames) = ([start(0, 1), start(1, 1)], 0);
        let end = mediate(mission, None, RUN, |own, frame| {
            if frames == restart {
                far[own].end = start(own, 2).end;
            }
            frames += 1;
            far[own].serve(frame)
        });
        let Some(Ok(Conclusion::Agreed(plan))) = end.result() else {
            panic!("{:?}", end.result())
        };
        for it in &far {
            let told = it.end.mission();
            assert!(told.start() == Node(13) && told.closed().eq(mission.closed()));
            assert_eq!(
                (it.end.agreed_bytes(), it.end.agreed_plan().is_none()),
                (Some(plan.bytes()), true)
            );
        }
        if restart >= frames {
            break;
        }
    }
}

#[test]
fn a_mission_that_is_declined_or_too_large_costs_no_answer() {
    let (model, mission) = (fork(), mission_of(fork(), 0, &[2]));
    for (room, declines, expected) in [
        (Some(1), true, Fault::Declined),
        (None, false, Fault::Declined),
        (Some(0), false, Fault::PlanTooLarge),
    ] {
        let mut far = [
            Far::new(model, 0, Stance::Open, Some(1), 1),
            Far::new(model, 1, Stance::Open, room, 1),
        ];
        far[1].declines = declines;
        assert_eq!(fault(&between(mission, &mut far)), (1, expected));
        assert!(!far.iter().any(Far::was_asked));
        assert_eq!(
            far[0].events,
            [Event::Mission, Event::Ended(Ending::Abandoned)]
        );
    }
    let mut far = [0, 1].map(|own| Far::new(model, own, Stance::Open, Some(1), 1));
    far[0].end.decline_default_mission();
    assert_eq!(fault(&between(model, &mut far)), (0, Fault::Declined));
    assert!(!far[0].was_asked());
}

#[test]
fn a_plan_is_checked_against_the_mission_that_was_told_first() {
    let model = fork();
    let mut buffer = [0; 64];
    let plan = Plan::write(model, &[Node(0), Node(1)], [&[], &[]], &mut buffer)
        .unwrap()
        .bytes();
    let piece = |kind: u8, data: &[u8]| [&[kind, data.len() as u8][..], &[0; 7], data].concat();
    let [own, other] = [&[0, 0, 0, 0][..], &[0, 0, 0, 0, 2, 0, 0, 0]].map(|it| piece(8, it));
    for (missions, verdict) in [
        ([&own, &other], Event::Accepted),
        ([&other, &own], Event::Refused),
    ] {
        let (mut far, mut mediator) = (
            Far::new(model, 0, Stance::Open, Some(1), 1),
            Framer::new(0xb8, 1),
        );
        let ask = vec![3, 1, 1, 0, 0, 0, 0, 0];
        for message in [
            &greeting(1, 2, model.fingerprint()),
            missions[0],
            missions[1],
            &ask,
            &piece(5, plan),
        ] {
            let reply = far.serve(&mediator.frame(message)).unwrap();
            mediator.read(&reply);
        }
        assert_eq!(far.events.last(), Some(&verdict));
    }
}

#[test]
fn a_vehicle_that_comes_back_veiled_is_not_taken_for_the_same() {
    let model = fork();
    let mut far = [0, 1].map(|own| Far::new(model, own, Stance::Open, None, 1));
    let end = mediate(model, None, RUN, |own, frame| {
        if far[0].was_asked() {
            far[0] = Far::new(model, 0, Stance::Veiled, None, 2);
        }
        far[own].serve(frame)
    });
    assert_eq!(fault(&end), (0, Fault::Changed));
}

#[test]
fn on_a_shared_bus_one_vehicle_answers_at_a_time_and_a_swap_is_still_named() {
    let model = fork();
    let mut far = [0, 1].map(|own| Far::new(model, own, Stance::Open, None, 1));
    for run in 1..4 {
        let end = mediate(model, None, RunId([run; 10]), |_, frame| {
            let replies: Vec<_> = far.iter_mut().filter_map(|it| it.serve(frame)).collect();
            assert_eq!(replies.len(), 1, "two replies collide");
            replies.into_iter().next()
        });
        assert!(matches!(end.result(), Some(Ok(Conclusion::Agreed(_)))));
    }
    let swapped = mediate(model, None, RunId([9; 10]), |own, frame| {
        far[1 - own].serve(frame)
    });
    assert_eq!(fault(&swapped), (0, Fault::Mismatch(Mismatch::Player)));
}

#[test]
fn nothing_is_sent_under_a_key_with_a_run_of_zeros() {
    let model = fork();
    let end = mediate(model, None, RunId::default(), |_, _| {
        panic!("a frame was sent")
    });
    assert_eq!(fault(&end), (0, Fault::ZeroRun));
    let mut responder = responder(model, 0, Stance::Open);
    let mut end = VehicleEnd::new(&responder, SEAL, RunId::counted(0, 0, 0), leaked(64)).unwrap();
    let hello = Framer::new(0xb8, 1).frame(&greeting(1, 1, model.fingerprint()));
    assert_eq!(
        end.receive(&hello, &mut responder, 0, &mut Forgetful),
        Err(ServeError::ZeroRun)
    );
}

fn naming(model: &'static Model, named: u16) -> &'static Model<'static> {
    let mission = model.mission_to(model.start(), &[], &[Outcome(named)], leaked(1));
    Box::leak(Box::new(mission.unwrap()))
}

/// A request with one piece of these words.
fn in_one_piece(kind: u8, words: &[u32]) -> Vec<u8> {
    let words = [4 * words.len() as u32, 0]
        .into_iter()
        .chain(words.iter().copied());
    [kind]
        .into_iter()
        .chain(words.flat_map(u32::to_le_bytes))
        .collect()
}

/// Greets a vehicle as a mediator of this version, and gives its replies to that and to the messages.
fn replies(far: &mut Far, version: u8, messages: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let (mut mediator, hello) = (
        Framer::new(0xb8, 1),
        greeting(1, version, far.end.mission().fingerprint()),
    );
    let exchange = |message: &Vec<u8>| {
        let reply = far.serve(&mediator.frame(message)).unwrap();
        mediator.read(&reply)
    };
    [hello].iter().chain(messages).map(exchange).collect()
}

const REFUSED: [u8; 6] = [6, 2, 0, 0, 0, 0];
const DECLINED: [u8; 6] = [6, 5, 0, 0, 0, 0];

#[test]
fn a_vehicle_that_answers_only_offers_tells_a_released_mediator_so_and_refuses_every_question() {
    let questions = Vec::from_iter((0..4).map(|ask| vec![3, ask, 0, 0, 0, 0, 0, 0]));
    for version in [1, 2, 3] {
        let mut far = Far::new(fork(), 0, Stance::Offers, None, 1);
        let replies = replies(&mut far, version, &questions);
        assert_eq!(
            replies[0],
            [greeting(2, 3, fork().fingerprint()), vec![4]].concat()
        );
        assert_eq!(replies[1..], [DECLINED; 4]);
        let (oldest, newest) = (version.into(), version.into());
        let too_old =
            (version < 3).then_some(Event::Mismatch(Mismatch::Version { oldest, newest }));
        assert_eq!(far.events, Vec::from_iter(too_old));
    }
}

#[test]
fn an_offer_gets_a_verdict_only_if_it_is_a_path_and_the_vehicle_is_veiled() {
    let offers = [
        &[0, 0][..],
        &[1, 0, 1],
        &[],
        &[0],
        &[0, 1],
        &[0, 0, 9],
        &[4, 0],
    ]
    .map(|it| in_one_piece(10, it));
    let mut far = Far::new(fork(), 0, Stance::OffersConceding, None, 1);
    let heard = replies(&mut far, 3, &offers);
    assert_eq!(heard[1..3], [[11, 1, 0, 0, 0, 0], [11, 0, 0, 0, 0, 0]]);
    assert_eq!(heard[3..], [REFUSED; 5]);
    let judged = [(0, Some(Node(0))), (1, None)].map(|(it, objection)| Event::Judged {
        outcome: Outcome(it),
        objection,
    });
    assert_eq!(far.events[..2], judged);
    let mut open = Far::new(fork(), 0, Stance::Open, None, 1);
    assert_eq!(replies(&mut open, 3, &offers[..1])[1], DECLINED);
}

/// The offer is joined in the plan's memory.
#[test]
fn a_plan_is_not_agreed_once_an_offer_has_come_after_it() {
    let mut buffer = [0; 64];
    let plan = Plan::write_conceded(
        fork(),
        &[Node(0), Node(1)],
        [&[], &[]],
        &[Player::First],
        &mut buffer,
    );
    let words = Vec::from_iter(
        plan.unwrap()
            .bytes()
            .as_chunks()
            .0
            .iter()
            .map(|&it| u32::from_le_bytes(it)),
    );
    let mut far = Far::new(fork(), 0, Stance::OffersConceding, None, 1);
    let heard = replies(
        &mut far,
        3,
        &[
            in_one_piece(5, &words),
            in_one_piece(10, &[0, 0]),
            vec![7, 0],
        ],
    );
    assert_eq!(
        [&heard[1], &heard[3]],
        [&[6, 1, 0, 0, 0, 0], &[6, 0, 0, 0, 0, 0]]
    );
    assert_eq!(far.end.agreed_bytes(), None);
}

/// Runs a mediator against a second vehicle that welcomes it with this version and stance. That vehicle is
/// indifferent, and gives `verdict` to each offer. Gives the kinds of the requests too.
fn with_scripted_vehicle(
    mediator: Mediator<'static>,
    [version, stance]: [u8; 2],
    verdict: &[u8],
) -> (MediatorEnd<'static>, Vec<u8>) {
    let (mut framer, mut kinds) = (Framer::new(0xbb, 2), Vec::new());
    let local = responder(fork(), 0, Stance::OffersConceding);
    let end = drive(mediator, Some(local), RUN, |_, frame| {
        let request = framer.read(frame);
        kinds.push(request[0]);
        Some(framer.frame(&match request[..] {
            [1, ..] => [greeting(2, version, fork().fingerprint()), vec![stance]].concat(),
            [3, 0, ..] => vec![4, 0, 0b111],
            [5, ..] => vec![6, 1, 0, 0, 0, 0],
            [7, _] => vec![6, 4, 0, 0, 0, 0],
            [10, ..] if version == 3 => verdict.to_vec(),
            ref other => panic!("version {version} has no {other:?}"),
        }))
    });
    (end, kinds)
}

fn mediator_for(
    mission: &'static Model,
    choose: mediator::Choose,
    only_offers: bool,
) -> Mediator<'static> {
    let mut config = mediator::Config::default();
    config.choose = choose;
    let start = if only_offers {
        Mediator::by_offers
    } else {
        Mediator::new
    };
    start(mission, &config, leaked(Mediator::memory_words(mission))).unwrap()
}

#[test]
fn a_vehicle_of_version_2_is_asked_questions_and_else_refused_with_the_cause() {
    use mediator::Choose::{Auto, Best};
    let (end, _) = with_scripted_vehicle(mediator_for(fork(), Auto, false), [2, 2], &[]);
    assert!(
        matches!(end.result(), Some(Ok(Conclusion::Agreed(plan))) if plan.conceded(Player::First))
    );
    for (mediator, welcome, expected) in [
        (
            mediator_for(naming(fork(), 1), Auto, false),
            [2, 2],
            Mismatch::Named,
        ),
        (
            mediator_for(fork(), Auto, true),
            [2, 2],
            Mismatch::Questions,
        ),
        (
            mediator_for(fork(), Auto, true),
            [3, 0],
            Mismatch::Questions,
        ),
        (mediator_for(fork(), Best, false), [3, 4], Mismatch::Offers),
    ] {
        let (end, kinds) = with_scripted_vehicle(mediator, welcome, &[]);
        assert_eq!(
            (fault(&end), kinds),
            ((1, Fault::Mismatch(expected)), vec![1, 7])
        );
    }
}

#[test]
fn one_offer_and_the_plan_take_a_round_trip_each_and_a_wrong_verdict_is_named() {
    let mediator = || mediator_for(fork(), mediator::Choose::Auto, true);
    let (end, kinds) = with_scripted_vehicle(mediator(), [3, 2], &[11, 0, 0, 0, 0, 0]);
    assert!(matches!(end.result(), Some(Ok(Conclusion::Agreed(_)))));
    assert_eq!(kinds, [1, 10, 5, 7]);
    for verdict in [
        &[11, 1, 0, 0, 0, 0][..],
        &[11, 2, 0, 0, 0, 0],
        &[11, 0, 8, 0, 0, 0],
        &[11, 0, 0, 0, 0, 0, 1],
        &[11, 0, 4, 0, 0, 0, 0, 0, 0, 0],
        &[11, 0, 8, 0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0],
        &[11, 0, 0xf8, 0xff, 0xff, 0xff, 0],
        &[4, 0, 0b111],
        &[6, 1, 0, 0, 0, 0],
        &[6, 0, 1, 0, 0, 0],
    ] {
        let (end, _) = with_scripted_vehicle(mediator(), [3, 4], verdict);
        assert_eq!(fault(&end), (1, Fault::Impossible), "{verdict:?}");
    }
}

#[test]
fn named_outcomes_are_taken_only_by_an_end_that_was_made_for_them_and_only_if_they_make_sense() {
    let mut far = [0, 1].map(|own| Far::new(fork(), own, Stance::Open, Some(1), 1));
    assert_eq!(
        fault(&between(naming(fork(), 2), &mut far)),
        (0, Fault::Declined)
    );
    assert!(!far.iter().any(Far::was_asked));
    for (words, named) in [
        (&[0, 0b100][..], Some(0b100)),
        (&[0, 0], None),
        (&[0, 0b1000], None),
        (&[0], None),
    ] {
        let mut far = Far::new(fork(), 0, Stance::Open, None, 1);
        let memory = leaked(VehicleEnd::any_mission_words(fork(), 64, 0));
        far.end =
            VehicleEnd::for_any_mission(&far.responder, SEAL, RunId([2; 10]), 0, memory).unwrap();
        let reply = replies(&mut far, 3, &[in_one_piece(12, words)]).remove(1);
        assert_eq!(
            (
                reply != DECLINED,
                far.end.mission().named().map(|it| it.words()[0])
            ),
            (named.is_some(), named)
        );
    }
}
