//! The plan check against the definition, on plans that are made up.

use crate::bridge::*;
use crate::random;
use nashveil_core::plan::{Flaw, PlanError};
use nashveil_core::{FormatError, Node, OutcomeSet, Plan, Player};
use nashveil_tests::equilibrium::{Profile, deviations};
use nashveil_tests::game::World;
use rand::Rng;

#[test]
fn a_flaw_is_found_just_when_there_is_one_and_it_is_real() {
    let mut rng = random::rng(6);
    let (mut sound, mut improper, mut paying) = (0, 0, 0);
    for round in 0..10_000 {
        let world = random::sparse_world(&mut rng, 1 + round % 10, 5);
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        let (profile, deviator) = (random::profile(&mut rng, &game), rng.random_range(0..2));
        let good: Vec<bool> = (0..5)
            .map(|outcome| outcome != profile.outcome(&game) && rng.random_bool(0.3))
            .collect();
        let bytes = plan_bytes(&model, &profile).unwrap();
        let plan = Plan::open(&model, &bytes).unwrap();
        assert_eq!(profile_of(&plan), profile);
        let mut scratch = dirty(Plan::check_words(&model));
        let flaw = plan
            .flaw(
                player(deviator),
                OutcomeSet::from_words(&words_of(&good)),
                &mut scratch,
            )
            .unwrap();
        assert_eq!(
            flaw.is_none(),
            profile.holds_for(&game, deviator, &good),
            "{world:?} {profile:?}"
        );
        match flaw {
            None => sound += 1,
            Some(Flaw::Improper(punisher)) => {
                improper += 1;
                assert!(
                    !deviations(
                        &game,
                        &profile.path,
                        punisher.other().index(),
                        &profile.punishments[punisher.index()]
                    )
                    .is_proper
                );
            }
            Some(Flaw::Pays(deviation)) => {
                paying += 1;
                let leaves = deviation.leaves_at();
                let play: Vec<usize> = [profile.path[leaves]]
                    .into_iter()
                    .chain(deviation.nodes().map(Node::index))
                    .collect();
                assert!(
                    game.owners[play[0]] == deviator && play.get(1) != profile.path.get(leaves + 1)
                );
                for (index, &node) in play.iter().enumerate() {
                    let next = play.get(index + 1);
                    assert!(next.is_none_or(|next| game.moves[node].contains(next)));
                    assert!(
                        game.owners[node] == deviator
                            || profile.punishments[1 - deviator].get(&node) == next
                    );
                }
                assert_eq!(
                    game.outcomes[play[play.len() - 1]],
                    deviation.outcome().index()
                );
                assert!(good[deviation.outcome().index()]);
            }
            Some(other) => panic!("unknown flaw {other:?}"),
        }
    }
    assert!(
        sound.min(improper).min(paying) > 500,
        "{sound} {improper} {paying}"
    );
}

#[test]
fn an_illegal_plan_is_refused_with_the_place() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let error = |path: &[usize], moves: &[(usize, usize)]| {
        plan_bytes(
            &model,
            &Profile {
                path: path.to_vec(),
                punishments: [Default::default(), moves.iter().copied().collect()],
            },
        )
        .unwrap_err()
    };
    assert_eq!(error(&[], &[]), PlanError::Path(0));
    assert_eq!(error(&[1], &[]), PlanError::Path(0));
    assert_eq!(error(&[0, 1, 2], &[]), PlanError::Path(2));
    assert_eq!(error(&[0, 99], &[]), PlanError::Path(1));
    let entry = |index: usize| PlanError::Punishment {
        punisher: Player::Second,
        index,
    };
    assert_eq!(
        [PlanError::Path(0), PlanError::Path(2), entry(1)].map(|error| error.to_string()),
        [
            "the path does not begin at the start",
            "no move leads to node 2 of the path",
            "entry 1 of player 2's punishment is not legal",
        ]
    );
    for wrong in [(2, 0), (3, 0), (99, 0)] {
        assert_eq!(error(&[0], &[(1, 0), wrong]), entry(1));
    }
    let twice = [(Node(1), Node(0)), (Node(1), Node(5))];
    assert_eq!(
        Plan::write(&model, &[Node(0)], [&[], &twice], &mut [0; 99]).unwrap_err(),
        entry(1)
    );
    assert!(matches!(
        Plan::write(&model, &[Node(0)], [&[], &[]], &mut [0; 9]),
        Err(PlanError::Buffer(_))
    ));
}

#[test]
fn a_plan_opens_only_intact_and_on_its_own_model() {
    let (bytes, other) = (
        model_bytes(&World::grid(2, 2)),
        model_bytes(&World::grid(2, 3)),
    );
    let model = open(&bytes);
    let plan = plan_bytes(
        &model,
        &Profile {
            path: vec![0, 1],
            punishments: Default::default(),
        },
    )
    .unwrap();
    assert_eq!(
        Plan::open(&open(&other), &plan).unwrap_err(),
        PlanError::Model {
            expected: open(&other).fingerprint(),
            found: model.fingerprint()
        }
    );
    for index in 0..plan.len() {
        let mut damaged = plan.clone();
        damaged[index] ^= 0x10;
        assert!(matches!(
            Plan::open(&model, &damaged),
            Err(PlanError::Format(_))
        ));
    }
    let mut lying = plan.clone();
    lying[28..32].fill(0xff);
    reseal(&mut lying);
    assert_eq!(
        Plan::open(&model, &lying).unwrap_err(),
        PlanError::Format(FormatError::Content { byte: 28 })
    );
}
