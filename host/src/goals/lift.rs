//! From a preorder on goals to a preorder on sets of goals.

use super::outcomes::GoalSet;
use crate::preorder::Preference;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    ExistsForall,
    ForallExists,
    ForallForall,
}

/// When one set of goals is at least as good as another. Under each rule the empty set is below every
/// other, and the result is a preorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lift {
    rule: Rule,
    /// Whether only the maximal goals of each set count.
    maximal: bool,
}

impl Lift {
    pub const DEFAULT: Self = Self::new(Rule::ExistsForall, false);
    /// The default for preferences from a `.prefltlf` file.
    pub const PREFLTLF: Self = Self::new(Rule::ForallExists, true);
    pub const NAMED: [(&str, Self); 6] = [
        ("exists-forall", Self::DEFAULT),
        ("forall-exists", Self::new(Rule::ForallExists, false)),
        ("forall-forall", Self::new(Rule::ForallForall, false)),
        ("mp-exists-forall", Self::new(Rule::ExistsForall, true)),
        ("mp-forall-exists", Self::PREFLTLF),
        ("mp-forall-forall", Self::new(Rule::ForallForall, true)),
    ];

    const fn new(rule: Rule, maximal: bool) -> Self {
        Self { rule, maximal }
    }

    /// The name in files.
    pub fn name(self) -> &'static str {
        let named = Self::NAMED.iter().find(|&&(_, lift)| lift == self);
        named.map_or("", |&(name, _)| name)
    }

    /// If true, `upper` is better than `lower` under no ranking of the goals.
    pub fn never_prefers(self, upper: GoalSet, lower: GoalSet) -> bool {
        upper == 0
            || upper == lower
            || match self.rule {
                Rule::ExistsForall => upper & !lower == 0,
                Rule::ForallExists => !self.maximal && lower != 0 && lower & !upper == 0,
                Rule::ForallForall => false,
            }
    }

    /// Given a `ranking` of the goals, tells for two indexes into `sets` whether the first is at least
    /// as good.
    pub fn between(self, sets: &[GoalSet], ranking: &Preference) -> impl Fn(u16, u16) -> bool {
        let goals = || 0..ranking.size() as u16;
        let those = |test: &dyn Fn(u16) -> bool| {
            let passing = goals().filter(|&goal| test(goal));
            passing.fold(0, |set, goal| set | 1 << goal)
        };
        // The goals of a set that count, and the goals that the rule relates to them.
        let summarise = |&set: &GoalSet| {
            let members = |set: GoalSet| goals().filter(move |goal| set >> goal & 1 == 1);
            let is_beaten = |goal: u16| members(set).any(|rival| ranking.better(rival, goal));
            let set: GoalSet = set & those(&|goal| !self.maximal || !is_beaten(goal));
            let related = those(&|goal| match self.rule {
                Rule::ExistsForall => members(set).any(|member| ranking.at_least(member, goal)),
                Rule::ForallExists => members(set).any(|member| ranking.at_least(goal, member)),
                Rule::ForallForall => members(set).all(|member| ranking.at_least(goal, member)),
            });
            (set, related)
        };
        let summaries: Vec<(GoalSet, GoalSet)> = sets.iter().map(summarise).collect();
        move |upper, lower| match (summaries[upper as usize], summaries[lower as usize]) {
            (_, (0, _)) => true,
            ((0, _), _) => false,
            ((_, matched), (lower, _)) if self.rule == Rule::ExistsForall => lower & !matched == 0,
            ((upper, _), (lower, above)) => upper == lower || upper & !above == 0,
        }
    }
}
