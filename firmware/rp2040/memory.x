/* A Pico's flash is 2 MiB. Its last 16 KiB hold the settings (src/flash.rs), and no UF2 touches them. */
MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    FLASH : ORIGIN = 0x10000100, LENGTH = 2048K - 16K - 0x100
    STACK : ORIGIN = 0x20000000, LENGTH = 32K
    RAM   : ORIGIN = 0x20000000 + 32K, LENGTH = 256K - 32K
}

/* The stack comes first, so that an overflow leaves RAM and faults, where it would otherwise corrupt data. */
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

/* Code runs through a two-way cache of 16 KiB. Scattered over the image, the functions that paint evict each
   other at every transfer, which costs a fifth of the LCD's speed. Side by side they cannot. The functions
   that take a request follow. A pattern that no longer matches costs only time: see `cargo xtask bench`. */
SECTIONS {
    .hot : ALIGN(8) {
        *(.text.*lcdbridge_rp2040*Board*step* .text.*lcdbridge_rp2040*clock* .text.TIMER_IRQ_*)
        *(.text.*lcdbridge_core*6driver6Driver* .text.*lcdbridge_core*4lane4Lane7prepare* .text.*lcdbridge_core*4lane4Lane6settle*)
        *(.text.*lcdbridge_core*8Renderer[457]* .text.*lcdbridge_core*8Renderer11set_counter*)
        *(.text.*lcdbridge_core*Parallel* .text.*lcdbridge_core*Either* .text.*lcdbridge_core*3Lcd4poll* .text.*lcdbridge_core*3Lcd5state*)
        *(.text.*critical_section* .text.*embassy_executor*5waker* .text.*embassy_sync* .text.*embassy_time* .text.*time_driver*)
        *(.text.*lcdbridge_core*Bridge*6answer* .text.*lcdbridge_core*lcd_fault* .text.*lcdbridge_rp2040*8executor*)
        *(.text.*lcdbridge_core*8Renderer6replan* .text.*lcdbridge_core*5slots* .text.*lcdbridge_core*6layout* .text.*8rom_code*)
        *(.text.*lcdbridge_core*6screen5write* .text.*lcdbridge_core*6Screen3set* .text.*lcdbridge_core*clear_ddram*)
        *(.text.*lcdbridge_protocol*Decoder* .text.*lcdbridge_protocol*Writer* .text.USBCTRL_IRQ .text.*Outbox*)
        *(.text.*aeabi_mem* .text.*3mem6memcpy*)
        . = ALIGN(8);
    } > FLASH
} INSERT AFTER .vector_table;
_stext = ADDR(.hot) + SIZEOF(.hot);
