//! The macros that give a model's dimensions, and the memory that follows from them alone.

use std::io::{self, Write};

use nashveil_core::link::{MediatorEnd, VehicleEnd};
use nashveil_core::vehicle::Sizes;
use nashveil_core::{Mediator, Model, Plan, Responder};

use crate::mission::Mission;

/// A size of `memory` in C, with the words added that the C layer keeps for itself.
pub fn stamped(words: usize) -> String {
    format!("(NASHVEIL_STAMP_WORDS + {words})")
}

pub fn write(out: &mut dyn Write, upper: &str, mission: &Mission) -> io::Result<()> {
    let Mission { world, model, .. } = mission;
    let mut define = |word: &str, value: String, meaning: &str| {
        writeln!(out, "#define {upper}_{word} {value} /* {meaning} */")
    };
    let wide = |number: u64| format!("UINT64_C(0x{number:016x})");
    let [fingerprint, key] = [model.fingerprint(), model.outcome_key()].map(wide);
    define("FINGERPRINT", fingerprint, "tells this model from others")?;
    define("OUTCOME_KEY", key, "stands for the outcomes' names")?;

    let (states, outcomes) = (world.game.state_count(), model.outcome_count());
    let components = model.component_count();
    let scratch = Model::scratch_words(model.bytes()).map_err(io::Error::other)?;
    for (word, value, meaning) in [
        ("STATES", states, "of the game"),
        ("OUTCOMES", outcomes, "reachable or not"),
        (
            "NODES",
            model.node_count(),
            "of the product with the automaton",
        ),
        ("EDGES", model.edge_count(), "between nodes"),
        ("COMPONENTS", components, "and so bits in a region"),
        (
            "START_STATE",
            world.game.start as usize,
            "unless a mission has another",
        ),
        ("MODEL_BYTES", model.bytes().len(), "of read-only memory"),
        (
            "SCRATCH_WORDS",
            scratch,
            "for nashveil_model_open and nashveil_responder_accepts",
        ),
        (
            "PLAN_BYTES",
            Plan::max_bytes(model),
            "the longest plan, with nothing closed",
        ),
        (
            "PROGRESS_BYTES",
            Sizes::default().progress_bytes(model),
            "that a nashveil_vehicle keeps in each slot",
        ),
        (
            "REPLY_WORDS",
            components.max(outcomes).div_ceil(32),
            "the longest reply",
        ),
    ] {
        define(word, value.to_string(), meaning)?;
    }

    let (counts, memories) = (
        format!("{upper}_NODES, {upper}_OUTCOMES"),
        world.automaton.outcomes.len(),
    );
    let (mediator, plan) = (Mediator::memory_words(model), Plan::max_bytes(model));
    for (word, value, call) in [
        (
            "VERIFY_WORDS",
            format!("NASHVEIL_VERIFY_WORDS({counts})"),
            "plan_verify",
        ),
        (
            "BUILD_WORDS",
            format!("NASHVEIL_BUILD_WORDS({states}, {memories}, {counts})"),
            "model_build",
        ),
        (
            "VEILED_WORDS",
            stamped(Responder::veiled_words(model)),
            "responder_veiled",
        ),
        ("MEDIATOR_WORDS", stamped(mediator), "mediator_new"),
        (
            "VEHICLE_END_WORDS",
            stamped(VehicleEnd::memory_words(model, plan)),
            "vehicle_end_new",
        ),
        (
            "MEDIATOR_END_WORDS",
            stamped(mediator + MediatorEnd::memory_words(model)),
            "mediator_end_new",
        ),
    ] {
        define(word, value, &format!("for nashveil_{call}"))?;
    }
    Ok(())
}
