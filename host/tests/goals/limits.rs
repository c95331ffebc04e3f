use nashveil::input::{Limit, Limits, Result, World};

use crate::support::load_limited;
use crate::worlds::complete;

fn with_goals(goals: &[String], limits: Limits) -> Result<World> {
    let lines = goals
        .iter()
        .enumerate()
        .map(|(at, goal)| format!("g{at} = '{goal}'\n"));
    let body = format!("{}[goals]\n{}", complete(0), lines.collect::<String>());
    load_limited(&body, &[], &limits)
}

fn limit_passed(goals: &[String], limits: Limits) -> Option<Limit> {
    with_goals(goals, limits)
        .err()
        .and_then(|error| error.limit)
}

#[test]
fn deep_formulas_are_refused_without_using_the_stack() {
    for (open, close) in [
        ("(", ")"),
        ("!", ""),
        ("X", ""),
        ("a U ", ""),
        ("a -> ", ""),
    ] {
        let formula = format!("{} a{}", open.repeat(200_000), close.repeat(200_000));
        assert_eq!(
            limit_passed(&[formula], Limits::default()),
            Some(Limit::FormulaDepth)
        );
    }
    let raised = Limits {
        formula_depth: 200_001,
        ..Limits::default()
    };
    let world = with_goals(&[format!("{}F a", "!".repeat(200_000))], raised).unwrap();
    assert_eq!(world.outcomes, ["g0", "none"]);
}

#[test]
fn an_automaton_that_explodes_is_refused() {
    // It must remember in which of the last steps `a` held.
    let remembering = |steps: usize| [format!("F(a & {} last)", "X".repeat(steps))];
    let limits = Limits {
        automaton_states: 200,
        ..Limits::default()
    };
    assert_eq!(
        with_goals(&remembering(6), limits)
            .unwrap()
            .automaton
            .outcomes
            .len(),
        128
    );
    assert_eq!(
        limit_passed(&remembering(7), limits),
        Some(Limit::AutomatonStates)
    );
    assert_eq!(
        limit_passed(&remembering(60), limits),
        Some(Limit::AutomatonStates)
    );
}

#[test]
fn goals_outcomes_and_nodes_have_their_limits() {
    let goals = |count: usize| -> Vec<String> {
        (1..=count)
            .map(|steps| format!("{} a", "X".repeat(steps)))
            .collect()
    };
    let default = Limits::default();
    assert_eq!(limit_passed(&goals(65), default), Some(Limit::Goals));
    assert_eq!(limit_passed(&goals(13), default), Some(Limit::Outcomes));
    assert_eq!(
        limit_passed(
            &goals(5),
            Limits {
                nodes: 100,
                ..default
            }
        ),
        Some(Limit::Nodes)
    );
}
