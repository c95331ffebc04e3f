//! The `[goals]` section, and the automaton that it stands for.

use super::Context;
use super::delivery::Delivery;
use super::outcomes::{GoalSets, NO_GOAL, Outcomes};
use super::prefltlf::Import;
use super::reach::never_met;
use super::steady;
use super::world::Arena;
use crate::document::Value;
use crate::game::{Alphabet, Automaton, Game};
use crate::goals::{Dialect, Goal, GoalSet, Goals, Reader};
use crate::text::{Failure, Limit, Origin, Result, Source};

/// Reads `[goals]`, or `goals = FILE` for the formulas of one or more `.prefltlf` files.
pub(super) fn read(
    section: Value,
    game: &Game,
    alphabet: &Alphabet,
    arena: &Arena,
    context: &mut Context,
) -> Result<(Automaton, Outcomes)> {
    let (limits, zoned) = (context.limits, arena.zoned());
    let labels = &alphabet.labels;
    let reader = Reader { labels, limits };
    let mut declared = Goals::default();
    if section.is_table() {
        read_table(&mut declared, section, reader)?;
    } else if section.is_list() {
        (section.list()?).try_for_each(|file| import(&mut declared, file, reader))?;
    } else {
        import(&mut declared, section, reader)?;
    }
    if declared.formulas.is_empty() {
        let error = section.error("there are no goals");
        return Err(error.with_hint("a goal is NAME = \"formula\", as in delivered = \"F dock\""));
    }

    if zoned.is_some() {
        steady::check_goals(&declared, alphabet, limits)?;
    }
    let (automaton, sets) = section.at(declared.compile(game, &alphabet.letters, limits))?;
    // With zones, the outcomes are those of plays from any place.
    let all = (0..sets.len() as u16).collect();
    let missed = zoned.map(|_| never_met(all, game, &automaton, arena, limits));
    let (mut some, mut every) = (0, GoalSet::MAX);
    for (outcome, set) in (0..).zip(&sets) {
        if missed.as_ref().is_none_or(|it| !it.contains(&outcome)) {
            (some, every) = (some | set, every & set);
        }
    }
    let from = zoned.map_or("", Delivery::whence);
    for (goal, name) in declared.names.iter().enumerate() {
        let plays = match (some >> goal & 1, every >> goal & 1) {
            (0, _) => "no play",
            (_, 1) => "every play",
            _ => continue,
        };
        let warning =
            format!("{from}{plays} satisfies the goal `{name}`, so it tells no outcomes apart");
        context.warn(declared.origins[goal].error(warning));
    }
    let goals = GoalSets {
        names: declared.names,
        formulas: declared.formulas,
        sets,
    };
    let outcomes = Outcomes {
        names: goals.sets.iter().map(|&set| goals.name_of(set)).collect(),
        goals: Some(goals),
    };
    Ok((automaton, outcomes))
}

fn read_table(goals: &mut Goals, section: Value, reader: Reader) -> Result<()> {
    let count = section.entries()?.count();
    section.at(reader.limits.check(Limit::Goals, count, "goals"))?;
    for entry in section.entries()? {
        let name = entry.key().trim();
        if name == NO_GOAL || name.contains('+') {
            let cause = format!("a goal cannot be named `{name}`");
            let hint = "outcomes are named by joining goals with `+`, or `none`";
            return Err(entry.locate_key(Failure::input(cause).with_hint(hint)));
        }
        entry.at_key(goals.names.declare("goal", name))?;
        goals.formulas.push(read_formula(entry, reader)?);
        goals.origins.push(entry.origin(0));
    }
    Ok(())
}

/// Adds the formulas that are new, as `g0`, `g1` and so on.
fn import(goals: &mut Goals, file: Value, reader: Reader) -> Result<()> {
    for (formula, origin) in Import::load(file, reader)?.formulas {
        if !goals.formulas.contains(&formula) {
            goals.names.intern(&format!("g{}", goals.formulas.len()));
            goals.formulas.push(formula);
            goals.origins.push(origin);
        }
    }
    let count = goals.formulas.len();
    file.at(reader.limits.check(Limit::Goals, count, "goals"))
}

/// `"formula"`, or `{ formula | file, dialect }`.
fn read_formula(entry: Value, reader: Reader) -> Result<Goal> {
    if !entry.is_table() {
        return reader.value(entry, Dialect::Nashveil);
    }
    let [formula, file, dialect] = entry.fields(["formula", "file", "dialect"])?;
    let dialect = dialect.map(|it| it.variant("dialect"));
    match (formula, file, dialect.transpose()?) {
        (Some(formula), None, dialect) => {
            reader.value(formula, dialect.unwrap_or(Dialect::Nashveil))
        }
        (None, Some(file), Some(dialect)) => {
            let start = Origin::start_of(Source::load(&file.path()?, reader.limits)?);
            reader.text(start.source.text(), &start, dialect)
        }
        // A guess would silently change what `X` means.
        (None, Some(_), None) => Err(entry
            .error("a formula from a file needs its `dialect`, as tools differ on what `X` means")
            .with_hint("add dialect = \"lydia\", \"prefltlf\" or \"nashveil\"")),
        _ => Err(entry.error("a goal has either `formula` or `file`")),
    }
}
