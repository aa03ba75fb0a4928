// The Pico's 2 MiB W25Q16 flash chip, and the cache through which the RP2040 executes from it.

export const FLASH_START = 0x10000000;
export const FLASH_BYTES = 2 * 1024 * 1024;
const PAGE_BYTES = 256;
const SECTOR_BYTES = 4096;

// The chip's longest times, since those are the ones that the watchdog and an I2C master must survive.
const PAGE_PROGRAM_NS = 3e6;
const SECTOR_ERASE_NS = 400e6;

export class Flash {
  bytes = new Uint8Array(FLASH_BYTES).fill(0xff);
  view = new DataView(this.bytes.buffer);
  uniqueId = new Uint8Array(8);
  programs = 0;
  erases = 0;
  /**
   * The operation under way, which sets byte `offset + i` to `result[i]`.
   * @type {{ offset: number, result: Uint8Array, start: number, duration: number } | undefined}
   */
  #operation;

  /**
   * Starts an erase, and returns how long it takes.
   * @param {number} now
   * @param {number} offset
   * @param {number} count
   */
  erase(now, offset, count) {
    checkRange('erase', offset, count, SECTOR_BYTES);
    this.erases += count / SECTOR_BYTES;
    const duration = (count / SECTOR_BYTES) * SECTOR_ERASE_NS;
    this.#operation = { offset, result: new Uint8Array(count).fill(0xff), start: now, duration };
    return duration;
  }

  /**
   * Starts programming, which can only clear bits, and returns how long it takes.
   * @param {number} now
   * @param {number} offset
   * @param {Uint8Array} data
   */
  program(now, offset, data) {
    checkRange('program', offset, data.length, PAGE_BYTES);
    this.programs += data.length / PAGE_BYTES;
    const duration = (data.length / PAGE_BYTES) * PAGE_PROGRAM_NS;
    const result = data.map((byte, i) => byte & this.bytes[offset + i]);
    this.#operation = { offset, result, start: now, duration };
    return duration;
  }

  /**
   * Ends the operation under way. Before its time, as when power fails, only a part of it is done.
   * @param {number} now
   */
  settle(now) {
    if (!this.#operation) return;
    const { offset, result, start, duration } = this.#operation;
    this.bytes.set(result.subarray(0, Math.floor((result.length * (now - start)) / duration)), offset);
    this.#operation = undefined;
  }
}

/**
 * @param {string} verb
 * @param {number} offset
 * @param {number} count
 * @param {number} unit
 */
function checkRange(verb, offset, count, unit) {
  if (offset % unit || count % unit || offset + count > FLASH_BYTES) {
    throw new Error(`cannot ${verb} ${count} bytes of flash at 0x${offset.toString(16)}`);
  }
}

/**
 * Extension: rp2040js reads flash in no time. The chip has a two-way cache of 16 KiB, and a miss stalls
 * the CPU for a serial transfer (RP2040 datasheet 2.6.3).
 */
export class XipCache {
  /** One 8-byte line in continuous quad mode is 28 serial clocks of two cycles each, plus the handshake. */
  static MISS_CYCLES = 60;
  /** Two lines for each of 1024 sets, the one used last first. */
  #lines = new Int32Array(2048).fill(-1);

  /**
   * Returns the cycles that reading at `offset` stalls.
   * @param {number} offset
   */
  access(offset) {
    const line = offset >> 3;
    const set = (line & 1023) << 1;
    const lines = this.#lines;
    if (lines[set] === line) return 0;
    const hit = lines[set + 1] === line;
    lines[set + 1] = lines[set];
    lines[set] = line;
    return hit ? 0 : XipCache.MISS_CYCLES;
  }

  flush() {
    this.#lines.fill(-1);
  }
}
