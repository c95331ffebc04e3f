/* Errors, for the examples that stop at the first one. */

#ifndef TRY_H
#define TRY_H

#include <stdbool.h>

#include "nashveil_common.h"
#include "print.h"

/* Leaves the calling function with the result of `call`, unless that is NASHVEIL_OK. */
#define TRY(call)                               \
    do {                                        \
        const nashveil_result tried = (call);   \
        if (tried != NASHVEIL_OK) return tried; \
    } while (0)

/* Prints the result if it is an error, and says whether it is. */
static inline bool print_error(nashveil_result result) {
    if (result == NASHVEIL_OK) return false;
    print("error ");
    print_number((uint32_t)result);
    print(": ");
    print(nashveil_result_text(result));
    print("\n");
    return true;
}

#endif
