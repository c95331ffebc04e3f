//! From a list of statements to the smallest preorder that holds them.

use std::collections::VecDeque;

use nashveil_core::preference::Relation;

use super::statement::{self, Comparison, Vocabulary};
use crate::document::{Value, items};
use crate::preorder::Preference;
use crate::text::{Failure, Names, Result};

/// The links of all the statements in a list.
pub(super) fn comparisons(
    list: Option<Value>,
    vocabulary: &dyn Vocabulary,
) -> Result<Vec<Comparison>> {
    let relations = [Relation::BETTER, Relation::AT_LEAST, Relation::SAME];
    let mut comparisons = Vec::new();
    for value in items(list)? {
        comparisons.extend(statement::read(value, &relations, vocabulary)?);
    }
    Ok(comparisons)
}

/// The closure of `comparisons`, unless it undoes one of their `>`.
pub(super) fn preference(names: &Names, comparisons: &[Comparison]) -> Result<Preference> {
    let pairs = comparisons.iter().flat_map(steps).map(|it| (it.0, it.1));
    let preference = Preference::closure(names.len(), pairs);
    let undone = comparisons.iter().rev().find(|comparison| {
        comparison.relation == Relation::BETTER
            && preference.at_least(comparison.right, comparison.left)
    });
    match undone {
        Some(undone) => Err(cycle_error(names, comparisons, undone)),
        None => Ok(preference),
    }
}

/// The steps down that a comparison allows: `~` allows one each way.
fn steps(link: &Comparison) -> impl Iterator<Item = (u16, u16, Relation)> {
    let down = (link.left, link.right, link.relation);
    let back = (link.relation == Relation::SAME).then_some((link.right, link.left, link.relation));
    [down].into_iter().chain(back)
}

/// Shows the shortest way back from the worse end of `undone` to its better end.
fn cycle_error(names: &Names, comparisons: &[Comparison], undone: &Comparison) -> Failure {
    let mut above = vec![Vec::new(); names.len()];
    for (from, to, relation) in comparisons.iter().flat_map(steps) {
        above[usize::from(to)].push((from, relation));
    }
    let mut way_back = vec![None; names.len()];
    let mut queue = VecDeque::from([undone.left]);
    while let Some(to) = queue.pop_front() {
        for &(from, relation) in &above[usize::from(to)] {
            if from != undone.left && way_back[usize::from(from)].is_none() {
                way_back[usize::from(from)] = Some((relation, to));
                queue.push_back(from);
            }
        }
    }
    let [better, worse] = [undone.left, undone.right].map(|it| &names[it.into()]);
    let statement = format!("{better} > {worse}");
    let (mut cycle, mut at) = (statement.clone(), undone.right);
    while let Some((relation, next)) = way_back[usize::from(at)] {
        cycle += &format!(" {} {}", statement::symbol(relation), &names[next.into()]);
        at = next;
    }
    undone
        .origin
        .error(format!("`{statement}` is undone by the cycle {cycle}"))
        .with_hint("remove a statement of the cycle, or use `~` for things that are equally good")
}
