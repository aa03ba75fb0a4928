/* A Pico's flash is 2 MiB. Its last 16 KiB hold the settings (src/flash.rs), and no UF2 touches them. */
MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    FLASH : ORIGIN = 0x10000100, LENGTH = 2048K - 16K - 0x100
    STACK : ORIGIN = 0x20000000, LENGTH = 47K
    RAM   : ORIGIN = 0x20000000 + 47K, LENGTH = 264K - 47K
}

/* The stack comes first, so that an overflow leaves RAM and faults, where it would otherwise corrupt data.
   Its lowest 16 KiB are the RAM that must stay free, which a test checks. */
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

/* Two functions run before anything has been copied to RAM; see src/power_on.rs. Code that seldom runs asks
   for the section .run_from_flash, since it is not worth its room in RAM. Crates that know nothing of this image
   cannot ask, so their slow work is named here: storing the settings, coding them, and formatting. If a pattern
   stops matching, the image only takes more RAM, which `cargo xtask firmware` checks. */
SECTIONS {
    .flash_code : ALIGN(8) {
        *(.text.__pre_init .text.__wrap___pre_init .run_from_flash)
        *(.text.*sequential_storage* .text.*protocol8settings* .text.*protocol..settings* .text.*4core3fmt*)
        . = ALIGN(8);
    } > FLASH
} INSERT AFTER .vector_table;
_stext = ADDR(.flash_code) + SIZEOF(.flash_code);

/* All other code is copied to RAM with the data, because a miss in the flash's cache takes half a microsecond.
   Constants stay in flash, where they have the cache to themselves. */
SECTIONS {
    .code : ALIGN(4) {
        *(.text .text.*)
        . = ALIGN(4);
    } > RAM AT > FLASH
} INSERT AFTER .data;
