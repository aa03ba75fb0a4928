// Another MCU on the bridge's target port. It keeps real bus time and measures clock stretching.

/** @import { Process } from './clock.js' */
/** @import { I2c } from './i2c.js' */

/**
 * How a transaction ends. With 'abandon' the master is reset after the last byte, and sends neither NACK nor STOP.
 * @typedef {'stop' | 'abandon'} Ending
 */

/** A master gives up on a clock that is held low for this long. */
const PATIENCE_NS = 2e9;

export class Transaction {
  /** @type {'running' | 'done' | 'address-nack' | 'data-nack' | 'stuck'} */
  outcome = 'running';
  /** @type {number[]} */
  read = [];
  /** How often, and for how long in all, the target held the clock. */
  stretches = 0;
  stretchedNs = 0;

  /**
   * @param {() => I2c | undefined} target the block on the bus, which a reset may replace at any time
   * @param {number} address
   * @param {number} khz
   */
  constructor(target, address, khz) {
    this.target = target;
    this.address = address;
    this.bitNs = Math.round(1e6 / khz);
  }

  /**
   * @param {(Uint8Array | number)[]} parts bytes to write or counts to read, with repeated STARTs between
   * @param {Ending} ending
   * @returns {Process}
   */
  *run(parts, ending) {
    /** @type {Transaction['outcome']} */
    let outcome = this.target()?.holdsSda ? 'stuck' : 'done';
    for (const [index, part] of parts.entries()) {
      if (outcome === 'done') outcome = yield* this.#part(part, index === parts.length - 1 ? ending : 'restart');
    }
    if (outcome !== 'stuck' && ending === 'stop') {
      yield this.bitNs;
      this.target()?.stop();
    }
    this.outcome = outcome;
  }

  /**
   * @param {Uint8Array | number} part
   * @param {Ending | 'restart'} next what the master does after this part
   * @returns {Process<Transaction['outcome']>}
   */
  *#part(part, next) {
    const reading = typeof part === 'number';
    this.target()?.start();
    yield 10 * this.bitNs;
    const target = this.target();
    if (!target?.address(this.address, reading ? 'read' : 'write')) return 'address-nack';

    if (!reading) {
      for (const byte of part) {
        yield 8 * this.bitNs;
        const acknowledged = yield* this.#stretched(target.receive(byte));
        if (acknowledged === undefined) return 'stuck';
        yield this.bitNs;
        if (!acknowledged) return 'data-nack';
      }
      return 'done';
    }

    // A master that abandons a read lets the target begin one byte more.
    const bytesBegun = next === 'abandon' ? part + 1 : part;
    while (this.read.length < bytesBegun) {
      const byte = yield* this.#stretched(target.transmit());
      if (byte === undefined) return 'stuck';
      if (this.read.length === part) {
        // The worst case: the master goes while the target sends a 0.
        target.holdsSda = true;
        return 'done';
      }
      yield 9 * this.bitNs;
      this.read.push(byte);
    }
    target.readEnded();
    return 'done';
  }

  /**
   * Lets the target hold the clock. Returns undefined if it never lets go.
   * @template T
   * @param {Process<T>} process
   * @returns {Process<T | undefined>}
   */
  *#stretched(process) {
    for (let heldNs = 0; heldNs < PATIENCE_NS; ) {
      const step = process.next();
      if (step.done) return step.value;
      if (heldNs === 0) this.stretches++;
      // Look less often as the wait grows: a flash erase lasts a million short steps.
      const ns = Math.max(step.value, Math.min(heldNs >> 4, 100_000));
      heldNs += ns;
      this.stretchedNs += ns;
      yield ns;
    }
    return undefined;
  }
}
