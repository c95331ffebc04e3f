use crate::support::{load, refused};
use crate::worlds::{complete, line, satisfies};

/// Whether the two goals hold on the same traces.
fn alike(one: &str, other: &str) -> bool {
    (0..8).all(|start| {
        let goals = format!("[goals]\none = {one}\nother = {other}\n");
        let outcomes = load(&(complete(start) + &goals)).unwrap().outcomes;
        outcomes.iter().all(|it| it == "one+other" || it == "none")
    })
}

fn dialect(name: &str, formula: &str) -> String {
    format!("{{ formula = '{formula}', dialect = '{name}' }}")
}

#[test]
fn a_row_of_operators_is_one_word() {
    assert!(alike("'GF a'", "'G F a'"));
    assert!(alike("'XWXF(b)'", "'X (WX (F b))'"));
    assert!(!alike("'XF a'", "'WXF a'"));
}

#[test]
fn keywords_are_whole_words_and_labels_have_any_script() {
    for label in [
        "Gate", "Until", "X1", "truely", "lastly", "F_2", "倉庫", "Überweg", "dock-2", "7",
    ] {
        let goal = format!("'!{label} U({label}&last)->false'");
        assert!(!satisfies(&goal, &[label], &[&[], &[label]]), "{label}");
        assert!(satisfies(&goal, &[label], &[&[label], &[]]), "{label}");
    }
    assert!(satisfies(
        r#""F 'bay 2' & 'G'""#,
        &[],
        &[&["G"], &["bay 2"]]
    ));
}

#[test]
fn each_dialect_has_its_own_next_and_grouping() {
    assert!(alike(&dialect("lydia", "X a"), "'WX a'"));
    assert!(alike(&dialect("lydia", "X[!] a"), "'X a'"));
    assert!(alike(&dialect("lydia", "a | b U c"), "'(a | b) U c'"));
    assert!(alike(
        &dialect("prefltlf", "a -> b -> c"),
        "'(a -> b) -> c'"
    ));
    assert!(!alike(&dialect("prefltlf", "a -> b -> c"), "'a -> b -> c'"));
    assert!(alike(&dialect("prefltlf", "X a"), "'X a'"));
}

#[test]
fn an_error_points_into_the_formula() {
    let cases = [
        ("F(a & Y a)", 15, "past operators such as `Y`"),
        ("G H(a)", 11, "past operators such as `H`"),
        ("a S dock", 11, "past operators such as `S`"),
        ("F dokc", 11, "did you mean `dock`?"),
        ("G Fa", 11, "did you mean `F a`?"),
        ("GFdock", 9, "did you mean `GF dock`?"),
        ("(a U dock", 9, "never closed"),
        ("a dock", 11, "expected an operator"),
        ("a &", 12, "the formula ends"),
        ("a # dock", 11, "has no meaning"),
        ("F last", 11, "in quotes"),
    ];
    for (formula, column, text) in cases {
        let error = refused(
            line(&format!("'{formula}'"), &["a", "dock", "last"], &[&[]]),
            3,
            text,
        );
        assert_eq!(error.position.unwrap().column, column, "{formula}");
    }
}

#[test]
fn a_world_has_goals_with_usable_names_and_no_automaton_beside_them() {
    let world = |rest: &str| load(&(complete(0) + rest));
    refused(world("[goals]\nnone = 'a'"), 14, "cannot be named");
    refused(world("[goals]\n'a+b' = 'a'"), 14, "cannot be named");
    refused(world("[goals]\n"), 13, "there are no goals");
    refused(world("[goals]\ng = 'a'\n[automaton]\n"), 13, "not both");
}
