/* The sections of any Cortex-M. A board's own script names FLASH and RAM first. */

ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) KEEP(*(.vectors.more)) *(.text*) *(.rodata*) } > FLASH
  .data : ALIGN(8) { data_start = .; *(.data*) data_end = .; } > RAM AT > FLASH
  .bss : ALIGN(8) { bss_start = .; *(.bss*) *(COMMON) bss_end = .; } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}

data_image = LOADADDR(.data);
stack_top = ORIGIN(RAM) + LENGTH(RAM);
ASSERT(stack_top - bss_end >= 3K, "too little RAM is left for the stack")
