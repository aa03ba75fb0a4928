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

/* Code in flash runs through a two-way cache of 16 KiB, and a miss takes half a microsecond. The patterns below
   match mangled names. One that no longer matches costs only speed, which `cargo xtask bench` shows. */

/* What runs between the end of one LCD transfer and the start of the next is copied to RAM with the data. */
SECTIONS {
    .transfer : ALIGN(4) {
        *(.text.*lcdbridge_core*6Driver3act* .text.*lcdbridge_core*6Driver4wait* .text.*lcdbridge_core*await_flag*)
        *(.text.*lcdbridge_core*Parallel*write_at* .text.*lcdbridge_core*Either*4read* .text.*CycleClock*long_delay*)
        *(.text.TIMER_IRQ_1)
        . = ALIGN(4);
    } > RAM AT > FLASH
} INSERT AFTER .data;

/* Scattered over the image, the other functions that paint would evict each other at every transfer. Side by
   side they cannot. Those that take a request follow. */
SECTIONS {
    .hot : ALIGN(8) {
        *(.text.*lcdbridge_rp2040*Board*step* .text.*lcdbridge_rp2040*8executor*)
        *(.text.*lcdbridge_core*4Lane7prepare* .text.*lcdbridge_core*8Renderer[57]* .text.*lcdbridge_core*set_counter*)
        *(.text.*critical_section* .text.*embassy_executor*5waker* .text.*embassy_executor*8Executor4poll*)
        *(.text.*embassy_sync* .text.*embassy_time* .text.*time_driver*)
        *(.text.*lcdbridge_core*8Renderer6replan* .text.*lcdbridge_core*5slots* .text.*lcdbridge_core*8rom_code*)
        *(.text.*lcdbridge_core*6screen5write* .text.*lcdbridge_core*clear_ddram* .text.*lcdbridge_core*6layout*)
        *(.text.*lcdbridge_protocol*Decoder* .text.*lcdbridge_protocol*Writer* .text.USBCTRL_IRQ .text.*Outbox*)
        *(.text.*aeabi_mem* .text.*3mem6memcpy*)
        . = ALIGN(8);
    } > FLASH
} INSERT AFTER .vector_table;
_stext = ADDR(.hot) + SIZEOF(.hot);
