// The USB controller in device mode, one token at a time (RP2040 datasheet 4.1.2 and 4.1.4).
//
// Correction: this replaces rp2040js's controller, which takes a buffer as soon as it is armed. The chip
// clears AVAILABLE only when the host moves a packet, and until then the host is answered NAK or STALL.

import { Registers } from './registers.js';

/** @import { Chip } from './chip.js' */
/** @typedef {'ack' | 'nak' | 'stall' | 'silent'} Handshake */

const IRQ = 5;

const ADDR_ENDP = 0x00;
const MAIN_CTRL = 0x40;
const SIE_CTRL = 0x4c;
const SIE_STATUS = 0x50;
const BUFF_STATUS = 0x58;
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

// In the dual-port RAM, each endpoint has a word for IN and then one for OUT in two tables.
const BUFFER_CONTROLS = 0x80;
const EP0_BUFFER = 0x100;
const Endpoint = { INTERRUPT_PER_BUFF: 1 << 29, ENABLE: 1 << 31 };
const Control = { LENGTH: 0x3ff, AVAILABLE: 1 << 10, STALL: 1 << 11, DATA1: 1 << 13, FULL: 1 << 15 };
const IN = 0;
const OUT = 1;

/** A bus with no traffic for this long is suspended. */
const SUSPEND_NS = 3e6;

export class Usb extends Registers {
  /** @param {Chip} chip */
  constructor(chip) {
    super(chip, 'USB');
    this.chip = chip;
    chip.usbCtrl.DPRAMUpdated = (offset, value) => {
      const isControl = offset >= BUFFER_CONTROLS && offset < EP0_BUFFER;
      if (isControl && value & (Control.AVAILABLE | Control.STALL)) chip.onUsbEvent();
    };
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
    if (offset !== INTR) return super.readUint32(offset);
    const status = this.values[SIE_STATUS >> 2];
    const buffers = this.values[BUFF_STATUS >> 2] ? INTR_BUFF_STATUS : 0;
    return INTERRUPTS.reduce((bits, [cause, bit]) => (status & cause ? bits | bit : bits), buffers);
  }

  /**
   * @override
   * @param {number} offset
   * @param {number} value
   */
  writeUint32(offset, value) {
    const wasAttached = this.attached;
    if (offset === SIE_STATUS || offset === BUFF_STATUS) this.values[offset >> 2] &= ~this.rawWriteValue;
    else super.writeUint32(offset, value);
    if (this.attached !== wasAttached) {
      // The controller cannot tell a missing host from a silent one.
      this.suspend();
      this.chip.onUsbEvent();
    }
    this.#interrupt();
  }

  busReset() {
    this.chip.time.cancel(this);
    this.#raise(Status.BUS_RESET);
  }

  /** The host stops sending frames. */
  suspend() {
    const { time } = this.chip;
    time.cancel(this);
    time.schedule(time.now + SUSPEND_NS, this, () => this.#raise(Status.SUSPENDED));
  }

  resume() {
    this.chip.time.cancel(this);
    this.#raise(Status.RESUME);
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
   * @param {boolean} data1
   * @param {Uint8Array} packet
   * @returns {Handshake}
   */
  receive(address, endpoint, data1, packet) {
    const handshake = this.#handshake(address, endpoint, OUT);
    if (handshake !== 'ack') return handshake;
    const control = this.#control(endpoint, OUT);
    if (packet.length > (control & Control.LENGTH)) return 'silent';
    // The wrong toggle marks a repeat, which is acknowledged and dropped.
    if (Boolean(control & Control.DATA1) !== data1) return 'ack';
    this.chip.usbDPRAM.set(packet, this.#buffer(endpoint, OUT));
    this.#complete(endpoint, OUT, (control & ~Control.LENGTH) | packet.length | Control.FULL);
    return 'ack';
  }

  /**
   * @param {number} address
   * @param {number} endpoint
   * @returns {{ handshake: Handshake, data1?: boolean, packet?: Uint8Array }}
   */
  transmit(address, endpoint) {
    const handshake = this.#handshake(address, endpoint, IN);
    if (handshake !== 'ack') return { handshake };
    const control = this.#control(endpoint, IN);
    const start = this.#buffer(endpoint, IN);
    const packet = this.chip.usbDPRAM.slice(start, start + (control & Control.LENGTH));
    this.#complete(endpoint, IN, control & ~Control.FULL);
    return { handshake, data1: Boolean(control & Control.DATA1), packet };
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
    const control = this.#control(endpoint, direction);
    const mayStall = endpoint || this.values[EP_STALL_ARM >> 2] & (1 << direction);
    if (control & Control.STALL && mayStall) return 'stall';
    return control & Control.AVAILABLE ? 'ack' : 'nak';
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #endpoint(endpoint, direction) {
    return this.chip.usbDPRAMView.getUint32(8 * endpoint + 4 * direction, true);
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #control(endpoint, direction) {
    return this.chip.usbDPRAMView.getUint32(BUFFER_CONTROLS + 8 * endpoint + 4 * direction, true);
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   */
  #buffer(endpoint, direction) {
    return endpoint ? this.#endpoint(endpoint, direction) & 0xffc0 : EP0_BUFFER;
  }

  /**
   * @param {number} endpoint
   * @param {number} direction
   * @param {number} control
   */
  #complete(endpoint, direction, control) {
    const offset = BUFFER_CONTROLS + 8 * endpoint + 4 * direction;
    this.chip.usbDPRAMView.setUint32(offset, control & ~Control.AVAILABLE, true);
    const reports = endpoint
      ? this.#endpoint(endpoint, direction) & Endpoint.INTERRUPT_PER_BUFF
      : this.values[SIE_CTRL >> 2] & EP0_INT_1BUF;
    if (reports) this.values[BUFF_STATUS >> 2] |= 1 << (2 * endpoint + direction);
    this.#interrupt();
  }

  /** @param {number} status */
  #raise(status) {
    this.values[SIE_STATUS >> 2] |= status;
    this.#interrupt();
  }

  #interrupt() {
    this.chip.setInterrupt(IRQ, this.readUint32(INTS) !== 0);
  }
}
