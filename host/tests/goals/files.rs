//! Formulas and preferences from other tools' files.

use nashveil::input::{Limits, PlayerFile, Result, World};

use crate::support::{load_with, refused, saved_forms};
use crate::worlds::complete;

const SPEC: &str = "# ours\nprefltlf 3\n\nF(a)\nF b\na -> b -> c\n\n>, 0,1\n >= ,2 , 1\n<>,0,2\n";

fn importing(spec: &[u8]) -> Result<World> {
    load_with(
        &format!("goals = 'x.prefltlf'\n{}", complete(0)),
        &[("x.prefltlf", spec)],
    )
}

fn ranking(world: &World, spec: &[u8], rest: &str) -> Result<PlayerFile> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("x.prefltlf"), spec).unwrap();
    let text = format!("player = 'drone'\nprefers_goals = 'x.prefltlf'\n{rest}");
    PlayerFile::from_bytes(
        &folder.path().join("p.toml"),
        text.as_bytes(),
        world,
        &Limits::default(),
    )
}

#[test]
fn a_prefltlf_file_gives_goals_and_a_preference_however_it_was_saved() {
    let world = importing(SPEC.as_bytes()).unwrap();
    // Grouped to the right, the third formula would hold at the start, which has no label.
    assert_eq!(world.outcomes, ["g0+g1", "g0", "g1", "none"]);
    let stated = |lift: &str| {
        let text = format!("player = 'drone'\nprefers_goals = ['g0 > g1']\nlift = '{lift}'");
        crate::support::player(&world, &text).unwrap().preference
    };
    for form in saved_forms(SPEC) {
        assert_eq!(importing(&form).unwrap().outcomes, world.outcomes);
        assert_eq!(
            ranking(&world, &form, "").unwrap().preference,
            stated("mp-forall-exists")
        );
    }
    let other = ranking(&world, SPEC.as_bytes(), "lift = 'forall-exists'").unwrap();
    assert_eq!(other.preference, stated("forall-exists"));
    assert_ne!(other.preference, stated("mp-forall-exists"));
}

#[test]
fn a_private_file_finds_its_formulas_among_named_goals() {
    let goals = "[goals]\nsecond = 'F(b)'\nfirst = 'F a'\n";
    let world = load_with(&(complete(0) + goals), &[]).unwrap();
    let [first, second] = ["first", "second"].map(|it| world.find_outcome(it).unwrap());
    let file = ranking(&world, b"prefltlf 2\nF(a)\nF b\n>,0,1", "").unwrap();
    assert!(file.preference.better(first, second));
    refused(
        ranking(&world, SPEC.as_bytes(), ""),
        6,
        "none of the world's goals",
    );
}

#[test]
fn two_files_share_their_equal_formulas() {
    let files: [(&str, &[u8]); 2] = [
        ("x.prefltlf", b"prefltlf 2\nF a\nF b"),
        ("y.prefltlf", b"prefltlf 2\nF c\n(F(a))"),
    ];
    let body = format!("goals = ['x.prefltlf', 'y.prefltlf']\n{}", complete(0));
    assert_eq!(load_with(&body, &files).unwrap().outcomes[0], "g0+g1+g2");
}

#[test]
fn a_faulty_prefltlf_file_is_refused_at_its_line() {
    let world = importing(SPEC.as_bytes()).unwrap();
    let edited = |old: &str, new: &str| ranking(&world, SPEC.replace(old, new).as_bytes(), "");
    refused(edited("prefltlf 3", "prefltlf 4"), 2, "promises 4 formulas");
    refused(edited("prefltlf 3", "prefltlf 2"), 6, "only 2 formulas");
    refused(edited("F b", "F bb"), 5, "unknown label `bb`");
    refused(edited(">, 0,1", ">, 0,3"), 8, "numbered from 0");
    refused(edited(">, 0,1", "<, 0,1"), 8, "starts with");
    refused(edited("<>,0,2", "<>,0,1"), 10, "`<>` is undone");
    refused(edited("<>,0,2", ">,1,0"), 10, "cycle");
}

#[test]
fn a_formula_file_needs_its_dialect() {
    let world = |keys: &str, formula: &[u8]| {
        let goals = format!("[goals]\ng = {{ file = 'f.ltlf'{keys} }}");
        load_with(&(complete(0) + &goals), &[("f.ltlf", formula)])
    };
    for form in saved_forms("X\nfalse\n") {
        assert_eq!(
            world(", dialect = 'lydia'", &form).unwrap().outcomes,
            ["g", "none"]
        );
    }
    assert_eq!(
        world(", dialect = 'nashveil'", b"X false")
            .unwrap()
            .outcomes,
        ["none"]
    );
    refused(world("", b"X a"), 14, "needs its `dialect`");
    refused(
        world(", dialect = 'lydia'", b"a &\n& b"),
        2,
        "expected a label",
    );
}
