/* Output, for machines with no printf. */

#ifndef PRINT_H
#define PRINT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The one function that each platform supplies: it writes to a terminal, a UART or a debugger. */
void print(const char *text);

void print_number(uint32_t number);

#ifdef __cplusplus
}
#endif

#endif
