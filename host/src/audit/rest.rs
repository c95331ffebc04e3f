//! What one vehicle shows of the rest of its ranking, beside its secrets.

use serde::Serialize;

use super::certainty::Certainty;
use super::observer::Run;
use super::prior::Prior;
use crate::input::PlayerFile;
use crate::twins::Pair;

/// The pairs that no secret compares, and whose order the prior leaves open.
#[derive(Serialize)]
pub struct OtherPairs {
    pub count: usize,
    /// After the audit's queries.
    pub replies: Option<Certain>,
    /// After all that is said in one negotiation.
    pub negotiation: Option<Certain>,
    /// After only that negotiation's result and plan.
    pub plan: Option<Certain>,
}

/// How many pairs' order an observer is certain of. There is none if no ranking of the prior fits.
#[derive(Clone, Copy, Serialize)]
pub struct Certain {
    pub certain: usize,
    pub share: Option<f64>,
    /// How many rankings fit.
    pub preferences: usize,
}

impl OtherPairs {
    pub fn of(file: &PlayerFile, prior: &Prior, runs: &[Run]) -> Self {
        let secrets = file.hidden_goals().map_or(&file.secrets, |it| &it.secrets);
        let secret: Vec<Pair> = secrets.iter().flat_map(|it| it.pairs.clone()).collect();
        let things: Vec<u16> = (0..file.ranking().size() as u16).collect();
        let all = Certainty::of(file.ranking(), &things, &secret);
        let certain_among = |fitting: &dyn Fn(&Run) -> bool| {
            let mut certainty = all.clone();
            for run in runs.iter().filter(|it| fitting(it)) {
                if !certainty.pairs.is_empty() {
                    certainty.admit(&prior.get(run.index));
                }
            }
            certainty.pairs.len()
        };
        let settled = certain_among(&|_| true);
        let count = all.pairs.len() - settled;
        let after = |fitting: fn(&Run) -> bool| {
            let preferences = runs.iter().filter(|it| fitting(it)).count();
            let certain = certain_among(&fitting) - settled;
            (preferences > 0).then(|| Certain {
                certain,
                share: (count > 0).then(|| certain as f64 / count as f64),
                preferences,
            })
        };
        Self {
            count,
            replies: after(|it| it.has_same_replies),
            negotiation: after(|it| it.has_same_negotiation),
            plan: after(|it| it.has_same_plan),
        }
    }
}
