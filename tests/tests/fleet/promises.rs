//! The promises, each checked against the truth. A message begins with the promise that is broken.

use nashveil_core::Node;
use nashveil_core::vehicle::{Duty, Failure, Poll};

use crate::bridge::player;
use crate::sim::Sim;
use crate::truth::{Job, Parcel};

/// A robot keeps so many results that its partners have not heard, besides its latest.
const KEPT_RESULTS: usize = 3;

impl Sim {
    /// Takes a poll that differs from the one before.
    pub fn check(&mut self, own: usize, poll: &Poll) {
        let job = self.job_shown(own, poll);
        self.robots[own].job = job.or(self.robots[own].job);
        let Poll { task, holder, .. } = poll;
        let (number, at, partner) = (poll.job, poll.landmark, poll.partner);
        self.tell(
            own,
            format_args!("{task:?}, job {number} with {partner:?}, {holder:?} at {at}"),
        );
        self.robots[own].job = job;

        let meaning = (poll.task, job.filter(|_| poll.task != Duty::Wait));
        let before = self.robots[own].tickets.insert(poll.ticket, meaning);
        assert!(
            before.is_none_or(|it| it == meaning),
            "freshness: the ticket of {before:?} stands for {meaning:?}"
        );

        let Some(job) = job else { return };
        let has_plan = self.robots[own].vehicle.plan_bytes().is_some();
        if has_plan || matches!(poll.task, Duty::Finished(_)) {
            self.check_crew(own, job, poll);
        }
        if has_plan && poll.task != Duty::Consider {
            self.check_consent(own, job);
        }
        self.check_duty(own, job, poll);
        if matches!(poll.task, Duty::Finished(_) | Duty::Failed(_)) {
            self.check_result(own, job, poll);
        }
    }

    /// Which job a poll is about. A number that nobody has used yet is a new one for the job in hand.
    fn job_shown(&mut self, own: usize, poll: &Poll) -> Option<usize> {
        if poll.task == Duty::Idle {
            return None;
        }
        let mut proposers = [own].into_iter().chain(self.partner(own, poll));
        let known = proposers.find_map(|it| self.robots[it].proposed.get(&poll.job).copied());
        let robot = &mut self.robots[own];
        if known.is_none() {
            let job = robot.job.expect("it shows a job that nobody proposed");
            robot.proposed.insert(poll.job, job);
        }
        known.or(robot.job)
    }

    fn check_crew(&mut self, own: usize, job: usize, poll: &Poll) {
        let (side, partner) = (self.robots[own].player, self.partner(own, poll).unwrap());
        let crew = &mut self.jobs[job].crew;
        let first = [(side, own), (1 - side, partner)].map(|(at, it)| *crew[at].get_or_insert(it));
        assert_eq!(first, [own, partner], "a third robot plays in the job");
    }

    fn check_consent(&mut self, own: usize, job: usize) {
        let (robot, job) = (&mut self.robots[own], &mut self.jobs[job]);
        let (closed, bytes) = (robot.vehicle.closed(), robot.vehicle.plan_bytes().unwrap());
        assert_eq!(robot.vehicle.only(), job.only, "consent: other outcomes");
        if let Some((_, agreed, _)) = job.plans.iter().find(|it| it.0 == closed) {
            assert_eq!(agreed, bytes, "consent: one mission has two plans");
        } else {
            for side in 0..2 {
                let consents = job.seat_of(side).map_or(&[][..], |it| &it.consents);
                let is_asked = consents.iter().any(|it| it == closed);
                assert!(is_asked, "consent: player {side} never took {closed:?}");
            }
            let outcome = robot.vehicle.with_plan(|plan| plan.outcome()).unwrap();
            let counts = job.only.is_empty() || job.only.contains(&outcome);
            assert!(counts, "outcome: the plan ends in one that is not named");
            job.plans.push((closed.to_vec(), bytes.to_vec(), outcome));
        }
        (job.seat(own).has_played, robot.stranded) = (true, None);
    }

    fn check_duty(&mut self, own: usize, job: usize, poll: &Poll) {
        let (site, side, job) = (self.site, self.robots[own].player, &mut self.jobs[job]);
        job.seat(own).view = Some(poll.clone());
        let names_itself = |side: usize| {
            let view = job.seat_of(side).and_then(|it| it.view.as_ref());
            view.is_some_and(|it| it.holder == player(side))
        };
        assert!(!names_itself(0) || !names_itself(1), "custody: two holders");
        if let Some(deviator) = poll.deviator {
            let seat = job.seat_of(deviator.index()).unwrap();
            assert!(seat.has_strayed, "it blames the innocent");
        }
        if poll.holder == player(side) {
            (job.handover).take_if(|it| it.giver != side && it.is_complete());
        }

        let (parcel, handover) = (job.parcel, job.handover.filter(|it| it.has_begun()));
        let has_it = parcel.holder(site) == side && handover.is_none();
        let is_giving = handover.is_some_and(|it| it.giver == side);
        match poll.task {
            Duty::GoTo { .. } => assert!(has_it, "custody: it is to drive without the parcel"),
            Duty::End => {
                assert!(has_it, "custody: it is to put down what it lacks");
                assert!(!parcel.is_on_road, "place: it is to end on a road");
                self.check_node(poll.node, parcel);
            }
            Duty::HandOver { landmark } => {
                assert!(has_it || is_giving, "custody: it is to give what it lacks");
                let is_there = site.landmark(parcel.state) == landmark && !parcel.is_on_road;
                assert!(is_there, "place: it is to hand over where it is not");
                job.gates.push(landmark);
            }
            Duty::TakeOver { landmark } => {
                let is_offered = job.gates.contains(&landmark);
                assert!(is_offered, "place: the parcel never came there");
            }
            _ => {}
        }
    }

    pub fn check_node(&self, node: Node, parcel: Parcel) {
        let model = &self.site.model;
        assert_eq!(model.state(node).index(), parcel.state, "place: elsewhere");
        let memory = model.automaton_state(node) as usize;
        assert_eq!(memory, parcel.memory, "outcome: other labels were passed");
    }

    fn check_result(&mut self, own: usize, index: usize, poll: &Poll) {
        let (site, side, job) = (self.site, self.robots[own].player, &mut self.jobs[index]);
        let (parcel, has_played) = (job.parcel, job.seat(own).has_played);
        if job.seat(own).result.replace(poll.task) == Some(poll.task) {
            return;
        }
        job.handover
            .take_if(|it| it.giver == side && !it.has_begun());
        if !has_played && !job.is_resumed {
            self.robots[own].stranded = None;
        }
        // The mission went to another robot, and this one hears no more of it.
        if job.crew[side].is_some_and(|it| it != own) {
            return;
        }
        if poll.task != Duty::Failed(Failure::Custody) {
            assert_eq!(
                poll.holder.index(),
                parcel.holder(site),
                "custody: wrong holder"
            );
        }
        match poll.task {
            Duty::Finished(outcome) => {
                assert!(job.is_ended, "outcome: nobody has ended the job");
                let truth = site.world.outcomes[parcel.memory];
                assert_eq!(outcome.index(), truth, "outcome: not that of the play");
                self.check_node(poll.node, parcel);
                self.check_deviation(index, poll, truth);
            }
            Duty::Failed(Failure::Forgotten) if !job.plans.is_empty() => {
                let partner = &self.robots[job.crew[1 - side].unwrap()];
                let later = partner.jobs_taken - job.seat_of(1 - side).unwrap().jobs_taken;
                assert!(later > KEPT_RESULTS, "forgotten after {later} more jobs");
            }
            Duty::Failed(failure) if has_played => {
                self.robots[own].stranded = Some(index);
                let holder = parcel.holder(site);
                let start = self.robots[own].vehicle.resume_at(player(holder));
                assert!(
                    start.is_some() || holder != side,
                    "the holder cannot resume"
                );
                // After a broken handover, the other robot may have moved on unheard.
                if let Some(start) = start.filter(|_| holder == side || failure != Failure::Custody)
                {
                    self.check_node(start, parcel);
                }
            }
            _ => {}
        }
    }

    fn check_deviation(&self, job: usize, poll: &Poll, outcome: usize) {
        let job = &self.jobs[job];
        let agreed = job.plans.last().unwrap().2.index();
        let Some(deviator) = poll.deviator else {
            return assert_eq!(outcome, agreed, "outcome: another one, and no deviator");
        };
        let named: Vec<usize> = job.only.iter().map(|it| it.index()).collect();
        let order = &self.site.owners[deviator.index()].order;
        let pays = match named.is_empty() {
            true => order.better(outcome, agreed),
            false => order.naming(&named).better(outcome, agreed),
        };
        let punisher = job.seat_of(deviator.other().index()).unwrap();
        let is_excused = poll.conceded.by(deviator) || punisher.has_strayed;
        assert!(!pays || is_excused, "a deviation pays");
    }

    /// Checks and counts how the jobs from this one on have ended. All robots must be idle.
    pub fn check_endings(&mut self, first: usize) {
        for index in first..self.jobs.len() {
            let proposer = self.jobs[index].seats[0].0;
            (self.focus, self.robots[proposer].job) = (proposer, Some(index));
            let job = &self.jobs[index];
            let has_death = (job.seats.iter())
                .any(|(robot, _)| self.robots[*robot].is_dead && job.crew.contains(&Some(*robot)))
                && (0..2).any(|it| job.seat_of(it).is_none_or(|it| it.result.is_none()));
            let is_deserted = job.is_deserted || has_death;
            if !is_deserted && !job.plans.is_empty() {
                check_progress(job);
            }
            for what in features(job, is_deserted) {
                self.tally.count(&what);
            }
            self.robots[proposer].job = None;
        }
    }
}

/// For a job that began, and that both robots stayed in.
fn check_progress(job: &Job) {
    let results = [0, 1].map(|side| job.seat_of(side).and_then(|it| it.result));
    let [Some(first), Some(second)] = results else {
        panic!("progress: one has no result: {results:?}");
    };
    let is_forgotten = results.contains(&Some(Duty::Failed(Failure::Forgotten)));
    assert!(first == second || is_forgotten, "progress: {results:?}");
    assert!(
        job.is_ended || job.is_hindered,
        "progress: it failed for nothing"
    );
    for result in [first, second] {
        use Failure::{Abandoned, Lost, Mismatch, NoMediator, Refused, Silent};
        let is_groundless = matches!(
            result,
            Duty::Failed(Abandoned | Lost | Mismatch | NoMediator | Refused | Silent)
        );
        assert!(
            !is_groundless,
            "progress: nothing gave cause for {result:?}"
        );
    }
}

/// What there is to count about a job.
fn features(job: &Job, is_deserted: bool) -> Vec<String> {
    let name = |result: Option<Duty>| match result {
        Some(Duty::Failed(failure)) => format!("{failure:?}"),
        Some(_) => "Finished".to_owned(),
        None => "no result".to_owned(),
    };
    let crew = || (0..2).filter_map(|side| job.seat_of(side));
    let views = || crew().filter_map(|it| it.view.as_ref());
    let is_punished = views().any(|it| it.deviator.is_some_and(|who| who != it.holder));
    let finished = [
        (job.plans.len() > 1, "finished round a blocked door"),
        (job.is_resumed, "finished after resuming"),
        (!job.only.is_empty(), "finished with named outcomes"),
        (job.handovers > 1, "finished with several handovers"),
        (is_deserted, "finished alone"),
        (job.seats.len() > 2, "finished with a robot passed over"),
        (is_punished, "finished with a punishment"),
        (
            views().any(|it| it.deviator.is_some()),
            "finished with a deviator",
        ),
    ];
    let mut features = vec!["job".to_owned()];
    features.extend((finished.iter().filter(|it| it.0 && job.is_ended)).map(|it| it.1.to_owned()));
    features.extend(crew().map(|it| name(it.result)));
    if !is_deserted && !job.is_hindered {
        features.push("undisturbed".to_owned());
        features.push(format!("undisturbed: {}", name(job.seats[0].1.result)));
    }
    features
}
