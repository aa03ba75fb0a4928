// A Pico: its flash chip, and an RP2040 that is replaced at each reset.

import * as bootrom from './bootrom.js';
import { Chip } from './chip.js';
import { Clock } from './clock.js';
import { FLASH_START, Flash } from './flash.js';
import { tell } from './pipe.js';

/** @import { Reset, WatchdogMemory } from './chip.js' */

const VECTOR_TABLE = FLASH_START + 0x100;
const REASON_TIMER = 1;

export class Board {
  time = new Clock();
  flash = new Flash();
  /**
   * Undefined without power, and in the boot loader.
   * @type {Chip | undefined}
   */
  chip;
  inBootLoader = false;
  boots = 0;
  usbEvent = false;
  #peakStack = 0;
  #random = 0x2545f491;
  /** @type {Reset | undefined} */
  #reset;
  /** @type {WatchdogMemory} */
  #watchdog = { reason: 0, scratch: [] };

  powerOn() {
    this.powerOff();
    this.#watchdog = { reason: 0, scratch: [] };
    this.#boot();
  }

  powerOff() {
    this.#halt();
    this.inBootLoader = false;
  }

  /** The boot loader starts a new image by letting the watchdog run out (RP2040 datasheet 2.8.4.2). */
  leaveBootLoader() {
    this.powerOff();
    this.#watchdog.reason = REASON_TIMER;
    this.#boot();
  }

  /** The most bytes of stack that any boot has used. */
  get peakStack() {
    const top = this.flash.view.getUint32(VECTOR_TABLE - FLASH_START, true);
    return Math.max(this.#peakStack, top - (this.chip?.lowestStack ?? top));
  }

  /**
   * Lets time pass, until `end` or until `done` says so.
   * @param {number} end
   * @param {() => boolean} done
   */
  run(end, done) {
    const { time } = this;
    while (time.now < end && !done()) {
      if (this.chip) this.chip.execute(end);
      else time.now = Math.min(end, time.next);
      time.fire();
      if (this.#reset) this.#restart(this.#reset);
    }
  }

  /** @param {Reset} reset */
  #restart(reset) {
    const ram = this.chip?.sram;
    this.#halt();
    if (reset === 'boot-loader') this.inBootLoader = true;
    else this.#boot(ram);
  }

  #halt() {
    if (!this.chip) return;
    this.#peakStack = this.peakStack;
    this.#watchdog = this.chip.watchdogMemory;
    this.chip.halt();
    this.chip = this.#reset = undefined;
    this.usbEvent = true;
    tell(`pins ${this.time.now} 0 0`);
  }

  /** @param {Uint8Array} [ram] what RAM holds; noise if power was off */
  #boot(ram) {
    const onReset = (/** @type {Reset} */ reset) => {
      this.#reset = reset;
      chip.interrupted = true;
    };
    const onUsbEvent = () => {
      this.usbEvent = chip.interrupted = true;
    };
    const chip = new Chip(this.time, this.flash, onReset, onUsbEvent);
    chip.sram.set(ram ?? chip.sram.map(() => this.#noise()));
    chip.randomSource = () => this.#noise() & 1;
    chip.watchdogMemory = this.#watchdog;
    this.inBootLoader = !bootrom.boot(chip);
    if (this.inBootLoader) return;
    this.chip = chip;
    this.boots++;
  }

  /** A xorshift generator, so that runs repeat. */
  #noise() {
    let x = this.#random;
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    return (this.#random = x) >>> 8;
  }
}
