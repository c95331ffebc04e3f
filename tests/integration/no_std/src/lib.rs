#![no_std]

use nashveil_core::mediator::{self, Step};
use nashveil_core::model::{Automaton, Game, Product};
use nashveil_core::store::Forgetful;
use nashveil_core::{Mediator, Outcome, Player, Responder, State, Statement, responder};

/// Two vehicles that both want the parcel in the last of three places. Gives what they agree on.
pub fn negotiate() -> Option<u16> {
    let game = Game::new(State(0), &[0, 1, 1], &[0, 1, 2], &[0, 1, 2, 2], &[1, 2]);
    let automaton = Automaton::new(0, 3, &[0, 1, 2, 0, 1, 2, 0, 1, 2], &[0, 1, 2], 3, 0);
    let mut buffer = [0; Product::buffer_bytes(3, 2)];
    let [mut scratch, mut first, mut second] = [[0; 256]; 3];
    let product = Product::build(&game, &automaton, &mut buffer, &mut scratch, None).ok()?;
    let model = product.prepare(&mut scratch).ok()?;

    let prefers = [0, 1].map(|worse| Statement::better(Outcome(2), Outcome(worse)));
    let config = |player: Player| responder::Config::new(player, &prefers);
    let mut vehicles = [
        Responder::new(&model, &config(Player::First), &mut first).ok()?,
        Responder::new(&model, &config(Player::Second), &mut second).ok()?,
    ];
    let (order, mut settings) = ([Outcome(1), Outcome(2)], mediator::Config::default());
    settings.order = &order;
    let mut mediator = Mediator::new(&model, &settings, &mut scratch).ok()?;
    loop {
        match mediator.step() {
            Step::Ask(player, query) => {
                let reply = vehicles[player.index()]
                    .ask(query, 0, &mut Forgetful)
                    .ok()?;
                mediator.receive(player, reply).ok()?;
            }
            Step::Propose(plan) => return Some(plan.outcome().0),
            _ => return None,
        }
    }
}
