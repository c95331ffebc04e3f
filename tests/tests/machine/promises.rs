//! The promises of docs/vehicle.md as properties, and the hard cases that the search must reach.

use crate::bound::Bound;
use crate::vehicle::duty::{Duty, Failure};
use nashveil_core::plan::Progress;
use nashveil_core::{Player, State};
use stateright::{Model, Property};

use crate::vehicle::job::play::Part;
use crate::vehicle::job::state::{Ended, Stage};
use crate::vehicle::job::terms::{
    Closing, End, Mission, NOWHERE, Number, Phase, Status, Underway, Vote,
};
use crate::vehicle::job::{Deed, Event, Need};
use crate::world::{Action, Robot, Told, World};
use crate::yard::{OVEN, Spot, WARD};

impl Model for Bound {
    type State = World;
    type Action = Action;

    fn init_states(&self) -> Vec<World> {
        let mediators = [[true, true], [true, false], [false, true]];
        let mediators = mediators.into_iter().skip(usize::from(self.robots == 3));
        mediators.map(|it| World::new(self, it)).collect()
    }

    fn actions(&self, world: &World, actions: &mut Vec<Action>) {
        world.actions(self, actions);
    }

    fn next_state(&self, world: &World, action: Action) -> Option<World> {
        let mut next = world.clone();
        next.act(self, action).map(|()| next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let mut all: Vec<Property<Self>> = vec![
            Property::always("custody", |_, world| custody(world)),
            Property::always("place", |_, world| place(world)),
            Property::always("outcome", |_, world| outcome(world)),
            Property::always("consent", |_, world| consent(world)),
            Property::always("one taker", |_, world| one_taker(world)),
            Property::always("exit", exit),
            Property::always("progress", progress),
        ];
        if self.forges {
            all.push(Property::always("a faulty partner", withstands));
        }
        match self.flaw {
            Some((_, promise)) => all.retain(|it| it.name == promise),
            None => all.extend(hard_cases(self)),
        }
        all
    }
}

fn hard_cases(bound: &Bound) -> Vec<Property<Bound>> {
    fn any(world: &World, is_case: impl Fn(&Robot, &Stage) -> bool) -> bool {
        world
            .robots
            .iter()
            .any(|it| is_case(it, &it.job.state().stage))
    }
    fn fails(world: &World, failure: Failure) -> bool {
        any(world, |robot, _| robot.duty() == Duty::Failed(failure))
    }
    let mut cases = Vec::new();
    let mut add = |applies: bool, name, is_reached: fn(&Bound, &World) -> bool| {
        cases.extend(applies.then(|| Property::sometimes(name, is_reached)));
    };
    let (has_mishaps, is_honest) = (bound.mishaps > 0, bound.mishaps > 0 && !bound.forges);
    add(true, "a delivery that both know of", |_, world| {
        let knows = |it: &&Robot| matches!(it.duty(), Duty::Finished(_));
        world.robots.iter().filter(knows).count() == 2
    });
    add(
        bound.proposals > 1,
        "a proposal that is passed over",
        |_, world| fails(world, Failure::Superseded),
    );
    add(has_mishaps, "a holder that drives on alone", |_, world| {
        any(world, |_, stage| {
            stage
                .play()
                .is_some_and(|it| it.part.hold().alone.is_some())
        })
    });
    add(has_mishaps, "a break in a handover", |_, world| {
        fails(world, Failure::Custody)
    });
    add(
        is_honest,
        "a giver that let go before it heard of a blocked taker",
        |_, world| {
            let reconsiders = any(world, |_, stage| {
                stage
                    .play()
                    .is_some_and(|it| matches!(it.part, Part::Reconsidering(_)))
            });
            reconsiders && world.parcel.lies_for.is_some()
        },
    );
    add(
        is_honest,
        "a way back to the landmark that was left",
        |_, world| {
            any(world, |_, stage| {
                stage.play().is_some_and(|it| it.part.hold().is_adrift)
            })
        },
    );
    add(
        is_honest,
        "a new plan for a parcel that has passed the oven",
        |_, world| {
            any(world, |robot, stage| {
                let start = Spot::of(robot.job.state().mission.start);
                stage.play().is_some() && start.is_some_and(|it| it.is_hot)
            })
        },
    );
    add(is_honest, "a new map in mid-job", |_, world| {
        fails(world, Failure::Mismatch)
    });
    add(
        bound.mishaps > 1 || bound.forges,
        "a punishment",
        |_, world| {
            any(world, |robot, stage| {
                stage.play().is_some() && robot.job.whereabouts().deviator.is_some()
            })
        },
    );
    add(
        is_honest && bound.robots == 3,
        "a spare that finishes a dead robot's job",
        |_, world| {
            let died_at_gate = world.robots[1].is_dead
                && world.robots[1]
                    .job
                    .part()
                    .is_some_and(|it| it.offer().is_some());
            died_at_gate && world.parcel.is_delivered && world.parcel.carrier == 2
        },
    );
    cases
}

fn ended(robot: &Robot) -> Option<&Ended> {
    match &robot.job.state().stage {
        Stage::Over(ended) => Some(ended),
        _ => None,
    }
}

/// The result that the firmware is being shown, of a job in which the parcel may have moved.
fn unread(robot: &Robot) -> Option<&Ended> {
    ended(robot).filter(|it| !it.is_read && it.result.had_plan && !robot.is_dead)
}

fn custody(world: &World) -> bool {
    let parcel = &world.parcel;
    let view = |robot: &Robot| {
        let number = ended(robot).map_or(robot.job.state().number, |it| it.result.closing.number);
        (number, robot.job.whereabouts().holder)
    };
    let (number, holder) = view(&world.robots[0]);
    let both_hold = holder == Player::First
        && world.robots[1..]
            .iter()
            .any(|it| view(it) == (number, Player::Second));

    let is_true = |(own, robot): (usize, &Robot)| {
        let (number, holder) = view(robot);
        // The parcel passes only from the first owner to the second, so an older job left it with the first.
        let is_before = parcel.let_go_in.is_some_and(|it| it.is_after(number));
        let true_holder = if is_before {
            Player::First
        } else {
            parcel.spot.holder
        };
        match robot.duty() {
            _ if robot.is_dead => true,
            Duty::GoTo { .. } | Duty::End => world.has_parcel(own),
            Duty::HandOver { .. } => world.has_parcel(own) || parcel.let_go_in == Some(number),
            Duty::Failed(Failure::Custody) => true,
            _ => unread(robot).is_none() || holder == true_holder,
        }
    };
    world.is_deceived || !both_hold && world.robots.iter().enumerate().all(is_true)
}

fn place(world: &World) -> bool {
    let parcel = &world.parcel;
    let is_there = |(own, robot): (usize, &Robot)| {
        let place = Spot::of(robot.job.whereabouts().node).map(|it| it.place);
        let is_right = place == Some(parcel.spot.place);
        match robot.duty() {
            _ if !world.has_parcel(own) || robot.is_dead => true,
            Duty::HandOver { landmark } => landmark == parcel.spot.place && !parcel.is_on_road,
            Duty::End => is_right && !parcel.is_on_road,
            Duty::Failed(Failure::Custody) => true,
            _ if robot.job.state().follows.is_some() => is_right,
            _ => unread(robot).is_none() || robot.has_new_map || is_right,
        }
    };
    world.is_deceived || world.robots.iter().enumerate().all(is_there)
}

fn outcome(world: &World) -> bool {
    let is_true = |robot: &Robot| match robot.duty() {
        Duty::Finished(outcome) => {
            world.parcel.is_delivered && outcome == world.parcel.spot.outcome()
        }
        _ => true,
    };
    world.is_deceived || world.robots.iter().all(is_true)
}

fn consent(world: &World) -> bool {
    world.robots.iter().all(|robot| {
        let state = robot.job.state();
        state
            .stage
            .plan()
            .is_none_or(|plan| robot.consents >> (plan.checksum & 0xff) & 1 == 1)
    })
}

fn one_taker(world: &World) -> bool {
    let plays = |it: &Robot| it.job.state().stage.play().map(|_| it.job.state().number);
    let [_, one, other] = &world.robots[..] else {
        return true;
    };
    plays(one).is_none() || plays(one) != plays(other)
}

fn leave(bound: &Bound, world: &mut World, own: usize) -> bool {
    for _ in 0..2 {
        world.report(bound, own, Deed::Abandon);
    }
    world.robots[own].duty() == Duty::Idle
}

fn exit(bound: &Bound, world: &World) -> bool {
    let mut world = world.clone();
    (0..bound.robots).all(|own| leave(bound, &mut world, own))
}

/// From here on nothing goes wrong. A robot speaks only when its radio is sure to, and is answered. Says
/// whether all come to rest.
fn settle(bound: &Bound, world: &mut World) -> bool {
    let living: Vec<usize> = (0..bound.robots)
        .filter(|&it| !world.robots[it].is_dead)
        .collect();
    for _ in 0..40 {
        let before = world.robots.clone();
        for (from, to) in bound.links() {
            let is_due = match world.robots[from].job.need() {
                Need::Farewell => false,
                Need::Hearing => !world.link(from, to).is_told,
                Need::News | Need::Taker | Need::LastCalls => true,
            };
            if is_due && world.speaks_to(bound, from, to) && living.contains(&from) {
                for (from, to) in [(from, to), (to, from)] {
                    world.act(bound, Action::Tell(from, to));
                }
            }
        }
        let parcel = world.parcel;
        for &own in &living {
            world.act(bound, Action::Work(own));
            world.act(bound, Action::Mediate(own));
        }
        if living
            .iter()
            .all(|&own| world.robots[own].duty() == Duty::Idle)
        {
            return true;
        }
        if world.robots == before && world.parcel == parcel {
            for &own in &living {
                // Only a search for a taker, and the wait for a proposal, may need the tries to run out.
                let robot = &world.robots[own];
                let is_alone = robot.partner().is_some_and(|it| world.robots[it].is_dead);
                if is_alone || world.is_deceived {
                    leave(bound, world, own);
                } else if robot.partner().is_none() || ended(robot).is_some() {
                    world.handle(bound, own, Event::Silence);
                }
            }
        }
    }
    false
}

/// Any state can lose what is in the air, so those without are enough.
fn progress(bound: &Bound, world: &World) -> bool {
    if !world.is_quiet() {
        return true;
    }
    let mut world = world.clone();
    if !settle(bound, &mut world) {
        return false;
    }
    let results: Vec<_> = world.robots.iter().map(|it| it.result).collect();
    let is_finished = |duty: Duty| matches!(duty, Duty::Finished(_));
    let finished = results
        .iter()
        .flatten()
        .filter(|it| is_finished(it.duty))
        .count();
    let agrees = |other: &Told| {
        results[0].is_none_or(
            |own| match is_finished(own.duty) || is_finished(other.duty) {
                _ if own.number != other.number => true,
                true => own == *other,
                false => own.holder == other.holder || own.duty == Duty::Failed(Failure::Custody),
            },
        )
    };
    world.is_disturbed || finished != 1 && results[1..].iter().flatten().all(agrees)
}

const NUMBERS: usize = 4;
const PHASES: usize = 7;
const CLOSINGS: usize = 5;
pub const FORGERIES: usize = NUMBERS * PHASES * CLOSINGS;

/// One of the statuses that a holder of the key might make up for this robot.
pub fn forge(robot: &Robot, index: usize) -> Status {
    let (state, now) = (robot.job.state(), robot.job.whereabouts());
    let partner = Player::BOTH[1 - robot.partner().map_or(1, |it| 1 - it)];
    let own = state.number;
    let numbers = [
        own,
        own.next(partner),
        Number(own.0.wrapping_add(0x7fff_fffc)),
        Number(u32::MAX),
    ];
    let theirs = Spot {
        holder: partner,
        ..Spot::START.moved_to(OVEN)
    }
    .node();
    let mut mission = Mission {
        start: theirs,
        ..state.mission.clone()
    };
    mission.closed.push(WARD).ok();
    let play = state.stage.play();
    let underway = |steps: u32, vote| {
        Phase::Underway(Underway {
            checksum: state.stage.plan().map_or(0, |it| it.checksum),
            step: play.map_or(0, |it| it.step).saturating_add(steps),
            progress: Progress([theirs.0, 0, 0, now.deviator.map_or(0, |it| it as u32 + 1)]),
            offer: Some(State(2 * OVEN + partner.other() as u32)),
            vote,
        })
    };
    let phases: [Phase; PHASES] = [
        underway(1, Vote::Open),
        underway(0, Vote::Confirmed),
        underway(0, Vote::Blocked),
        Phase::Free,
        Phase::Foreign,
        Phase::Considering,
        Phase::Willing(mission),
    ];
    let closing = |end, node| {
        Some(Closing {
            number: own,
            end,
            node,
            has_deviator: false,
        })
    };
    let closings: [Option<Closing>; CLOSINGS] = [
        None,
        closing(End::Finished, theirs),
        closing(End::GoesOn, theirs),
        closing(End::Left, now.node),
        closing(End::Failed(Failure::Lost), NOWHERE),
    ];
    Status {
        number: numbers[index % NUMBERS],
        phase: phases[index / NUMBERS % PHASES].clone(),
        closing: closings[index / NUMBERS / PHASES],
        can_mediate: true,
    }
}

/// The holder was not stopped, a flood causes few saves, and the next job is done.
fn withstands(bound: &Bound, world: &World) -> bool {
    if !world.is_quiet() {
        return !world.was_stopped;
    }
    let mut world = world.clone();
    let saves = |own: usize| {
        let mut world = world.clone();
        let mut flood = || {
            let status = forge(&world.robots[own], 0);
            world
                .deceive(bound, own, &status)
                .is_some_and(|it| it.store)
        };
        (0..24).filter(|_| flood()).count()
    };
    let is_sparing = saves(0).max(saves(1)) <= 17;

    let has_left = (0..2).all(|own| leave(bound, &mut world, own));
    for (from, to) in bound.links() {
        world.act(bound, Action::Tell(from, to));
    }
    world.parcel = World::new(bound, [true; 2]).parcel;
    world.is_deceived = false;
    let is_proposed = world.propose(bound, 0, Spot::START.node(), None).is_some();
    !world.was_stopped
        && is_sparing
        && has_left
        && is_proposed
        && settle(bound, &mut world)
        && world.parcel.is_delivered
}
