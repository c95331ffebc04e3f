/* What a whole vehicle promises, through the C ABI. With a word for an argument, it runs the tests that have it. */

#include "custody.h"
#include "exit.h"
#include "faulty.h"
#include "freshness.h"
#include "outcome.h"
#include "place.h"
#include "ranking.h"
#include "released.h"

static const char *wanted = "";
static uint32_t tests;

static bool begin_test(const char *name) {
    if (strstr(name, wanted) == NULL) return false;
    tests++;
    print(name);
    print("\n");
    set_up();
    return true;
}

#define TEST(call) if (begin_test(#call)) call

int main(int count, char **arguments) {
    if (count > 1) wanted = arguments[1];

    TEST(no_delivery_in_mid_yard());
    TEST(no_handover_at_a_gate_that_was_left());
    TEST(an_end_in_mid_leg_is_in_the_zone());
    TEST(a_moved_gate_is_a_mismatch());

    TEST(the_taker_cannot_pick_the_outcome());
    TEST(the_giver_is_asked_about_a_blocked_gate());
    TEST(a_giver_that_has_let_go_does_not_drive_on());
    TEST(the_giver_sees_that_it_is_taken());
    TEST(a_new_model_keeps_the_holder());
    TEST(a_spare_does_not_claim_the_parcel());

    TEST(the_oven_counts_after_a_blocked_door_and_an_outage());
    TEST(the_oven_counts_after_a_failed_job());
    TEST(named_outcomes_last_through_a_door_and_a_reboot());
    TEST(a_blocked_named_outcome_is_no_delivery());
    TEST(named_outcomes_without_room_are_refused());
    TEST(named_outcomes_that_the_partner_has_no_room_for_fail_the_job());

    TEST(a_spare_stands_in_for_a_dead_partner());
    TEST(a_proposal_can_be_withdrawn());
    TEST(a_vehicle_whose_part_is_done_may_leave());
    TEST(a_spares_first_proposal_is_taken());

    TEST(a_chip_erase_repeats_no_nonce());
    TEST(moving_from_counted_runs_repeats_no_nonce());
    TEST(a_late_report_of_a_drive_confirms_no_handover());

    TEST(the_last_number_wedges_nothing(WIRE_2));
    TEST(the_last_number_wedges_nothing(WIRE_3));
    TEST(the_holder_is_not_stopped_in_mid_leg(WIRE_2));
    TEST(the_holder_is_not_stopped_in_mid_leg(WIRE_3));
    TEST(an_unknown_failure_ends_the_job(WIRE_2));
    TEST(an_unknown_failure_ends_the_job(WIRE_3));

    TEST(a_jobs_veil_lasts_through_a_reboot());
    TEST(offers_heed_an_outcome_that_is_put_first());
    TEST(a_ledger_that_guards_nothing_boots_with_a_new_ranking());
    TEST(a_partner_with_no_veil_needs_a_mediator_that_asks());

    TEST(released_sizes_still_boot());
    return failures != 0 || tests == 0;
}
