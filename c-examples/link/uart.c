#include "uart.h"

#include "board.h"
#include "try.h"

static nashveil_decoder decoder;

nashveil_result uart_start(uint32_t device, nashveil_seal *seal, nashveil_run *run) {
    /*
     * REAL FIRMWARE MUST COUNT ITS BOOTS IN FLASH, or fill `run` from a random source. An emulated board
     * forgets everything, so it boots once for each key.
     */
    const uint32_t boot = 1;

    board_start();
    TRY(nashveil_decoder_new(&decoder));
#ifdef LINK_IS_SECURE
    TRY(nashveil_seal_none(seal));
#else
    TRY(nashveil_seal_keyed(seal, link_key));
#endif
    return nashveil_run_counted(device, boot, 0, run);
}

nashveil_result uart_send(const nashveil_frame *frame) {
    uint8_t line[NASHVEIL_MAX_ENCODED];
    size_t length = 0;
    if (frame->length == 0) return NASHVEIL_OK;
    TRY(nashveil_serial_encode(frame->bytes, frame->length, line, sizeof line, &length));
    for (size_t index = 0; index < length; index++) uart_write(line[index]);
    return NASHVEIL_OK;
}

nashveil_result uart_receive(const uint8_t **frame, size_t *length) {
    uint8_t byte = 0;
    *length = 0;
    while (*length == 0 && uart_read(&byte)) TRY(nashveil_decoder_push(&decoder, byte, frame, length));
    return NASHVEIL_OK;
}
