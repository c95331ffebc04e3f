/* Results, for a person. */

#ifndef REPORT_H
#define REPORT_H

#include "nashveil_plan.h"

/* Prints `agreed`, with the outcome and the route. */
nashveil_result report_agreement(const nashveil_plan *plan, const char *const *outcome_names,
                                 const char *const *state_names);

/* Prints the result if it is an error, and gives an exit status. */
int report_result(nashveil_result result);

#endif
