#include "print.h"

void print_number(uint32_t number) {
    char text[sizeof "4294967295"];
    char *first = &text[sizeof text - 1];
    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number != 0);
    print(first);
}
