/* Boots the vehicle of nashveil_own.h from the file `flash`, which it provisions at the first run. */

#include <stdio.h>

#include "nashveil_own.h"
#include "ram_flash.h"

int main(void) {
    static const uint8_t key[] = "a key for a test";
    static const nashveil_vehicle_config config = NASHVEIL_OWN_VEHICLE_INIT(1);
    static uint32_t memory[NASHVEIL_OWN_VEHICLE_WORDS(1)];
    static uint8_t sectors[2][2 * 2048];
    static nashveil_vehicle vehicle;
    ram_flash flashes[] = {RAM_FLASH_INIT(sectors[0]), RAM_FLASH_INIT(sectors[1])};
    const nashveil_slots progress = ram_flash_slots(&flashes[0]), ledger = ram_flash_slots(&flashes[1]);
    const nashveil_board board = {.size = sizeof board, .key = key, .progress = &progress, .ledger = &ledger};
    const size_t words = sizeof memory / sizeof memory[0];
    nashveil_result result = NASHVEIL_OK;

    FILE *file = fopen("flash", "rb");
    if (file == NULL) result = nashveil_vehicle_provision(&config, &board, 1, memory, words, NULL);
    else if (fread(sectors, sizeof sectors, 1, file) != 1 || fclose(file) != 0) return 1;
    if (result == NASHVEIL_OK) result = nashveil_vehicle_boot(&vehicle, &config, &board, memory, words, NULL);
    puts(result == NASHVEIL_OK ? "booted" : nashveil_result_text(result));
    file = fopen("flash", "wb");
    return file == NULL || fwrite(sectors, sizeof sectors, 1, file) != 1 || fclose(file) != 0;
}
