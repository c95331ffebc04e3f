//! The witnesses of a veiled ranking, for every preorder on four outcomes and many on five.

use nashveil::audit::prior::Prior;
use nashveil::input::{Limits, PlayerFile, Preference};
use nashveil::mission::{Mission, Profile};

use crate::support::{load, player};

/// Secrets, and the groups that they make.
const SECRETS: [(&str, &[&[u16]]); 5] = [
    ("'a > c'", &[&[0, 2]]),
    ("'b > a', 'c > d'", &[&[0, 1], &[2, 3]]),
    ("'d > a > b'", &[&[0, 1, 3]]),
    ("'a > b', 'c > b'", &[&[0, 1, 2]]),
    ("'a > c & d > b'", &[&[0, 1, 2, 3]]),
];

/// Whether `other` is `ranking`, with members of the same group in each other's places.
fn is_twin(ranking: &Preference, other: &Preference, groups: &[&[u16]]) -> bool {
    let all = || 0..ranking.size() as u16;
    (0..256_u16).any(|code| {
        let place = |it: u16| if it < 4 { code >> (2 * it) & 3 } else { it };
        let stays = |it: u16| {
            place(it) == it
                || groups
                    .iter()
                    .any(|group| group.contains(&it) && group.contains(&place(it)))
        };
        all().all(stays)
            && all().all(|a| {
                all().all(|b| {
                    (a == b || place(a) != place(b))
                        && other.at_least(a, b) == ranking.at_least(place(a), place(b))
                })
            })
    })
}

#[test]
fn each_value_of_each_secret_has_a_witness_with_the_same_veil() {
    for (names, step) in [
        (&["a", "b", "c", "d"][..], 1),
        (&["a", "b", "c", "d", "e"], 23),
    ] {
        let automaton = format!("automaton = {{ start = 'a', states = {names:?} }}");
        let world = load(&format!(
            "game = {{ start = 's', states.s.owner = 'drone' }}\n{automaton}"
        ))
        .unwrap();
        let mut buffer = Vec::new();
        let mission = Mission::build(&world, &Limits::default(), &mut buffer).unwrap();
        let veil = |file: &PlayerFile| {
            let mut words = Vec::new();
            Profile::new(&world, file.clone())
                .veil(&mission, &mut words)
                .unwrap()
                .unwrap();
            words
        };
        let all = Prior::every_preorder(names.len()).unwrap();
        for (secrets, groups) in SECRETS {
            let blank = player(
                &world,
                &format!("player = 'drone'\nsecrets = [{secrets}]\nprivacy = 'veil'"),
            )
            .unwrap();
            for ranking in (0..all.count).step_by(step).map(|it| all.get(it)) {
                let is_ordered = |group: &&[u16]| {
                    group.iter().all(|&a| {
                        group
                            .iter()
                            .all(|&b| a == b || ranking.better(a, b) || ranking.better(b, a))
                    })
                };
                let file = blank.with_ranking(ranking.clone()).unwrap();
                for (index, value) in
                    (0..file.secrets.len()).flat_map(|it| [(it, true), (it, false)])
                {
                    let witness = file.veiled_witness(index, value).unwrap();
                    let holds = file.secrets[index]
                        .pairs
                        .iter()
                        .all(|&(a, b)| witness.preference.better(a, b));
                    assert!(
                        holds == value && veil(&witness) == veil(&file),
                        "{secrets}: {ranking:?}"
                    );
                    assert!(
                        !groups.iter().all(is_ordered)
                            || is_twin(&ranking, &witness.preference, groups)
                    );
                }
            }
        }
    }
}
