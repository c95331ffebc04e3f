//! The `[goals]` section, and the automaton that it stands for.

use super::Context;
use super::automaton::Automaton;
use super::delivery::Delivery;
use super::formula::Reader;
use super::outcomes::{GoalSets, NO_GOAL, Outcomes};
use super::prefltlf::Import;
use super::reach::never_met;
use super::steady;
use crate::document::Value;
use crate::game::{Alphabet, Game};
use crate::goals::{self, Bounds, Dialect, Goal, GoalSet, TooLarge};
use crate::text::{InputError, Limit, Limits, Names, Origin, Result, Source};

const DIALECTS: [(&str, Dialect); 3] = [
    ("nashveil", Dialect::Nashveil),
    ("lydia", Dialect::Lydia),
    ("prefltlf", Dialect::Prefltlf),
];

#[derive(Default)]
struct Declared {
    names: Names,
    formulas: Vec<Goal>,
    origins: Vec<Origin>,
}

/// Reads `[goals]`, or `goals = FILE` for the formulas of one or more `.prefltlf` files.
pub(super) fn read(
    section: Value,
    game: &Game,
    alphabet: &Alphabet,
    zoned: Option<&Delivery>,
    context: &mut Context,
) -> Result<(Automaton, Outcomes)> {
    let limits = context.limits;
    let reader = Reader {
        labels: &alphabet.labels,
        limits,
    };
    let mut declared = Declared::default();
    if section.is_table() {
        declared.read_table(section, reader)?;
    } else if section.is_list() {
        (section.list()?).try_for_each(|file| declared.import(file, reader))?;
    } else {
        declared.import(section, reader)?;
    }
    if declared.formulas.is_empty() {
        let error = section.error("there are no goals");
        return Err(error.with_hint("a goal is NAME = \"formula\", as in delivered = \"F dock\""));
    }

    let bounds = Bounds {
        automaton_states: limits.get(Limit::AutomatonStates),
        outcomes: limits.get(Limit::Outcomes),
        nodes: limits.get(Limit::Nodes),
    };
    let refusal = |excess| section.locate(declared.refusal(excess, limits));
    if zoned.is_some()
        && let Some((goal, found)) =
            goals::unsteady(&declared.formulas, &alphabet.letters, bounds).map_err(refusal)?
    {
        let error = steady::refuse_goal(&declared.names[goal as u32], &found, alphabet);
        return Err(declared.origins[goal].locate(error));
    }
    let compiled =
        goals::compile(&declared.formulas, &alphabet.letters, game, bounds).map_err(refusal)?;

    let states: Vec<String> = (0..compiled.outcomes.len())
        .map(|state| format!("q{state}"))
        .collect();
    let automaton = Automaton {
        start: 0,
        letter_count: alphabet.letters.len() as u32,
        next: compiled.next,
        outcomes: compiled.outcomes,
        states: states.iter().map(String::as_str).collect(),
    };
    // With zones, the outcomes are those of plays from any place.
    let all = 0..compiled.sets.len();
    let outcomes = all.clone().map(|it| it as u16).collect();
    let missed = zoned.map(|_| never_met(outcomes, game, &automaton, zoned, limits));
    let missed = missed.unwrap_or_default();
    let met = all.filter(|&it| !missed.contains(&(it as u16)));
    let (some, every) = (met.map(|it| compiled.sets[it]))
        .fold((0, GoalSet::MAX), |(some, every), set| {
            (some | set, every & set)
        });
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
        sets: compiled.sets,
    };
    let names: Vec<String> = goals.sets.iter().map(|&set| goals.name_of(set)).collect();
    let outcomes = Outcomes {
        names: names.iter().map(String::as_str).collect(),
        goals: Some(goals),
    };
    Ok((automaton, outcomes))
}

impl Declared {
    fn read_table(&mut self, section: Value, reader: Reader) -> Result<()> {
        let count = section.entries()?.count();
        section.at(reader.limits.check(Limit::Goals, count, "goals"))?;
        for entry in section.entries()? {
            let name = entry.key().trim();
            if name == NO_GOAL || name.contains('+') {
                let cause = format!("a goal cannot be named `{name}`");
                let hint = "outcomes are named by joining goals with `+`, or `none`";
                return Err(entry.locate_key(InputError::new(cause).with_hint(hint)));
            }
            entry.at_key(self.names.declare("goal", name))?;
            self.formulas.push(read_formula(entry, reader)?);
            self.origins.push(entry.origin(0));
        }
        Ok(())
    }

    /// Adds the formulas that are new, as `g0`, `g1` and so on.
    fn import(&mut self, file: Value, reader: Reader) -> Result<()> {
        for (formula, origin) in Import::load(file, reader)?.formulas {
            if !self.formulas.contains(&formula) {
                self.names.intern(&format!("g{}", self.formulas.len()));
                self.formulas.push(formula);
                self.origins.push(origin);
            }
        }
        let count = self.formulas.len();
        file.at(reader.limits.check(Limit::Goals, count, "goals"))
    }

    fn refusal(&self, excess: TooLarge, limits: &Limits) -> InputError {
        let (limit, finding) = match excess {
            TooLarge::Goal(goal) => {
                let name = &self.names[goal as u32];
                let finding = format!("the automaton of the goal `{name}` is too large");
                return self.origins[goal]
                    .locate(limits.exceeded(Limit::AutomatonStates, &finding));
            }
            TooLarge::Goals => (Limit::Goals, "there are too many goals"),
            TooLarge::Automaton => (
                Limit::AutomatonStates,
                "the automaton of all goals together is too large",
            ),
            TooLarge::Outcomes => (Limit::Outcomes, "plays end in too many sets of goals"),
            TooLarge::Nodes => (
                Limit::Nodes,
                "the product of the game and the goals' automaton is too large",
            ),
        };
        limits.exceeded(limit, finding)
    }
}

/// `"formula"`, or `{ formula | file, dialect }`.
fn read_formula(entry: Value, reader: Reader) -> Result<Goal> {
    if !entry.is_table() {
        return reader.value(entry, Dialect::Nashveil);
    }
    let [formula, file, dialect] = entry.fields(["formula", "file", "dialect"])?;
    let dialect = dialect
        .map(|it| it.choice("dialect", &DIALECTS))
        .transpose()?;
    match (formula, file, dialect) {
        (Some(formula), None, _) => reader.value(formula, dialect.unwrap_or(Dialect::Nashveil)),
        (None, Some(file), Some(dialect)) => {
            let source = Source::load(&file.path()?, reader.limits)?;
            reader.span(&source, 0, source.text(), dialect)
        }
        // A guess would silently change what `X` means.
        (None, Some(_), None) => Err(entry
            .error("a formula from a file needs its `dialect`, as tools differ on what `X` means")
            .with_hint("add dialect = \"lydia\", \"prefltlf\" or \"nashveil\"")),
        _ => Err(entry.error("a goal has either `formula` or `file`")),
    }
}
