//! What one vehicle shows of the rest of its ranking, beside its secrets.

use nashveil_core::mediator;
use serde::Serialize;

use super::certainty::Certainty;
use super::prior::Prior;
use crate::failure::Result;
use crate::input::PlayerFile;
use crate::mission::{Entropy, Mission, Negotiation, Profile, Survey, Vehicle, conduct};
use crate::twins::Pair;

/// A negotiation with one partner, to be replayed with each ranking of a prior.
pub struct Rehearsal<'a> {
    pub mission: &'a Mission<'a>,
    pub survey: Survey,
    pub config: mediator::Config<'a>,
    /// The mediator runs on this partner, which therefore judges each offer first.
    pub partner: Profile,
}

impl Rehearsal<'_> {
    pub fn play(&self, profile: &Profile) -> Result<Negotiation> {
        let mut profiles = [&self.partner; 2];
        profiles[profile.file.player] = profile;
        let (mut memories, mut memory) = (Default::default(), Vec::new());
        let mut vehicles = Vehicle::start_both(self.mission, profiles, &mut memories)?;
        let mut mediator = (self.mission).mediator(&self.config, &self.survey, &mut memory)?;
        mediator.consult_first(self.partner.player());
        conduct(mediator, &mut vehicles, &mut Entropy::System)
    }
}

/// Which of three observers cannot tell a ranking from the true one.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// The ranking's number in the prior.
    pub index: usize,
    pub replies: bool,
    pub negotiation: bool,
    pub plan: bool,
}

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
    /// `fits` has an entry for each ranking of the `prior` that the vehicle could have.
    pub(super) fn of(file: &PlayerFile, prior: &Prior, fits: &[Fit]) -> Self {
        let secrets = file.hidden_goals().map_or(&file.secrets, |it| &it.secrets);
        let secret: Vec<Pair> = secrets.iter().flat_map(|it| it.pairs.clone()).collect();
        let things: Vec<u16> = (0..file.ranking().size() as u16).collect();
        let all = Certainty::of(file.ranking(), &things, &secret);
        let certain_among = |fitting: &dyn Fn(&Fit) -> bool| {
            let mut certainty = all.clone();
            for fit in fits.iter().filter(|it| fitting(it)) {
                if !certainty.pairs.is_empty() {
                    certainty.admit(&prior.get(fit.index));
                }
            }
            certainty.pairs.len()
        };
        let settled = certain_among(&|_| true);
        let count = all.pairs.len() - settled;
        let after = |fitting: fn(&Fit) -> bool| {
            let preferences = fits.iter().filter(|it| fitting(it)).count();
            let certain = certain_among(&fitting) - settled;
            (preferences > 0).then(|| Certain {
                certain,
                share: (count > 0).then(|| certain as f64 / count as f64),
                preferences,
            })
        };
        Self {
            count,
            replies: after(|it| it.replies),
            negotiation: after(|it| it.negotiation),
            plan: after(|it| it.plan),
        }
    }
}
