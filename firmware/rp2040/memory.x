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
