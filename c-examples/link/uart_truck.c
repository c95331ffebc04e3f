/* The truck's firmware: it answers over its UART until there is an agreement. */

#include "report.h"
#include "truck.h"
#include "try.h"
#include "uart.h"

static nashveil_result serve(void) {
    static nashveil_seal seal;
    nashveil_run run;
    bool agreed = false;

    TRY(uart_start(2, &seal, &run));
    TRY(truck_boot(&seal, &run));
    while (!agreed) {
        const uint8_t *frame = NULL;
        size_t length = 0;
        nashveil_frame reply;
        TRY(uart_receive(&frame, &length));
        if (length == 0) continue;
        TRY(truck_serve(frame, length, &reply, &agreed));
        TRY(uart_send(&reply));
    }
    /* Real firmware keeps serving as it drives, in case that last reply was lost. */
    return truck_depart();
}

int main(void) {
    return report_result(serve());
}
