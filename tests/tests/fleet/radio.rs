//! What a job and an hour cost on the air. `--nocapture` prints the figures.

use nashveil_core::vehicle::Duty;

use crate::channel::Link;
use crate::robot::Robot;
use crate::sim::{Secrecy, Setup, Sim};
use crate::{HOUR, MINUTE};

const SITES: u64 = 60;
const JOBS_AT_A_SITE: usize = 10;

/// Of both vehicles together, from the proposal until they are silent again.
#[derive(Clone, Copy)]
struct Cost {
    outcomes: usize,
    frames: usize,
    bytes: usize,
    saves: usize,
    /// From the proposal until the plan begins.
    agreeing_ms: usize,
    /// From the proposal until both have read the result.
    total_ms: usize,
}

fn saves(sim: &Sim) -> usize {
    sim.robots.iter().map(|it| it.flash.borrow().saves).sum()
}

fn settled(seed: u64, setup: &Setup) -> Sim {
    let mut sim = Sim::new(seed, setup.clone());
    sim.run_for(HOUR);
    sim
}

fn propose(sim: &mut Sim, proposers: &[usize]) {
    for &own in proposers {
        sim.propose(own);
        sim.poll(own);
    }
}

/// Runs one job, or two that are proposed at once. It must finish, unless its mission has no equilibrium.
/// Gives the cost if it had one handover.
fn run_job(sim: &mut Sim, proposers: &[usize]) -> Option<Cost> {
    let (start, first) = (sim.now, sim.jobs.len());
    let (sent, saved) = (sim.channel.recording.len(), saves(sim));
    propose(sim, proposers);
    let is_agreed = |sim: &Sim| {
        let has_plan = |it: &Robot| it.vehicle.plan_bytes().is_some();
        sim.robots.iter().any(has_plan) || sim.is_idle()
    };
    sim.run_until(4 * HOUR, is_agreed);
    let agreed = sim.now;
    assert!(sim.run_until(4 * HOUR, Sim::is_idle), "the job never ends");
    let ended = sim.now;
    sim.run_for(HOUR);

    let refused = sim.tally.of("NoEquilibrium");
    sim.check_endings(first);
    if sim.tally.of("NoEquilibrium") > refused {
        return None;
    }
    let Some(job) = sim.jobs[first..].iter().find(|it| it.is_ended) else {
        let stories: Vec<_> = sim.jobs[first..].iter().map(|it| &it.story).collect();
        panic!("no job finishes: {stories:#?}");
    };
    let frames = &sim.channel.recording[sent..];
    (job.handovers == 1).then(|| Cost {
        outcomes: sim.site.world.outcome_count,
        frames: frames.len(),
        bytes: frames.iter().map(|it| it.bytes.len()).sum(),
        saves: saves(sim) - saved,
        agreeing_ms: (agreed - start) as usize,
        total_ms: (ended - start) as usize,
    })
}

/// Prints the means over random jobs with one handover, and gives their costs.
fn measure(name: &str, setup: &Setup, is_at_once: bool) -> Vec<Cost> {
    let mut costs = Vec::new();
    for seed in 0..SITES {
        let mut sim = settled(seed, setup);
        for job in 0..JOBS_AT_A_SITE {
            let proposers = [job % 2, 1 - job % 2];
            costs.extend(run_job(&mut sim, &proposers[..1 + usize::from(is_at_once)]));
        }
    }
    assert!(costs.len() > 10, "too few jobs have a handover");
    let mean =
        |of: fn(&Cost) -> usize| costs.iter().map(of).sum::<usize>() as f64 / costs.len() as f64;
    let most = costs.iter().map(|it| it.frames).max().unwrap();
    println!(
        "{name}, {:?}{}: {} jobs, {:.1} frames (at most {most}), {:.0} bytes, {:.1} saves, \
         agreed in {:.2} s, over in {:.0} s",
        setup.secrecy[0],
        if is_at_once { ", both propose" } else { "" },
        costs.len(),
        mean(|it| it.frames),
        mean(|it| it.bytes),
        mean(|it| it.saves),
        mean(|it| it.agreeing_ms) / 1000.0,
        mean(|it| it.total_ms) / 1000.0,
    );
    costs
}

fn over(link: Link, timeout_ms: u32, secrecy: Secrecy) -> Setup {
    let mut setup = Setup {
        link,
        secrecy: [secrecy; 2],
        ..Setup::default()
    };
    setup.retries.timeout_ms = timeout_ms;
    setup
}

fn usual_timeout() -> u32 {
    Setup::default().retries.timeout_ms
}

#[test]
fn without_loss_a_job_with_one_handover_takes_few_frames() {
    let [by_questions, by_offers] = [Secrecy::Veil, Secrecy::Offers]
        .map(|it| measure("no loss", &over(Link::PERFECT, usual_timeout(), it), false));
    assert!(
        by_questions
            .iter()
            .chain(&by_offers)
            .all(|it| it.frames <= 40)
    );
    // Each objection takes two frames, so with more outcomes a job by offers can take more.
    let over: Vec<_> = by_offers.iter().filter(|it| it.frames > 24).collect();
    println!("by offers, {} took more than 24", over.len());
    assert!(over.iter().all(|it| it.outcomes > 4) && 10 * over.len() < by_offers.len());
}

fn measure_all(name: &str, link: &Link, timeout_ms: u32) {
    for secrecy in [Secrecy::Veil, Secrecy::Offers] {
        for is_at_once in [false, true] {
            measure(name, &over(link.clone(), timeout_ms, secrecy), is_at_once);
        }
    }
}

#[test]
fn every_job_finishes_on_lora_with_the_default_settings() {
    measure_all("LoRa", &Link::lora(1.0), usual_timeout());
}

#[test]
fn every_job_finishes_on_lora_with_a_duty_cycle_of_one_percent() {
    measure_all("LoRa at 1%, timeout 25 s", &Link::lora(0.01), 25_000);
}

#[test]
fn every_job_finishes_on_wifi_ble_and_a_serial_line() {
    let link = |loss, latency_ms, airtime_ms| Link {
        loss,
        latency_ms,
        airtime_ms,
        ..Link::PERFECT
    };
    // BLE waits for a connection event. A serial line takes ten bits for a byte, and a few bytes of framing.
    let links = [
        ("Wi-Fi", link(0.02, 2..30, |_| 0.0), 100),
        (
            "BLE at 50 ms",
            link(0.0, 5..55, |it| it as f64 * 0.008),
            250,
        ),
        (
            "115,200 baud",
            link(0.001, 1..2, |it| (it + 3) as f64 / 11.52),
            50,
        ),
        (
            "9,600 baud",
            link(0.001, 1..2, |it| (it + 3) as f64 / 0.96),
            300,
        ),
    ];
    for (name, link, timeout_ms) in links {
        for secrecy in [Secrecy::Veil, Secrecy::Offers] {
            let name = format!("{name}, timeout {timeout_ms} ms");
            measure(&name, &over(link.clone(), timeout_ms, secrecy), false);
        }
    }
}

/// The most frames in the first two hours for which a firmware stays at such a duty, and its partner
/// lives or not.
fn frames_in_an_hour(is_duty: fn(Duty) -> bool, victim: Option<usize>) -> usize {
    let hours = (0..12).flat_map(|seed| {
        let mut setup = Setup {
            is_fleet: seed % 2 == 0,
            ..Setup::default()
        };
        setup.habits.gives_up = false;
        let mut sim = settled(seed, &setup);
        let slow = |sim: &Sim| (0..2).find(|&it| is_duty(sim.robots[it].duty()));
        propose(&mut sim, &[0]);
        sim.run_until(10 * MINUTE, |sim| slow(sim).is_some());
        let own = slow(&sim)?;
        sim.robots[own].acts = None;
        if let Some(victim) = victim {
            sim.kill((own + victim) % 2);
        }
        let counts = [(); 2].map(|()| {
            let sent = sim.channel.recording.len();
            sim.run_for(HOUR);
            sim.channel.recording.len() - sent
        });
        counts.into_iter().max()
    });
    hours.max().unwrap()
}

#[test]
fn any_hour_of_driving_or_waiting_takes_few_frames() {
    type IsDuty = fn(Duty) -> bool;
    let duties: [(&str, IsDuty); 6] = [
        ("considering", |it| it == Duty::Consider),
        ("driving", |it| matches!(it, Duty::GoTo { .. })),
        ("handing over", |it| matches!(it, Duty::HandOver { .. })),
        ("taking over", |it| matches!(it, Duty::TakeOver { .. })),
        ("ending", |it| it == Duty::End),
        ("with a result", |it| matches!(it, Duty::Finished(_))),
    ];
    let mut most = 0;
    for (name, is_duty) in duties {
        let frames = [None, Some(0), Some(1)].map(|it| frames_in_an_hour(is_duty, it));
        let [both, without_it, without_partner] = frames;
        println!(
            "an hour {name}: {both} frames, {without_it} if it dies, {without_partner} if its partner does"
        );
        most = frames.into_iter().fold(most, usize::max);
    }
    assert!(most <= 150);
}
