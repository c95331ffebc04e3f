#ifndef TRY_H
#define TRY_H

#include "nashveil_common.h"

/* Leaves the calling function with the result of `call`, unless that is NASHVEIL_OK. */
#define TRY(call)                               \
    do {                                        \
        const nashveil_result tried = (call);   \
        if (tried != NASHVEIL_OK) return tried; \
    } while (0)

#endif
