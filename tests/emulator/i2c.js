// An I2C block (RP2040 datasheet 4.3; registers in 4.3.17).
//
// Extension: this replaces rp2040js's block, which has no target mode and takes no time on the bus.
// As a target it is driven by i2c-master.js. As a controller it talks to the Rust side's expander models.

import { PinFunction } from './pins.js';
import { ask } from './pipe.js';
import { Registers } from './registers.js';

/** @import { Chip } from './chip.js' */
/** @import { Process } from './clock.js' */

const CON = 0x00;
const TAR = 0x04;
const SAR = 0x08;
const DATA_CMD = 0x10;
const FS_SCL_HCNT = 0x1c;
const FS_SCL_LCNT = 0x20;
const INTR_STAT = 0x2c;
const INTR_MASK = 0x30;
const RAW_INTR_STAT = 0x34;
const RX_TL = 0x38;
const TX_TL = 0x3c;
const ENABLE = 0x6c;
const STATUS = 0x70;
const TXFLR = 0x74;
const RXFLR = 0x78;
const SDA_HOLD = 0x7c;
const TX_ABRT_SOURCE = 0x80;
const SDA_SETUP = 0x94;
const ACK_GENERAL_CALL = 0x98;
const ENABLE_STATUS = 0x9c;
const FS_SPKLEN = 0xa0;

const RESET_VALUES = [
  [CON, 0x65],
  [TAR, 0x55],
  [SAR, 0x55],
  [INTR_MASK, 0x8ff],
  [ACK_GENERAL_CALL, 1],
  [FS_SPKLEN, 7],
];
/** These ignore writes while the block is enabled. */
const LOCKED = [CON, TAR, SAR, FS_SCL_HCNT, FS_SCL_LCNT, SDA_HOLD, SDA_SETUP, FS_SPKLEN];

const Con = { MASTER: 1, SLAVE_DISABLE: 1 << 6, STOP_DET_IFADDRESSED: 1 << 7, RX_FIFO_FULL_HLD: 1 << 9 };
const Command = { READ: 1 << 8, STOP: 1 << 9, RESTART: 1 << 10 };
const FIRST_DATA_BYTE = 1 << 11;
const Abort = { ADDRESS_NACK: 1, DATA_NACK: 1 << 3, SLVFLUSH_TXFIFO: 1 << 13 };
/** Where TX_ABRT_SOURCE counts the entries that an abort threw away. */
const FLUSH_COUNT_SHIFT = 23;
const Event = {
  RX_UNDER: 1,
  RX_OVER: 1 << 1,
  RX_FULL: 1 << 2,
  TX_OVER: 1 << 3,
  TX_EMPTY: 1 << 4,
  RD_REQ: 1 << 5,
  TX_ABRT: 1 << 6,
  RX_DONE: 1 << 7,
  STOP_DET: 1 << 9,
  START_DET: 1 << 10,
};
/** The registers whose reading clears events. */
const CLEARS = new Map([
  [0x40, 0xffff],
  [0x44, Event.RX_UNDER],
  [0x48, Event.RX_OVER],
  [0x4c, Event.TX_OVER],
  [0x50, Event.RD_REQ],
  [0x54, Event.TX_ABRT],
  [0x58, Event.RX_DONE],
  [0x60, Event.STOP_DET],
  [0x64, Event.START_DET],
]);

const FIRST_IRQ = 23;
const FIFO_DEPTH = 16;
/** How often a party that holds or waits for the clock looks again. */
const RETRY_NS = 500;

export class I2c extends Registers {
  /** @type {number[]} */
  #rx = [];
  /** @type {number[]} */
  #tx = [];
  #events = 0;
  #firstByte = false;
  #addressed = false;
  #controlling = false;
  /** As a target, it has begun a byte that the master never clocked out. */
  holdsSda = false;

  /**
   * @param {Chip} chip
   * @param {number} index
   * @param {number[]} pins where the board has this bus
   */
  constructor(chip, index, pins) {
    super(chip, `I2C${index}`);
    this.chip = chip;
    this.irq = FIRST_IRQ + index;
    this.pins = pins;
    this.reset();
  }

  reset() {
    this.values.fill(0);
    for (const [offset, value] of RESET_VALUES) this.values[offset >> 2] = value;
    this.chip.time.cancel(this);
    this.#events = 0;
    this.#addressed = this.#controlling = this.holdsSda = false;
    this.#flush();
  }

  /**
   * @override
   * @param {number} offset
   * @returns {number}
   */
  readUint32(offset) {
    switch (offset) {
      case DATA_CMD: {
        const entry = this.#rx.shift();
        this.#raise(entry === undefined ? Event.RX_UNDER : 0);
        return entry ?? 0;
      }
      case RAW_INTR_STAT: {
        const full = this.#rx.length > this.#get(RX_TL) ? Event.RX_FULL : 0;
        const empty = this.#get(ENABLE) & 1 && this.#tx.length <= this.#get(TX_TL) ? Event.TX_EMPTY : 0;
        return this.#events | full | empty;
      }
      case INTR_STAT:
        return this.readUint32(RAW_INTR_STAT) & this.#get(INTR_MASK);
      case STATUS:
        return [
          this.#controlling || this.#addressed,
          this.#tx.length < FIFO_DEPTH,
          this.#tx.length === 0,
          this.#rx.length > 0,
          this.#rx.length === FIFO_DEPTH,
          this.#controlling,
          this.#addressed,
        ].reduce((bits, flag, bit) => bits | (Number(flag) << bit), 0);
      case TXFLR:
        return this.#tx.length;
      case RXFLR:
        return this.#rx.length;
      case ENABLE_STATUS:
        return this.#get(ENABLE) & 1;
    }
    const cleared = CLEARS.get(offset);
    if (cleared === undefined) return super.readUint32(offset);
    if (cleared & Event.TX_ABRT) this.values[TX_ABRT_SOURCE >> 2] = 0;
    this.#events &= ~cleared;
    this.#raise(0);
    return 0;
  }

  /**
   * @override
   * @param {number} offset
   * @param {number} value
   */
  writeUint32(offset, value) {
    const enabled = this.#get(ENABLE) & 1;
    if (offset === DATA_CMD) {
      // After an abort the FIFO stays flushed until software has cleared the event.
      if (!enabled || this.#events & Event.TX_ABRT) return;
      if (this.#tx.length === FIFO_DEPTH) return this.#raise(Event.TX_OVER);
      this.#tx.push(value);
      if (this.#get(CON) & Con.MASTER && !this.#controlling) this.chip.time.spawn(this, this.#control());
    } else if (!(enabled && LOCKED.includes(offset))) {
      super.writeUint32(offset, value);
      if (offset === ENABLE && !(value & 1)) this.#flush();
    }
    this.#raise(0);
  }

  // Target mode, datasheet 4.3.10.1.

  start() {
    this.#addressed = false;
    this.#raise(Event.START_DET);
  }

  /**
   * Returns whether the address is acknowledged.
   * @param {number} address
   * @param {'read' | 'write'} direction
   */
  address(address, direction) {
    const reading = direction === 'read';
    const listening = this.#onBus && !(this.#get(CON) & (Con.MASTER | Con.SLAVE_DISABLE));
    const matches = address ? address === this.#get(SAR) : !reading && Boolean(this.#get(ACK_GENERAL_CALL));
    this.#addressed = this.#firstByte = listening && matches;
    if (this.#addressed && reading && this.#tx.length) this.#abort(Abort.SLVFLUSH_TXFIFO);
    return this.#addressed;
  }

  /**
   * Takes a byte from the master, and returns whether it is acknowledged. Yields while it stretches the clock.
   * @param {number} byte
   * @returns {Process<boolean>}
   */
  *receive(byte) {
    while (this.#rx.length === FIFO_DEPTH && this.#get(CON) & Con.RX_FIFO_FULL_HLD) yield RETRY_NS;
    if (!this.#addressed) return false;
    this.#store(byte);
    return true;
  }

  /**
   * Gives the master a byte. Yields while it stretches the clock.
   * @returns {Process<number>}
   */
  *transmit() {
    if (this.#addressed && !this.#tx.length) this.#raise(Event.RD_REQ);
    while (this.#addressed && !this.#tx.length) yield RETRY_NS;
    const byte = this.#tx.shift() ?? 0xff;
    this.#raise(0);
    return byte & 0xff;
  }

  /** The master did not acknowledge the byte that it read. */
  readEnded() {
    if (!this.#addressed) return;
    if (this.#tx.length) this.#abort(Abort.SLVFLUSH_TXFIFO);
    this.#raise(Event.RX_DONE);
  }

  stop() {
    if (this.#addressed || !(this.#get(CON) & Con.STOP_DET_IFADDRESSED)) this.#raise(Event.STOP_DET);
    this.#addressed = false;
  }

  /**
   * Controller mode, datasheet 4.3.10.2: one transfer, from START to STOP.
   * @returns {Process}
   */
  *#control() {
    const { time } = this.chip;
    // Datasheet 4.3.14: SCL is high for HCNT + SPKLEN + 7 cycles and low for LCNT + 1.
    const cycles = this.#get(FS_SCL_HCNT) + this.#get(FS_SPKLEN) + 7 + this.#get(FS_SCL_LCNT) + 1;
    const bitNs = cycles * this.chip.cycleNs;
    this.#controlling = true;
    while (!this.#onBus || ask(`bus-free ${time.now}`) !== '1') yield 10 * bitNs;

    let reading;
    let command = 0;
    while (!(command & Command.STOP)) {
      // With nothing to send and no STOP asked for, the block holds the clock low.
      while (!this.#tx.length) yield RETRY_NS;
      command = this.#tx.shift() ?? 0;
      this.#raise(0);
      if (reading !== Boolean(command & Command.READ) || command & Command.RESTART) {
        reading = Boolean(command & Command.READ);
        yield 10 * bitNs;
        if (ask(`bus-start ${time.now} ${this.#get(TAR)} ${Number(reading)}`) !== '1') {
          this.#abort(Abort.ADDRESS_NACK);
          break;
        }
        this.#firstByte = true;
      }
      if (reading) {
        const byte = Number(ask(`bus-read ${time.now}`));
        yield 9 * bitNs;
        this.#store(byte);
      } else {
        yield 9 * bitNs;
        if (ask(`bus-write ${time.now} ${command & 0xff}`) !== '1') {
          this.#abort(Abort.DATA_NACK);
          break;
        }
      }
    }
    yield bitNs;
    this.#controlling = false;
    this.#raise(Event.STOP_DET);
    if (this.#tx.length) yield* this.#control();
  }

  get #onBus() {
    const pins = this.pins.map((pin) => this.chip.gpio[pin]);
    const connected = pins.every((pin) => pin.functionSelect === PinFunction.I2C && pin.inputEnable && !pin.outputDisable);
    return connected && Boolean(this.#get(ENABLE) & 1);
  }

  /** @param {number} offset */
  #get(offset) {
    return this.values[offset >> 2];
  }

  /** @param {number} byte */
  #store(byte) {
    // After an abort this FIFO too stays flushed, so a byte is acknowledged and lost.
    if (this.#events & Event.TX_ABRT) return;
    const full = this.#rx.length === FIFO_DEPTH;
    if (!full) this.#rx.push(byte | (this.#firstByte ? FIRST_DATA_BYTE : 0));
    this.#firstByte = false;
    this.#raise(full ? Event.RX_OVER : 0);
  }

  /** @param {number} source */
  #abort(source) {
    this.values[TX_ABRT_SOURCE >> 2] |= source | (this.#tx.length << FLUSH_COUNT_SHIFT);
    this.#events |= Event.TX_ABRT;
    this.#flush();
  }

  #flush() {
    this.#rx = [];
    this.#tx = [];
    this.#raise(0);
  }

  /** @param {number} events */
  #raise(events) {
    this.#events |= events;
    this.chip.setInterrupt(this.irq, this.readUint32(INTR_STAT) !== 0);
  }
}
