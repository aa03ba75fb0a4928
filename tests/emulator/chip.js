// One life of the RP2040, from a reset to the next: rp2040js with this folder's corrections and extensions.

import { RP2040 } from 'rp2040js';

import * as bootrom from './bootrom.js';
import { TickClock } from './clock.js';
import { FLASH_BYTES, FLASH_START, XipCache } from './flash.js';
import { I2c } from './i2c.js';
import { Pins } from './pins.js';
import { Registers, interceptReads, watchWrites } from './registers.js';
import { Usb } from './usb.js';

/** @import { Clock } from './clock.js' */
/** @import { Flash } from './flash.js' */
/** @typedef {'watchdog' | 'boot-loader'} Reset */
/** @typedef {{ reason: number, scratch: number[] }} WatchdogMemory */

const RAM_START = 0x20000000;
const Block = {
  XIP_CTRL: 0x14000,
  SSI: 0x18000,
  RESETS: 0x4000c,
  IO_QSPI: 0x40018,
  I2C0: 0x40044,
  I2C1: 0x40048,
  WATCHDOG: 0x40058,
  ROSC: 0x40060,
  VREG: 0x40064,
  USB: 0x50110,
};
const WATCHDOG_REASON = 0x08;
const WATCHDOG_SCRATCH = [0x0c, 0x10, 0x14, 0x18, 0x1c, 0x20, 0x24, 0x28];
const HARD_FAULT = 3;
/** Correction: rp2040js enters an exception in no time. A Cortex-M0+ takes 15 cycles (datasheet 2.4.3). */
const EXCEPTION_CYCLES = 15;

export class Chip extends RP2040 {
  cache = new XipCache();
  /** False while the flash chip is out of its read mode, and nothing in it may run. */
  executesInPlace = false;
  cycleNs = 8;
  lowestStack = Infinity;
  /** Ends `execute` after the present instruction. */
  interrupted = false;
  #stalledCycles = 0;
  #awaitsFlash = false;

  /**
   * @param {Clock} time
   * @param {Flash} flash
   * @param {(reset: Reset) => void} onReset
   * @param {() => void} onUsbEvent called when the host would get a different answer than before
   */
  constructor(time, flash, onReset, onUsbEvent) {
    const ticks = new TickClock(time);
    super(ticks);
    this.ticks = ticks;
    this.time = time;
    this.flashChip = flash;
    this.onReset = onReset;
    this.onUsbEvent = onUsbEvent;
    this.pins = new Pins(this);
    this.usb = this.peripherals[Block.USB] = new Usb(this);
    this.target = this.peripherals[Block.I2C0] = new I2c(this, 0, [4, 5]);
    this.controller = this.peripherals[Block.I2C1] = new I2c(this, 1, [2, 3]);
    this.addClockListener((hz) => (this.cycleNs = Math.round(1e9 / hz)));
    this.#correctCore();
    this.#correctSysTick();
    this.#extendFlash();

    // Extension: the core's regulator, which starts enabled at 1.10 V (datasheet 2.10).
    this.peripherals[Block.VREG] = new Registers(this, 'VREG');
    this.peripherals[Block.VREG].writeUint32(0, 0xb1);
    // Extension: a block that is held in reset forgets everything (datasheet 2.14).
    watchWrites(this.peripherals[Block.RESETS], (offset, value) => {
      if (offset === 0 && value & (1 << 3)) this.target.reset();
      if (offset === 0 && value & (1 << 4)) this.controller.reset();
    });
    const onWatchdogTrigger = () => {
      ticks.stop();
      onReset('watchdog');
    };
    Object.assign(this.peripherals[Block.WATCHDOG], { onWatchdogTrigger });
  }

  /** Runs instructions up to `end`, the next alarm, or sleep. Skips the time for which the CPU sleeps. */
  execute(/** @type {number} */ end) {
    const { core, time } = this;
    const { registers } = core;
    this.interrupted = false;
    if (core.waiting || this.#awaitsFlash) time.now = Math.max(time.now, Math.min(end, time.next));
    while (time.now < end && time.now < time.next && !core.waiting && !this.interrupted) {
      if (registers[15] < bootrom.ROM_BYTES) {
        bootrom.call(this);
        continue;
      }
      const cycles = core.executeInstruction();
      time.now += (cycles + this.#stalledCycles) * this.cycleNs;
      this.#stalledCycles = 0;
      if (registers[13] < this.lowestStack) this.lowestStack = registers[13];
    }
  }

  /**
   * Keeps the CPU in the ROM while the flash chip works.
   * @param {number} ns
   */
  awaitFlash(ns) {
    if (!this.core.PM) throw new Error('the image writes to flash with interrupts enabled');
    this.#awaitsFlash = this.interrupted = true;
    this.time.schedule(this.time.now + ns, this, () => {
      this.flashChip.settle(this.time.now);
      this.#awaitsFlash = false;
    });
  }

  /** Stops everything that is under way. */
  halt() {
    this.interrupted = true;
    this.flashChip.settle(this.time.now);
    this.ticks.stop();
    this.target.reset();
    this.controller.reset();
    this.time.cancel(this.usb);
    this.time.cancel(this);
  }

  /**
   * Extension: a watchdog reset keeps these registers (datasheet 4.7.4, 4.7.6).
   * @type {WatchdogMemory}
   */
  get watchdogMemory() {
    const watchdog = this.peripherals[Block.WATCHDOG];
    const scratch = WATCHDOG_SCRATCH.map((offset) => watchdog.readUint32(offset));
    return { reason: watchdog.readUint32(WATCHDOG_REASON), scratch };
  }

  set watchdogMemory({ reason, scratch }) {
    const watchdog = Object.assign(this.peripherals[Block.WATCHDOG], { reason });
    WATCHDOG_SCRATCH.forEach((offset, i) => watchdog.writeUint32(offset, scratch[i]));
  }

  /**
   * Extension: the ring oscillator's RANDOMBIT (datasheet 2.17.5).
   * @param {() => number} bit
   */
  set randomSource(bit) {
    const rosc = (this.peripherals[Block.ROSC] = new Registers(this, 'ROSC'));
    interceptReads(rosc, (offset) => (offset === 0x1c ? bit() : undefined));
  }

  /**
   * @override
   * @param {number} address
   */
  readUint32(address) {
    if (address >>> 24 !== FLASH_START >>> 24) return super.readUint32(address);
    return this.flashChip.view.getUint32(this.#fetch(address, 4), true);
  }

  /**
   * @override
   * @param {number} address
   */
  readUint16(address) {
    if (address >>> 24 === FLASH_START >>> 24) return this.flashChip.view.getUint16(this.#fetch(address, 2), true);
    return super.readUint16(aligned(address, 2));
  }

  /**
   * @override
   * @param {number} address
   */
  readUint8(address) {
    if (address >>> 24 !== FLASH_START >>> 24) return super.readUint8(address);
    return this.flashChip.bytes[this.#fetch(address, 1)];
  }

  /**
   * @override
   * @param {number} address
   * @param {number} value
   */
  writeUint32(address, value) {
    if (address >>> 24 !== RAM_START >>> 24) return super.writeUint32(aligned(address, 4), value);
    this.sramView.setUint32(aligned(address, 4) - RAM_START, value, true);
  }

  /**
   * @override
   * @param {number} address
   * @param {number} value
   */
  writeUint16(address, value) {
    super.writeUint16(aligned(address, 2), value);
  }

  /**
   * @param {number} address
   * @param {number} size
   */
  #fetch(address, size) {
    if (!this.executesInPlace) throw new Error(`the image reads 0x${address.toString(16)} while flash is off the bus`);
    const offset = aligned(address, size) & (FLASH_BYTES - 1);
    this.#stalledCycles += this.cache.access(offset);
    return offset;
  }

  #correctCore() {
    const { core } = this;
    /** @type {(name: string, message: string) => never} */
    const fail = (name, message) => {
      throw new Error(`${name}: ${message}`);
    };
    this.logger = {
      debug: () => {},
      // Correction: rp2040js only logs SEV. It sets the event register, so that the next WFE does not
      // sleep (datasheet 2.4.2.8). Embassy's executor relies on that.
      info: (_, message) => {
        if (message === 'SEV') core.eventRegistered = true;
      },
      // What rp2040js does not implement must not pass as working.
      warn: fail,
      error: fail,
    };
    const enter = core.exceptionEntry.bind(core);
    core.exceptionEntry = (number) => {
      this.#stalledCycles += EXCEPTION_CYCLES;
      enter(number);
    };
    // Correction: with no debugger, an undefined instruction is a HardFault (datasheet 2.4.3).
    this.onBreak = () => {
      core.PC -= 2;
      core.exceptionEntry(HARD_FAULT);
    };
  }

  /** Correction: SysTick counts CPU cycles, over RELOAD + 1 values (datasheet 2.4.5.1.1). rp2040js drops one. */
  #correctSysTick() {
    const [CSR, RVR, CVR] = [0x10, 0x14, 0x18];
    const ENABLED_ON_CPU_CLOCK = 0b101;
    const { ppb, time } = this;
    ppb.systickAlarm.enable = false;
    let clearedAt = 0;
    watchWrites(ppb, (offset, value) => {
      if (offset === CSR && (value & 7) !== ENABLED_ON_CPU_CLOCK && value & 1) throw new Error('SysTick mode');
      if (offset === CVR || offset === CSR) clearedAt = time.now;
    });
    interceptReads(ppb, (offset) => {
      if (offset !== CVR || !ppb.systickTimer.enable) return undefined;
      const period = ppb.readUint32(RVR) + 1;
      return (period - (Math.floor((time.now - clearedAt) / this.cycleNs) % period)) % period;
    });
  }

  /** Extension: the flash chip's unique ID through the SSI (datasheet 4.10), and XIP's idle stream (2.6.3.4). */
  #extendFlash() {
    const [DR0, SPI_CTRLR0] = [0x60, 0xf4];
    const READ_UNIQUE_ID = 0x4b;
    /** @type {number[]} */
    let answer = [];
    watchWrites(this.peripherals[Block.SSI], (offset, value) => {
      if (offset === DR0 && (value & 0xff) === READ_UNIQUE_ID) answer = [0, 0, 0, 0, ...this.flashChip.uniqueId];
      // The second stage sets the read command last.
      if (offset === SPI_CTRLR0) this.executesInPlace = true;
    });
    interceptReads(this.peripherals[Block.SSI], (offset) => (offset === DR0 ? answer.shift() : undefined));
    this.peripherals[Block.XIP_CTRL] = new Registers(this, 'XIP_CTRL');
    this.peripherals[Block.IO_QSPI] = new Registers(this, 'IO_QSPI');
  }
}

/**
 * Correction: rp2040js allows unaligned accesses, which fault on the chip (datasheet 2.4.3).
 * @param {number} address
 * @param {number} size
 */
function aligned(address, size) {
  if (address & (size - 1)) throw new Error(`unaligned access at 0x${address.toString(16)}`);
  return address;
}
