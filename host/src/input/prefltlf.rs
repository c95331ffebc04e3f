//! A `.prefltlf` file, read against one game's labels.

use std::sync::Arc;

use super::formula::Reader;
use super::outcomes::GoalSets;
use super::stated;
use super::statement::Comparison;
use crate::document::Value;
use crate::goals::prefltlf::{self, Statement};
use crate::goals::{Dialect, Goal};
use crate::preorder::Preference;
use crate::text::{Limit, Origin, Result, Source};

pub(super) struct Import {
    pub formulas: Vec<(Goal, Origin)>,
    statements: Vec<(Statement, Origin)>,
}

impl Import {
    /// Reads the file that the string `file` names.
    pub fn load(file: Value, reader: Reader) -> Result<Self> {
        if !file.is_string() || !file.string()?.trim().to_lowercase().ends_with(".prefltlf") {
            return Err(file.error(match file.key() {
                "prefers_goals" => "expected a list of statements, or the name of a .prefltlf file",
                _ => "expected a table of goals, or the name of a .prefltlf file",
            }));
        }
        let source = Arc::new(Source::load(&file.path()?, reader.limits)?);
        let origin = |offset: usize| Origin {
            source: Arc::clone(&source),
            offset,
        };
        let spec = prefltlf::parse(source.text())
            .map_err(|error| source.locate(error.offset, reader.explain(error)))?;
        let count = spec.formulas.len();
        let within_limit = reader.limits.check(Limit::Goals, count, "formulas");
        within_limit.map_err(|error| source.locate(0, error))?;
        let formulas = spec.formulas.iter().map(|&(offset, text)| {
            let goal = reader.span(&source, offset, text, Dialect::Prefltlf)?;
            Ok((goal, origin(offset)))
        });
        Ok(Self {
            formulas: formulas.collect::<Result<_>>()?,
            statements: (spec.statements.iter().map(|&it| (it, origin(it.offset)))).collect(),
        })
    }

    /// The file's preference on the world's goals, to which its formulas are matched by their form.
    pub fn preference(&self, goals: &GoalSets) -> Result<Preference> {
        let numbers = self.formulas.iter().map(|(formula, origin)| {
            let number = goals.formulas.iter().position(|goal| goal == formula);
            number.map(|number| number as u16).ok_or_else(|| {
                origin
                    .error("this formula is none of the world's goals")
                    .with_hint(
                        "add it to [goals] as NAME = { formula = \"...\", dialect = \"prefltlf\" }",
                    )
            })
        });
        let numbers = numbers.collect::<Result<Vec<u16>>>()?;
        let comparisons = self.statements.iter().filter_map(|(statement, origin)| {
            Some(Comparison {
                relation: statement.relation?,
                left: numbers[statement.left],
                right: numbers[statement.right],
                origin: origin.clone(),
            })
        });
        let preference = stated::preference(&goals.names, &comparisons.collect::<Vec<_>>())?;
        for (statement, origin) in &self.statements {
            let (left, right) = (numbers[statement.left], numbers[statement.right]);
            let is_ranked = preference.at_least(left, right) || preference.at_least(right, left);
            if statement.relation.is_none() && is_ranked {
                return Err(
                    origin.error("`<>` is undone: the other statements rank these formulas")
                );
            }
        }
        Ok(preference)
    }
}
