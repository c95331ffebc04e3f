//! The `.prefltlf` files of the prefltlf2pdfa tool: a header, formulas, and statements about them.

use nashveil_core::preference::Relation;

use super::outcomes::GoalSets;
use super::stated;
use super::statement::Comparison;
use crate::document::Value;
use crate::goals::{Dialect, Goal, Reader};
use crate::preorder::Preference;
use crate::text::{Limit, Origin, Result, Source};

pub(super) struct Import {
    pub formulas: Vec<(Goal, Origin)>,
    /// The lines such as `>, 0, 2`, which number the formulas.
    statements: Vec<Comparison>,
}

/// Stands for `<>`, which says that neither formula is at least as good as the other. It is only a marker:
/// `!>` says less, so these statements are checked apart, and never reach [`stated::preference`].
const UNRANKED: Relation = Relation::NOT_BETTER;

impl Import {
    /// Reads the file that the string `file` names.
    pub fn load(file: Value, reader: Reader) -> Result<Self> {
        if !file.is_string() || !file.string()?.trim().to_lowercase().ends_with(".prefltlf") {
            return Err(file.error(match file.key() {
                "prefers_goals" => "expected a list of statements, or the name of a .prefltlf file",
                _ => "expected a table of goals, or the name of a .prefltlf file",
            }));
        }
        let start = Origin::start_of(Source::load(&file.path()?, reader.limits)?);
        let lines = start.source.text().lines().map(str::trim);
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let mut lines = lines.map(|line| (line, start.after(start.source.offset_of(line))));
        let (header, at_header) = lines.next().unwrap_or(("", start.clone()));
        let count = promised_formulas(header).ok_or_else(|| {
            at_header.error("expected the header `prefltlf N`, with the number of formulas")
        })?;

        // No formula has a comma, and every statement has.
        let formulas = lines.clone().take_while(|(line, _)| !line.contains(','));
        if let Some((_, origin)) = formulas.clone().nth(count) {
            return Err(origin.error(format!(
                "expected a statement such as `>, 0, 1`, as the header promises only {count} formulas"
            )));
        }
        let found = formulas.clone().count();
        if found < count {
            let cause = format!("the header promises {count} formulas, but {found} follow");
            return Err(at_header.error(cause));
        }
        let statements = lines.skip(count).map(|it| statement(it.0, it.1, count));
        let statements = statements.collect::<Result<_>>()?;
        let within_limit = reader.limits.check(Limit::Goals, count, "formulas");
        within_limit.map_err(|error| start.locate(error))?;
        let read = |(text, origin)| Ok((reader.text(text, &origin, Dialect::Prefltlf)?, origin));
        Ok(Self {
            formulas: formulas.map(read).collect::<Result<_>>()?,
            statements,
        })
    }

    /// The file's preference on the world's goals, to which its formulas are matched by their form.
    pub fn preference(&self, goals: &GoalSets) -> Result<Preference> {
        let numbers = self.formulas.iter().map(|(formula, origin)| {
            let number = goals.formulas.iter().position(|goal| goal == formula);
            let hint = "add it to [goals] as NAME = { formula = \"...\", dialect = \"prefltlf\" }";
            let missing = || origin.error("this formula is none of the world's goals");
            Ok(number.ok_or_else(|| missing().with_hint(hint))? as u16)
        });
        let numbers = numbers.collect::<Result<Vec<u16>>>()?;
        let on_goals = self.statements.iter().map(|statement| Comparison {
            left: numbers[usize::from(statement.left)],
            right: numbers[usize::from(statement.right)],
            ..statement.clone()
        });
        let (unranked, ranked): (Vec<_>, Vec<_>) = on_goals.partition(|it| it.relation == UNRANKED);
        let preference = stated::preference(&goals.names, &ranked)?;
        for statement in unranked {
            let (left, right) = (statement.left, statement.right);
            if preference.at_least(left, right) || preference.at_least(right, left) {
                let cause = "`<>` is undone: the other statements rank these formulas";
                return Err(statement.origin.error(cause));
            }
        }
        Ok(preference)
    }
}

fn promised_formulas(header: &str) -> Option<usize> {
    match header.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [word, count] if word.eq_ignore_ascii_case("prefltlf") => count.parse().ok(),
        _ => None,
    }
}

fn statement(line: &str, origin: Origin, count: usize) -> Result<Comparison> {
    let [sign, left, right] = line.split(',').map(str::trim).take(4).collect::<Vec<_>>()[..] else {
        return Err(origin.error("expected a statement such as `>, 0, 1`"));
    };
    let relation = match sign {
        ">" => Relation::BETTER,
        ">=" => Relation::AT_LEAST,
        "~" => Relation::SAME,
        "<>" => UNRANKED,
        _ => return Err(origin.error("a statement starts with `>`, `>=`, `~` or `<>`")),
    };
    let index = |field: &str| match field.parse::<usize>() {
        Ok(index) if index < count => Ok(index as u16),
        _ => Err(origin
            .error(format!("`{field}` is not the number of a formula"))
            .with_hint(format!("the {count} formulas are numbered from 0"))),
    };
    Ok(Comparison {
        left: index(left)?,
        relation,
        right: index(right)?,
        origin,
    })
}
