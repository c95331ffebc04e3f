//! The figures that a fleet's missions add up to.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

/// Each is a share. The legend that `experiment` prints defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Figure {
    // Of the missions.
    Missions,
    Equilibrium,
    Conceded,
    SomePlan,
    Delivered,
    // Of the plans.
    Handover,
    Beaten,
    // Of the vehicles.
    Certain,
    GuessesRight,
    TopChoice,
    // Of the pairs of destinations that are no secret.
    OtherPairs,
    OtherPairsByPlans,
    // What self-interest could gain.
    LiePays,
    PickPays,
    HastePays,
    EmptyThreat,
    ConcederGains,
}

/// For each figure, a part and the whole of which it is a share.
#[derive(Clone, Debug, Default)]
pub struct Score(BTreeMap<Figure, [f64; 2]>);

impl Score {
    pub(super) fn add(&mut self, figure: Figure, part: f64, whole: f64) {
        let sums = self.0.entry(figure).or_default();
        *sums = [sums[0] + part, sums[1] + whole];
    }

    /// Counts one case. `None` is a case to which the figure does not apply.
    pub(super) fn count(&mut self, figure: Figure, holds: impl Into<Option<bool>>) {
        let holds = holds.into();
        self.add(figure, (holds == Some(true)).into(), holds.is_some().into());
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (&figure, &[part, whole]) in &other.0 {
            self.add(figure, part, whole);
        }
    }

    /// None if there was no case.
    pub fn share(&self, figure: Figure) -> Option<f64> {
        let [part, whole] = *self.0.get(&figure)?;
        (whole > 0.0).then(|| part / whole)
    }
}

impl Serialize for Score {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.keys().map(|&figure| (figure, self.share(figure))))
    }
}
