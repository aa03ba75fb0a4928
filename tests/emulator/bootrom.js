// Extension: rp2040js has no boot ROM. This stands in for its boot sequence (RP2040 datasheet 2.8.1) and for
// the functions that the image calls (2.8.3), which are trapped by their address.

/** @import { Chip } from './chip.js' */

export const ROM_BYTES = 0x4000;
const BOOT2_COPY = 0x20041f00;
const BOOT2_BYTES = 256;
const LOOKUP_POINTER = 0x18;
const LOOKUP = 0x100;
const FIRST_FUNCTION = 0x200;

/** @type {Record<string, (chip: Chip, r: Uint32Array) => void>} */
const FUNCTIONS = {
  // connect_internal_flash
  IF: () => {},
  // flash_exit_xip
  EX: (chip) => {
    chip.executesInPlace = false;
  },
  // flash_flush_cache
  FC: (chip) => chip.cache.flush(),
  // flash_enter_cmd_xip
  CX: (chip) => {
    chip.executesInPlace = true;
  },
  // flash_range_erase
  RE: (chip, r) => chip.awaitFlash(chip.flashChip.erase(chip.time.now, r[0], r[1])),
  // flash_range_program
  RP: (chip, r) => chip.awaitFlash(chip.flashChip.program(chip.time.now, r[0], load(chip, r[1], r[2]))),
  // memcpy44
  C4: (chip, r) => load(chip, r[1], r[2]).forEach((byte, i) => chip.writeUint8(r[0] + i, byte)),
  // reset_to_usb_boot, which passes its arguments through the watchdog's first two scratch registers
  UB: (chip, r) => {
    const { reason, scratch } = chip.watchdogMemory;
    chip.watchdogMemory = { reason, scratch: [r[0], r[1], ...scratch.slice(2)] };
    chip.onReset('boot-loader');
  },
};
const CODES = Object.keys(FUNCTIONS);

/**
 * Starts the image's second stage as the ROM does. Returns false if its checksum is wrong.
 * @param {Chip} chip
 */
export function boot(chip) {
  const { bytes, view } = chip.flashChip;
  if (crc32(bytes.subarray(0, BOOT2_BYTES - 4)) !== view.getUint32(BOOT2_BYTES - 4, true)) return false;
  chip.bootrom[LOOKUP_POINTER / 4] = LOOKUP | 1;
  bytes.subarray(0, BOOT2_BYTES).forEach((byte, i) => chip.writeUint8(BOOT2_COPY + i, byte));
  chip.core.SP = BOOT2_COPY;
  chip.core.LR = 0;
  chip.core.PC = BOOT2_COPY;
  return true;
}

/**
 * Does the work of the ROM function at the program counter, and returns from it.
 * @param {Chip} chip
 */
export function call(chip) {
  const { core } = chip;
  const r = core.registers;
  const address = core.PC & ~1;
  if (address === LOOKUP) {
    const code = String.fromCharCode(r[1] & 0xff, r[1] >> 8);
    if (!CODES.includes(code)) throw new Error(`the image wants ROM function ${code}, which bootrom.js lacks`);
    r[0] = (FIRST_FUNCTION + 4 * CODES.indexOf(code)) | 1;
  } else {
    const code = CODES[(address - FIRST_FUNCTION) / 4];
    if (!code) throw new Error(`the image jumped to 0x${address.toString(16)}, in the ROM`);
    FUNCTIONS[code](chip, r);
  }
  core.PC = core.LR & ~1;
}

/**
 * @param {Chip} chip
 * @param {number} address
 * @param {number} length
 */
function load(chip, address, length) {
  return Uint8Array.from({ length }, (_, i) => chip.readUint8(address + i));
}

/**
 * The checksum of datasheet 2.8.1.3.1: not reflected, and not inverted at the end.
 * @param {Uint8Array} bytes
 */
function crc32(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}
