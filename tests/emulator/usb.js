// The USB controller in device mode, one token at a time (RP2040 datasheet 4.1).
//
// Correction: this replaces rp2040js's controller, which takes a buffer as soon as it is armed. The chip
// clears AVAILABLE only when the host moves a packet, and until then the host is answered NAK or STALL.

import { Registers } from './registers.js';

/** @import { Chip } from './chip.js' */
/** @typedef {'ack' | 'nak' | 'stall' | 'silent'} Handshake */

const IRQ = 5;

const ADDR_ENDP = 0x00;
const MAIN_CTRL = 0x40;
const SOF_RD = 0x48;
const SIE_CTRL = 0x4c;
const SIE_STATUS = 0x50;
const BUFF_STATUS = 0x58;
const BUFF_CPU_SHOULD_HANDLE = 0x5c;
const EP_ABORT = 0x60;
const EP_ABORT_DONE = 0x64;
const EP_STALL_ARM = 0x68;
const INTR = 0x8c;
const INTE = 0x90;
const INTS = 0x98;

const PULLUP_EN = 1 << 16;
const EP0_INT_1BUF = 1 << 29;
const Status = { SUSPENDED: 1 << 4, RESUME: 1 << 11, SETUP_REC: 1 << 17, BUS_RESET: 1 << 19 };
/** Bits of SIE_STATUS, and the bits of INTR that follow them. */
const INTERRUPTS = [
  [Status.BUS_RESET, 1 << 12],
  [Status.SUSPENDED, 1 << 14],
  [Status.RESUME, 1 << 15],
  [Status.SETUP_REC, 1 << 16],
];
const INTR_BUFF_STATUS = 1 << 4;
const INTR_DEV_SOF = 1 << 17;

// In the dual-port RAM, each endpoint has a word for IN and then one for OUT in two tables.
const BUFFER_CONTROLS = 0x80;
const EP0_BUFFER = 0x100;
const Endpoint = { INTERRUPT_PER_BUFF: 1 << 29, DOUBLE_BUFFERED: 1 << 30, ENABLE: 1 << 31 };
const Control = { LENGTH: 0x3ff, AVAILABLE: 1 << 10, STALL: 1 << 11, RESET: 1 << 12, DATA1: 1 << 13, FULL: 1 << 15 };
const BUFFER_BYTES = 64;
const IN = 0;
const OUT = 1;

/** A bus with no traffic for this long is suspended. */
const SUSPEND_NS = 3e6;
const FRAME_NS = 1e6;
/** Both data lines low for this long are a reset. */
const RESET_NS = 2500;

/**
 * The data toggle in a buffer's control word: 0 for DATA0, 1 for DATA1.
 * @param {number} control
 */
const toggleOf = (control) => (control & Control.DATA1 ? 1 : 0);

export class Usb extends Registers {
  /**
   * When the host began to send frames, or undefined if it sends none.
   * @type {number | undefined}
   */
  #framesSince;
  /** When SOF_RD was last read, and when the last frame began before the host stopped. */
  #frameReadAt = -1;
  #lastFrameAt = -1;
  #frameAlarm = {};
  /** For each endpoint and direction, the buffers that are done and not yet acknowledged, oldest first. */
  #done = Array.from({ length: 32 }, () => /** @type {number[]} */ ([]));
  /** A bit for each endpoint that uses its second buffer next. */
  #secondBuffers = 0;

  /** @param {Chip} chip */
  constructor(chip) {
    super(chip, 'USB');
    this.chip = chip;
    chip.usbCtrl.DPRAMUpdated = (offset, value) => {
      if (offset < BUFFER_CONTROLS || offset >= EP0_BUFFER) return;
      if (value & Control.RESET) {
        this.#secondBuffers &= ~(1 << ((offset - BUFFER_CONTROLS) / 4));
        chip.usbDPRAMView.setUint32(offset, value & ~Control.RESET, true);
      }
      if ((value | (value >> 16)) & (Control.AVAILABLE | Control.STALL)) chip.onUsbEvent();
    };
  }

  /** Cancels its alarms. */
  halt() {
    this.chip.time.cancel(this);
    this.chip.time.cancel(this.#frameAlarm);
  }

  /** Whether the pull-up tells a host that there is a device. */
  get attached() {
    return Boolean(this.values[MAIN_CTRL >> 2] & 1 && this.values[SIE_CTRL >> 2] & PULLUP_EN);
  }

  /**
   * @override
   * @param {number} offset
   * @returns {number}
   */
  readUint32(offset) {
    if (offset === INTS) return this.readUint32(INTR) & this.readUint32(INTE);
    if (offset === EP_ABORT_DONE) return super.readUint32(EP_ABORT);
    if (offset === BUFF_STATUS) return this.#done.reduce((bits, done, i) => bits | (done.length ? 1 << i : 0), 0);
    if (offset === BUFF_CPU_SHOULD_HANDLE) return this.#done.reduce((bits, [buffer], i) => bits | (buffer << i), 0);
    if (offset === SOF_RD) {
      this.#frameReadAt = this.chip.time.now;
      this.#interrupt();
      return Math.floor(this.#frameAt / FRAME_NS) & 0x7ff;
    }
    if (offset !== INTR) return super.readUint32(offset);
    const status = this.values[SIE_STATUS >> 2];
    const buffers = this.readUint32(BUFF_STATUS) ? INTR_BUFF_STATUS : 0;
    const frame = this.#frameAt > this.#frameReadAt ? INTR_DEV_SOF : 0;
    return INTERRUPTS.reduce((bits, [cause, bit]) => (status & cause ? bits | bit : bits), buffers | frame);
  }

  /**
   * @override
   * @param {number} offset
   * @param {number} value
   */
  writeUint32(offset, value) {
    const wasAttached = this.attached;
    if (offset === SIE_STATUS) this.values[offset >> 2] &= ~this.rawWriteValue;
    else if (offset === BUFF_STATUS) this.#done.forEach((done, i) => (this.rawWriteValue >>> i) & 1 && done.shift());
    else super.writeUint32(offset, value);
    if (offset === MAIN_CTRL && value & 1 && !this.attached) {
      // Until the pull-up is on, both lines may well be low, which the controller takes for a reset.
      const { time } = this.chip;
      time.schedule(time.now + RESET_NS, this, () => this.#raise(Status.BUS_RESET));
    }
    if (this.attached !== wasAttached) {
      // The controller cannot tell a missing host from a silent one.
      this.suspend();
      this.chip.onUsbEvent();
    }
    this.#interrupt();
  }

  busReset() {
    this.#wake(Status.BUS_RESET);
  }

  /**
   * The host stops sending frames. SUSPENDED then stays set until software clears it, even if the bus wakes first.
   * The datasheet leaves that open, and this is the reading that is harder on the image.
   */
  suspend() {
    const { time } = this.chip;
    this.#lastFrameAt = this.#frameAt;
    this.#framesSince = undefined;
    this.halt();
    time.schedule(time.now + SUSPEND_NS, this, () => this.#raise(Status.SUSPENDED));
  }

  resume() {
    this.#wake(Status.RESUME);
  }

  /**
   * @param {number} address
   * @param {Uint8Array} packet
   * @returns {Handshake}
   */
  setup(address, packet) {
    if (!this.#answersTo(address)) return 'silent';
    this.chip.usbDPRAM.set(packet);
    this.values[EP_STALL_ARM >> 2] = 0;
    this.#raise(Status.SETUP_REC);
    return 'ack';
  }

  /**
   * @param {number} address
   * @param {number} endpoint
   * @param {number} toggle 0 for a DATA0 packet, 1 for DATA1
   * @param {Uint8Array} packet
   * @returns {Handshake}
   */
  receive(address, endpoint, toggle, packet) {
    const handshake = this.#handshake(address, endpoint, OUT);
    if (handshake !== 'ack') return handshake;
    const control = this.#control(endpoint, OUT);
    if (packet.length > (control & Control.LENGTH)) return 'silent';
    // The wrong toggle marks a repeat, which is acknowledged and dropped.
    if (toggleOf(control) !== toggle) return 'ack';
    this.chip.usbDPRAM.set(packet, this.#buffer(endpoint, OUT));
    this.#complete(endpoint, OUT, (control & ~Control.LENGTH) | packet.length | Control.FULL);
    return 'ack';
  }

  /**
   * @param {number} address
   * @param {number} endpoint
   * @returns {{ handshake: Handshake, toggle?: number, packet?: Uint8Array }}
   */
  transmit(address, endpoint) {
    const handshake = this.#handshake(address, endpoint, IN);
    if (handshake !== 'ack') return { handshake };
    const control = this.#control(endpoint, IN);
    const start = this.#buffer(endpoint, IN);
    const packet = this.chip.usbDPRAM.slice(start, start + (control & Control.LENGTH));
    this.#complete(endpoint, IN, control & ~Control.FULL);
    return { handshake, toggle: toggleOf(control), packet };
  }

  /** @param {number} address */
  #answersTo(address) {
    return this.attached && address === (this.values[ADDR_ENDP >> 2] & 0x7f);
  }

  /**
   * @param {number} address
   * @param {number} endpoint
   * @param {number} direction
   * @returns {Handshake}
   */
  #handshake(address, endpoint, direction) {
    if (!this.#answersTo(address)) return 'silent';
    if (endpoint && !(this.#endpoint(endpoint, direction) & Endpoint.ENABLE)) return 'silent';
    const mayStall = endpoint || this.values[EP_STALL_ARM >> 2] & (1 << direction);
    const word = this.chip.usbDPRAMView.getUint32(BUFFER_CONTROLS + 8 * endpoint + 4 * direction, true);
    if (word & Control.STALL && mayStall) return 'stall';
    return this.#control(endpoint, direction) & Control.AVAILABLE ? 'ack' : 'nak';
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #endpoint(endpoint, direction) {
    return this.chip.usbDPRAMView.getUint32(8 * endpoint + 4 * direction, true);
  }

  /**
   * Which of an endpoint's two buffers is next: 0 or 1.
   * @param {number} endpoint
   * @param {number} direction
   */
  #turn(endpoint, direction) {
    return (this.#secondBuffers >>> (2 * endpoint + direction)) & 1;
  }

  /**
   * Where the 16 bits that control that buffer are.
   * @param {number} endpoint
   * @param {number} direction
   */
  #controlOffset(endpoint, direction) {
    return BUFFER_CONTROLS + 8 * endpoint + 4 * direction + 2 * this.#turn(endpoint, direction);
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #control(endpoint, direction) {
    return this.chip.usbDPRAMView.getUint16(this.#controlOffset(endpoint, direction), true);
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #buffer(endpoint, direction) {
    if (!endpoint) return EP0_BUFFER;
    return (this.#endpoint(endpoint, direction) & 0xffc0) + BUFFER_BYTES * this.#turn(endpoint, direction);
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   * @param {number} control
   */
  #complete(endpoint, direction, control) {
    this.chip.usbDPRAMView.setUint16(this.#controlOffset(endpoint, direction), control & ~Control.AVAILABLE, true);
    const index = 2 * endpoint + direction;
    const setup = endpoint ? this.#endpoint(endpoint, direction) : 0;
    const reports = endpoint ? setup & Endpoint.INTERRUPT_PER_BUFF : this.values[SIE_CTRL >> 2] & EP0_INT_1BUF;
    if (setup & Endpoint.DOUBLE_BUFFERED) {
      if (reports) this.#done[index].push(this.#turn(endpoint, direction));
      this.#secondBuffers ^= 1 << index;
    } else if (reports) {
      this.#done[index] = [0];
    }
    this.#interrupt();
  }

  /** When the latest frame began. */
  get #frameAt() {
    const { now } = this.chip.time;
    return this.#framesSince === undefined ? this.#lastFrameAt : now - ((now - this.#framesSince) % FRAME_NS);
  }

  /** @param {number} status the event with which the host ends a suspend */
  #wake(status) {
    this.halt();
    this.#framesSince = this.chip.time.now;
    this.#raise(status);
  }

  /** @param {number} status */
  #raise(status) {
    this.values[SIE_STATUS >> 2] |= status;
    this.#interrupt();
  }

  #interrupt() {
    this.chip.setInterrupt(IRQ, this.readUint32(INTS) !== 0);
    const { time } = this.chip;
    time.cancel(this.#frameAlarm);
    if (this.#framesSince !== undefined && this.values[INTE >> 2] & INTR_DEV_SOF) {
      time.schedule(this.#frameAt + FRAME_NS, this.#frameAlarm, () => this.#interrupt());
    }
  }
}
