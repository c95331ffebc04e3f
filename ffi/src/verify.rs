//! Questions to the true preference, which only the vehicle's own user may ask.

use crate::plan::{self, nashveil_plan};
use crate::preference::{compare, nashveil_responder_config, preference_error, read_config};
use crate::prelude::*;
use nashveil_core::plan::Flaw;
use nashveil_core::responder::Config;
use nashveil_core::{Model, Plan, Preorder, Watchdog};
use zeroize::Zeroize;

/// Both punishments are proper, and this vehicle gains nothing by leaving the plan.
pub const NASHVEIL_VERDICT_SOUND: u32 = 1;
/// The punishment of `player` is not proper: the other vehicle can make it move for ever.
pub const NASHVEIL_VERDICT_IMPROPER: u32 = 2;
/// `player`, which is this vehicle, reaches `outcome` by doing something else at `leaves_at`.
pub const NASHVEIL_VERDICT_PAYS: u32 = 3;

/// What the true preference says of a plan. PRIVATE. Fields that `kind` does not name are 0.
#[repr(C)]
#[derive(Default)]
pub struct nashveil_verdict {
    /// A `NASHVEIL_VERDICT_*`.
    pub kind: u32,
    /// Whose punishment is not proper, or who gains.
    pub player: u32,
    /// The index on the path at which the deviation starts.
    pub leaves_at: u32,
    /// The outcome that it ends in.
    pub outcome: u32,
}

/// Runs `body` on the true preference and the rest of `scratch`, and wipes both afterwards.
fn with_preference<T>(
    model: &Model<'_>,
    config: &Config<'_>,
    scratch: Room<u32>,
    watchdog: &dyn Watchdog,
    detail: &mut nashveil_detail,
    body: impl FnOnce(Preorder<'_>, &mut [u32]) -> Option<T>,
) -> Checked<T> {
    let outcomes = model.outcome_count();
    let scratch = scratch
        .front(model::verify_words(model), NASHVEIL_INPUT_SCRATCH, detail)?
        .zeroed(watchdog);
    let (matrix, rest) = scratch
        .split_at_mut_checked(Preorder::memory_words(outcomes))
        .unwrap_or_default();
    let result = Preorder::new(outcomes, config.prefers, matrix)
        .map_err(|error| preference_error(error, detail))
        .and_then(|preference| body(preference, rest).ok_or(NASHVEIL_ERROR_INTERNAL));
    scratch.zeroize();
    result
}

fn judge(
    plan: &Plan<'_>,
    config: &Config<'_>,
    preference: Preorder<'_>,
    scratch: &mut [u32],
) -> Option<nashveil_verdict> {
    let (set, scratch) = scratch.split_at_mut_checked(plan.model().outcome_count().div_ceil(32))?;
    let good = preference.better_than(plan.outcome(), set).ok()?;
    let mut verdict = nashveil_verdict::default();
    verdict.kind = match plan.flaw(config.player, good, scratch).ok()? {
        None => NASHVEIL_VERDICT_SOUND,
        Some(Flaw::Improper(punisher)) => {
            verdict.player = punisher.index() as u32;
            NASHVEIL_VERDICT_IMPROPER
        }
        Some(Flaw::Pays(deviation)) => {
            verdict.player = config.player.index() as u32;
            verdict.leaves_at = deviation.leaves_at() as u32;
            verdict.outcome = deviation.outcome().0.into();
            NASHVEIL_VERDICT_PAYS
        }
        Some(_) => return None,
    };
    Some(verdict)
}

/// Follows every deviation from a plan, and judges it by the true preference in `config`. For the
/// vehicle's own user only: were the verdict told to a mediator, made-up plans could read the preference
/// out. `scratch` takes `NASHVEIL_VERIFY_WORDS`, and is left wiped.
///
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE, PREFERENCE_CYCLE.
/// Cost: about outcomes^3 / 32, during which the watchdog is not fed, then about linear in the edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_verify(
    plan: *const nashveil_plan,
    config: *const nashveil_responder_config,
    scratch: *mut u32,
    scratch_words: usize,
    verdict: *mut nashveil_verdict,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (plan, watchdog) = (plan::get(plan)?, model::watchdog(plan));
        let verdict = Out::new(verdict)?;
        let config = read_config(config, plan.model(), detail)?;
        let in_use = [Span::of(plan.bytes()), Span::of(plan.model().bytes())];
        let scratch = Room::new(scratch, scratch_words, &in_use)?;
        let body =
            |preference: Preorder<'_>, rest: &mut [u32]| judge(&plan, &config, preference, rest);
        let found = with_preference(plan.model(), &config, scratch, watchdog, detail, body)?;
        verdict.set(found);
        Ok(())
    })
}

/// Sets `*relation` to how the preference in `config` ranks `left` against `right`: BETTER, SAME, WORSE
/// or INCOMPARABLE. For the vehicle's own user only. `scratch` takes `NASHVEIL_VERIFY_WORDS`, and is
/// left wiped.
///
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE, PREFERENCE_CYCLE.
/// Cost: about outcomes^3 / 32, during which the watchdog is not fed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_preference_compare(
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    left: u32,
    right: u32,
    scratch: *mut u32,
    scratch_words: usize,
    relation: *mut u32,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (model, watchdog) = (model::get(model)?, model::watchdog(model));
        let relation = Out::new(relation)?;
        let left = argument::outcome(model, left)?;
        let right = argument::outcome(model, right)?;
        let config = read_config(config, model, detail)?;
        let scratch = Room::new(scratch, scratch_words, &[Span::of(model.bytes())])?;
        let body =
            |preference: Preorder<'_>, _: &mut [u32]| Some(compare(&preference, left, right));
        let found = with_preference(model, &config, scratch, watchdog, detail, body)?;
        relation.set(found);
        Ok(())
    })
}
