/* Output, for machines with no printf. */

#ifndef PRINT_H
#define PRINT_H

#include <stdint.h>

/* The one function that each platform supplies: it writes to a terminal, a UART or a debugger. */
void print(const char *text);

void print_number(uint32_t number);

#endif
