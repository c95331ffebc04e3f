/* QEMU's virt machine, which has only RAM, held to the ESP32-C3's 4 MiB of flash and 400 KiB of RAM. */

__flash = 0x80000000;
__flash_size = 4M;
__ram = 0x80400000;
__ram_size = 400K;
__stack_size = 8K;

INCLUDE picolibc.ld
