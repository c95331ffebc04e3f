//! stateright explores the job machine that ships, beside the truth.
//!
//! The machine's own source files are compiled into this test. That they compile here, with nothing but the
//! core's public names, shows that they hold no bytes, clock, flash or model.

mod bound;
mod freshness;
mod promises;
mod world;
mod yard;

use nashveil_core::{
    FormatError, Node, Outcome, Player, ShortMemory, State, link, plan, responder, store,
};
use stateright::{Checker, Model};

use bound::{Bound, Flaw};

#[path = "../../../core/src/vehicle"]
#[allow(dead_code, reason = "the codecs' helpers are not used here")]
mod vehicle {
    pub mod duty;
    pub mod job;
    pub mod tickets;
}

fn explore(bound: Bound) {
    let checker = bound.checker().spawn_bfs().join();
    println!("{bound:?}: {} states", checker.unique_state_count());
    for property in bound.properties() {
        let path = checker.discovery(property.name);
        match (property.expectation, path) {
            (stateright::Expectation::Always, Some(path)) => {
                let last = path.last_state().clone();
                panic!(
                    "{bound:?} breaks {}: {:?}\n{last:#?}",
                    property.name,
                    path.into_actions()
                );
            }
            (stateright::Expectation::Sometimes, None) => {
                panic!("{bound:?} never reaches {}", property.name)
            }
            _ => {}
        }
    }
}

#[test]
fn a_pair_keeps_its_promises() {
    explore(Bound::pair(2));
    explore(Bound::pair(1).delaying(1).with_rivals());
}

#[test]
fn a_pair_keeps_its_promises_beside_a_spare() {
    explore(Bound::with_spare(1));
}

#[test]
fn a_fleet_of_one_and_two_keeps_its_promises() {
    explore(Bound::fleet(1));
    explore(Bound::fleet(0).delaying(2).with_rivals());
}

#[test]
fn a_faulty_partner_can_only_fail_the_job_in_hand() {
    explore(Bound::forged(1));
}

#[test]
#[ignore = "make test-slow runs it"]
fn the_promises_hold_within_larger_bounds() {
    explore(Bound::pair(3));
    explore(Bound::pair(2).delaying(1));
    explore(Bound::fleet(2));
    explore(Bound::fleet(1).delaying(1));
}

#[test]
fn each_promise_fails_under_a_flaw() {
    for (promise, flaw, bound) in [
        ("custody", Flaw::PassingIsNotStored, Bound::pair(1)),
        ("place", Flaw::LegsTakeNoTime, Bound::pair(1)),
        ("outcome", Flaw::ResumingForgets, Bound::pair(1)),
        ("consent", Flaw::NobodyIsAsked, Bound::pair(1)),
        ("exit", Flaw::FollowersCannotLeave, Bound::pair(0)),
        ("progress", Flaw::ResultsAreNotTold, Bound::pair(0)),
        ("one taker", Flaw::RobotsLookAlike, Bound::fleet(0)),
        (
            "a faulty partner",
            Flaw::ClosingsStopTheHolder,
            Bound::forged(1),
        ),
    ] {
        let flawed = bound.with_flaw(flaw, promise);
        let checker = flawed.checker().spawn_bfs().join();
        assert!(
            checker.discovery(promise).is_some(),
            "{flaw:?} does not break {promise}"
        );
    }
}
