#include "report.h"

#include "print.h"
#include "try.h"

nashveil_result report_agreement(const nashveil_plan *plan, const char *const *outcome_names,
                                 const char *const *state_names) {
    nashveil_plan_info info;
    uint32_t conceded = 0;
    TRY(nashveil_plan_describe(plan, &info));
    TRY(nashveil_plan_conceded(plan, &conceded));
    print(conceded != 0 ? "agreed, with a concession, on " : "agreed on ");
    print(outcome_names[info.outcome]);
    for (uint32_t index = 0; index < info.path_length; index++) {
        nashveil_node node;
        TRY(nashveil_plan_path(plan, index, &node));
        print(index == 0 ? ": " : " -> ");
        print(state_names[node.state]);
    }
    print("\n");
    return NASHVEIL_OK;
}

int report_result(nashveil_result result) {
    if (result == NASHVEIL_OK) return 0;
    print("error ");
    print_number((uint32_t)result);
    print(": ");
    print(nashveil_result_text(result));
    print("\n");
    return 1;
}
