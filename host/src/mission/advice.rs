//! Why a vehicle stopped or a result was withheld, and what would help, in words for the vehicle's own
//! user. Told to anyone else, they can give a secret away.

use nashveil_core::responder::StopReason;
use nashveil_core::{Outcome, Query, Veil};

use super::{Mission, OwnedRegion, Profile, better_behind, has_route};
use crate::console::listed;
use crate::failure::Result;
use crate::input::Policy;

/// How many outcomes a line lists.
const MOST_NAMES: usize = 16;

/// The note after a stop. There is no `query` for a stop that was already in the ledger.
pub(super) fn after_stop(
    mission: &Mission,
    profile: &Profile,
    reason: StopReason,
    query: Option<Query>,
    has_ledger: bool,
) -> Vec<String> {
    let policy = profile.file.settings.privacy;
    let ask_less = "put the outcomes that the secrets name last in the order, and a likely \
        agreement first; or keep fewer secrets";
    let ask_less = match policy {
        Policy::Region => ask_less.to_owned(),
        _ => format!("privacy = \"region\", which stops least; or {ask_less}"),
    };
    let why = match reason {
        StopReason::NoWitness { secret, value } => &format!(
            "one more answer would have left no fresh witness that the secret `{}` is {value}",
            profile.file.secrets.get(secret).map_or("", |it| &it.text)
        ),
        StopReason::Dummy => {
            "its true preference is itself one of the newest witnesses, which must stop so that \
            a stop has an explanation on both sides of the secret"
        }
        StopReason::Budget => "the search for witnesses ran out of steps",
        StopReason::Cover => "it was a cover stop, drawn by chance so that a real stop says less",
        StopReason::Full => "its ledger is full",
        other => &format!("{other:?}"),
    };
    let advice = match (reason, policy) {
        (StopReason::Dummy, _) => &format!("state the preference more fully; or {ask_less}"),
        (StopReason::Budget, Policy::RegionScan) => {
            &format!("raise `scan_limit` or `budget`; or {ask_less}")
        }
        (StopReason::Budget, _) => "raise `budget` in the player file",
        (StopReason::Cover, _) => "lower `cover` in the player file",
        (StopReason::Full, _) => "raise `ledger_capacity` in the player file, or remove it",
        _ => &ask_less,
    };
    let when = match query {
        Some(query) => format!("at a query about {}", mission.outcome_name(query.outcome)),
        None => "in an earlier run".to_owned(),
    };
    let mut lines = vec![
        format!("it stopped {when}. Do not pass this note on."),
        format!("why: {why}"),
        format!("try: {advice}"),
        "or: privacy = \"veil\", which never stops. It cannot take back the answers given so far."
            .to_owned(),
    ];
    if has_ledger {
        lines.push(
            "on this ledger, every new query gets a stop from the first stop on, and old answers \
            are repeated. A new ledger lifts that, but its answers add to those already given."
                .to_owned(),
        );
    }
    lines
}

/// The note draws on the veil and not on the ranking, so all twins get the same one.
pub(super) fn after_withheld(
    mission: &Mission,
    profile: &Profile,
    veil: Veil,
) -> Result<Vec<String>> {
    let is_open = |outcome: Outcome, surely: bool| -> Result<bool> {
        let good = better_behind(veil, outcome, surely)?;
        let region = OwnedRegion::solve(&mission.model, profile.player(), good)?;
        Ok(has_route(&mission.model, [&region].into_iter(), outcome))
    };
    let mut lost = Vec::new();
    for outcome in (0..mission.model.outcome_count() as u16).map(Outcome) {
        let has_doubt = veil.may_be_better(outcome) != veil.surely_better(outcome);
        let matters = has_doubt && mission.model.counts(outcome);
        if matters && !is_open(outcome, false)? && is_open(outcome, true)? {
            lost.push(mission.outcome_name(outcome));
        }
    }
    let other = mission.player_name(profile.player().other());
    let has_secrets = profile.file.all_secrets().next().is_some();
    let why = match lost.is_empty() {
        _ if !has_secrets => "it has no secrets, so its veil rules nothing out",
        _ if profile.file.settings.concede => {
            "it was ready to concede, and that left no plan either"
        }
        true => &format!(
            "its veil alone rules out no outcome, though it may together with {other}'s answers"
        ),
        false => &format!(
            "its veil rules out {}, as it can force something that may be better, but nothing that surely is",
            listed(lost, MOST_NAMES)
        ),
    };
    let advice = match has_secrets && !profile.file.settings.concede {
        true => {
            "concede = true, to accept a plan that is no equilibrium for some of its twins; \
            or fewer secrets, between things that it ranks close together"
        }
        false => &format!(
            "ask {other}'s owner to concede, if {other} is veiled. With both player files, \
            `solve` tells whether an equilibrium exists at all"
        ),
    };
    Ok(vec![
        "the result is withheld. Do not pass this note on.".to_owned(),
        format!("why: {why}"),
        format!("try: {advice}"),
    ])
}
