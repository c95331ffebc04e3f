@ The memory helpers of Arm's run-time ABI, for any Cortex-M. Those ending in 4 or 8 get aligned pointers.

.syntax unified
.pushsection .text.nashveil_memory, "ax", %progbits

.macro entry name
.thumb_func
\name:
.endm

@ r0 is the destination, r1 the source, and r2 the length.
entry __aeabi_memcpy8
entry __aeabi_memcpy4
1:  cmp r2, #4
    blo 2f
    ldm r1!, {{r3}}
    stm r0!, {{r3}}
    subs r2, #4
    b 1b
entry __aeabi_memcpy
2:  subs r2, #1
    blo 5f
    ldrb r3, [r1, r2]
    strb r3, [r0, r2]
    b 2b

@ The byte loop above runs downward, which suits a destination above its source.
entry __aeabi_memmove8
entry __aeabi_memmove4
entry __aeabi_memmove
    cmp r0, r1
    bhi 2b
6:  subs r2, #1
    blo 5f
    ldrb r3, [r1]
    strb r3, [r0]
    adds r0, #1
    adds r1, #1
    b 6b

@ r0 is the destination, r1 the length, and r2 the byte to set.
entry __aeabi_memclr8
entry __aeabi_memclr4
    movs r2, #0
entry __aeabi_memset8
entry __aeabi_memset4
    uxtb r2, r2
    ldr r3, =0x01010101
    muls r2, r3, r2
3:  cmp r1, #4
    blo 4f
    stm r0!, {{r2}}
    subs r1, #4
    b 3b
entry __aeabi_memclr
    movs r2, #0
entry __aeabi_memset
4:  subs r1, #1
    blo 5f
    strb r2, [r0, r1]
    b 4b
5:  bx lr
.ltorg

.popsection
