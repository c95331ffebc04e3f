//! What an owner could gain by not keeping to the protocol, which the library takes on trust.

use std::collections::{BTreeSet, HashMap};

use nashveil_core::{Node, Outcome, Plan, Player, Veil};

use super::{Figure, Owner, Score};
use crate::audit::rehearsal::Rehearsal;
use crate::failure::{Failure, Result};
use crate::mission::{
    Mission, Negotiation, OwnedRegion, Profile, better_behind, has_route, reached_from, zeroed,
};
use crate::twins::chain;

/// Scores a fleet of two veiled vehicles, whose honest missions left these `records`.
pub(super) fn score(
    fleet: &Rehearsal,
    owners: &[Owner; 2],
    records: &[Negotiation],
    score: &mut Score,
) -> Result<()> {
    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let veils = fleet.profiles[0].veil(fleet.whole, &mut first)?;
    let veils = veils.zip(fleet.profiles[1].veil(fleet.whole, &mut second)?);
    let veils = veils.ok_or_else(|| Failure::internal("a conceding vehicle has no veil"))?;
    for (index, (job, record)) in fleet.jobs.iter().zip(records).enumerate() {
        let mission = &job.mission;
        let Some(plan) = record.plan(&mission.model)? else {
            continue;
        };
        let mut has_empty_threat = false;
        for (player, profile) in Player::BOTH.into_iter().zip(&fleet.profiles) {
            let better = profile.better_than(plan.outcome())?;
            let mut conceding = Player::BOTH.map(|it| plan.conceded(it));
            for figure in [Figure::PickPays, Figure::HastePays] {
                let mut pays = false;
                for outcome in better.view().iter() {
                    pays = pays || has_plan(mission, veils.into(), conceding, outcome)?;
                }
                score.count(figure, pays);
                conceding[player.other().index()] = true;
            }
            let mut scratch = zeroed(Plan::check_words(&mission.model))?;
            let flaw = plan.flaw(player, better.view(), &mut scratch);
            let gains = flaw.map_err(Failure::internal)?.is_some();
            let conceder_gains = plan.conceded(player).then_some(gains);
            score.count(Figure::ConcederGains, conceder_gains);
            has_empty_threat |= would_rather_not_punish(&plan, profile)?;
            if index == 0 {
                let owner = &owners[player.index()];
                score.count(Figure::LiePays, lie_pays(fleet, owner, &plan)?);
            }
        }
        score.count(Figure::EmptyThreat, has_empty_threat);
    }
    Ok(())
}

/// Whether both vehicles would accept some plan for `outcome`.
fn has_plan(
    mission: &Mission,
    veils: [Veil; 2],
    conceding: [bool; 2],
    outcome: Outcome,
) -> Result<bool> {
    let model = &mission.model;
    let [first, second] = Player::BOTH.map(|player| {
        let good = better_behind(veils[player.index()], outcome, conceding[player.index()])?;
        OwnedRegion::solve(model, player, good)
    });
    Ok(has_route(model, [first?, second?].iter(), outcome))
}

/// Whether some false ranking ends the fleet's first mission better for `owner` than `honest` does.
fn lie_pays(fleet: &Rehearsal, owner: &Owner, honest: &Plan) -> Result<bool> {
    let truth = chain(&owner.order);
    for order in owner.orders() {
        let record = fleet.play_first(&owner.stand_in(fleet, &order))?;
        let plan = record.plan(honest.model())?;
        if plan.is_some_and(|plan| truth.better(plan.outcome().0, honest.outcome().0)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether some deviation leads to where the plan has `punisher` end the game, though it could force
/// something that it prefers.
fn would_rather_not_punish(plan: &Plan, punisher: &Profile) -> Result<bool> {
    let (model, player) = (plan.model(), punisher.player());
    let moves: HashMap<Node, Node> = plan.punishment(player).collect();
    let turns = (plan.path().enumerate()).filter(|&(_, node)| model.owner(node) != player);
    let deviations = turns.flat_map(|(index, node)| {
        (model.successors(node)).filter(move |&next| plan.path_node(index + 1) != Some(next))
    });
    let is_played = |from, to| model.owner(from) != player || moves.get(&from) == Some(&to);
    let ends = reached_from(model, deviations, is_played)
        .filter(|node| model.owner(*node) == player && !moves.contains_key(node))
        .map(|node| (model.outcome(node), model.component(node)));
    for (outcome, component) in ends.collect::<BTreeSet<_>>() {
        let region = OwnedRegion::solve(model, player, punisher.better_than(outcome)?.view())?;
        if !region.view().contains(component) {
            return Ok(true);
        }
    }
    Ok(false)
}
