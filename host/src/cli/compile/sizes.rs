//! The macros that give a model's dimensions, and the memory that follows from them alone.

use std::io::{self, Write};

use nashveil_core::link::{MediatorEnd, VehicleEnd};
use nashveil_core::vehicle::Sizes;
use nashveil_core::{Mediator, Model, Plan, Responder};

use crate::mission::Mission;

/// `NASHVEIL_STAMP_WORDS` are the words that the C layer keeps for itself in each `memory`.
pub fn write(out: &mut dyn Write, upper: &str, mission: &Mission) -> io::Result<()> {
    let Mission { world, model, .. } = mission;
    let (outcomes, components) = (model.outcome_count(), model.component_count());
    let (mediator, plan) = (Mediator::memory_words(model), Plan::max_bytes(model));
    writeln!(
        out,
        "\
#define {upper}_FINGERPRINT UINT64_C(0x{fingerprint:016x}) /* tells this model from others */
#define {upper}_OUTCOME_KEY UINT64_C(0x{key:016x}) /* stands for the outcomes' names */
#define {upper}_STATES {states} /* of the game */
#define {upper}_OUTCOMES {outcomes} /* reachable or not */
#define {upper}_NODES {nodes} /* of the product with the automaton */
#define {upper}_EDGES {edges} /* between nodes */
#define {upper}_COMPONENTS {components} /* and so bits in a region */
#define {upper}_START_STATE {start} /* unless a mission has another */
#define {upper}_MODEL_BYTES {bytes} /* of read-only memory */
#define {upper}_SCRATCH_WORDS {scratch} /* for nashveil_model_open and nashveil_responder_accepts */
#define {upper}_PLAN_BYTES {plan} /* the longest plan, with nothing closed */
#define {upper}_PROGRESS_BYTES {progress} /* that a nashveil_vehicle keeps in each slot */
#define {upper}_REPLY_WORDS {reply} /* the longest reply */
#define {upper}_VERIFY_WORDS NASHVEIL_VERIFY_WORDS({counts}) /* for nashveil_plan_verify */
#define {upper}_BUILD_WORDS NASHVEIL_BUILD_WORDS({states}, {memories}, {counts}) /* for nashveil_model_build */
#define {upper}_VEILED_WORDS (NASHVEIL_STAMP_WORDS + {veiled}) /* for nashveil_responder_veiled */
#define {upper}_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + {mediator}) /* for nashveil_mediator_new */
#define {upper}_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + {vehicle_end}) /* for nashveil_vehicle_end_new */
#define {upper}_MEDIATOR_END_WORDS (NASHVEIL_STAMP_WORDS + {mediator_end}) /* for nashveil_mediator_end_new */",
        fingerprint = model.fingerprint(),
        key = model.outcome_key(),
        states = world.game.state_count(),
        nodes = model.node_count(),
        edges = model.edge_count(),
        start = world.game.start,
        bytes = model.bytes().len(),
        scratch = Model::scratch_words(model.bytes()).map_err(io::Error::other)?,
        progress = Sizes::default().progress_bytes(model),
        reply = components.max(outcomes).div_ceil(32),
        counts = format_args!("{upper}_NODES, {upper}_OUTCOMES"),
        memories = world.automaton.outcomes.len(),
        veiled = Responder::veiled_words(model),
        vehicle_end = VehicleEnd::memory_words(model, plan),
        mediator_end = mediator + MediatorEnd::memory_words(model),
    )
}
