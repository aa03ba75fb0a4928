// Lines of words to and from the Rust side, which owns the LCD and expander models.
// Everything is synchronous, so a run is the same on every machine.

import { readSync, writeSync } from 'node:fs';

const FLUSH_ABOVE_BYTES = 32 * 1024;
const chunk = Buffer.alloc(64 * 1024);
let unread = '';
let unsent = '';

/**
 * Queues a line that needs no answer.
 * @param {string} line
 */
export function tell(line) {
  unsent += `${line}\n`;
  if (unsent.length > FLUSH_ABOVE_BYTES) flush();
}

/**
 * Sends a line and waits for the next one. Ends the process when the other side has gone.
 * @param {string} line
 * @returns {string}
 */
export function ask(line) {
  tell(line);
  flush();
  let end;
  while ((end = unread.indexOf('\n')) < 0) {
    const count = readSync(0, chunk);
    if (count === 0) process.exit(0);
    unread += chunk.toString('latin1', 0, count);
  }
  const answer = unread.slice(0, end);
  unread = unread.slice(end + 1);
  return answer;
}

function flush() {
  while (unsent) unsent = unsent.slice(writeSync(1, unsent, null, 'latin1'));
}

/**
 * Bytes as one word: `x` and their hex digits.
 * @param {ArrayLike<number>} bytes
 */
export function toWord(bytes) {
  return `x${Buffer.from(Uint8Array.from(bytes)).toString('hex')}`;
}

/** @param {string} word */
export function fromWord(word) {
  return Buffer.from(word.slice(1), 'hex');
}
