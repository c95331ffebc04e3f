//! Why a vehicle stopped, in words for its own user. Told to anyone else, it can give a secret away.

use nashveil_core::Query;
use nashveil_core::responder::StopReason;

use super::{Mission, Profile};
use crate::console::printable;
use crate::input::Policy;

/// There is no `query` for a stop that was already in the ledger.
pub(super) fn explain(
    mission: &Mission,
    profile: &Profile,
    reason: StopReason,
    query: Option<Query>,
    has_ledger: bool,
) -> String {
    let policy = profile.file.settings.privacy;
    let ask_less = "put the outcomes that the secrets name last in the order, and a likely \
        agreement first; or keep fewer secrets";
    let ask_less = match policy {
        Policy::Region => ask_less.to_owned(),
        _ => format!("privacy = \"region\", which stops least; or {ask_less}"),
    };
    let (why, advice) = match reason {
        StopReason::NoWitness { secret, value } => {
            let text = profile.file.secrets.get(secret).map_or("", |it| &it.text);
            let why = format!(
                "one more answer would have left no fresh witness that the secret `{text}` is {value}"
            );
            (why, ask_less)
        }
        StopReason::Dummy => (
            "its true preference is itself one of the newest witnesses, which must stop so that \
            a stop has an explanation on both sides of the secret"
                .to_owned(),
            format!("state the preference more fully; or {ask_less}"),
        ),
        StopReason::Budget => (
            "the search for witnesses ran out of steps".to_owned(),
            match policy {
                Policy::RegionScan => format!("raise `scan_limit` or `budget`; or {ask_less}"),
                _ => "raise `budget` in the player file".to_owned(),
            },
        ),
        StopReason::Cover => (
            "it was a cover stop, drawn by chance so that a real stop says less".to_owned(),
            "lower `cover` in the player file".to_owned(),
        ),
        StopReason::Full => (
            "its ledger is full".to_owned(),
            "raise `ledger_capacity` in the player file, or remove it".to_owned(),
        ),
        other => (format!("{other:?}"), ask_less),
    };
    let when = match query {
        Some(query) => format!("at a query about {}", mission.outcome_name(query.outcome)),
        None => "in an earlier run".to_owned(),
    };
    let mut lines = vec![
        format!("it stopped {when}. Do not pass this note on."),
        format!("why: {why}"),
        format!("try: {advice}"),
    ];
    if has_ledger {
        lines.push(
            "on this ledger, every new query gets a stop from the first stop on, and old answers \
            are repeated. A new ledger lifts that, but its answers add to those already given."
                .to_owned(),
        );
    }
    let lines: Vec<_> = lines.iter().map(|line| printable(line)).collect();
    lines.join("\n  ")
}
