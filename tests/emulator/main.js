// Serves tests/src/emulator: reads a command, carries it out, and answers `done TIME RESETS BOOTS ATTACHED RESULTS...`.
// In between it reports pin changes and asks for what the LCD and the expanders answer.

import { Board } from './board.js';
import { Transaction } from './i2c-master.js';
import { ask, fromWord, toWord } from './pipe.js';

const board = new Board();
const { time, flash } = board;

/** The far end of the image's stack, which it never reaches. */
const SPARE_RAM = 0x20000000;

function chip() {
  if (!board.chip) throw new Error('the image is not running');
  return board.chip;
}

/** @type {Record<string, (...words: string[]) => (string | number)[] | void>} */
const COMMANDS = {
  'power-on': () => board.powerOn(),
  'power-off': () => board.powerOff(),
  bootsel: (button) => {
    board.bootselHeld = button === 'held';
  },
  run: (ns) => board.run(time.now + Number(ns), () => false),
  'run-until-usb': (ns) => {
    board.run(time.now + Number(ns), () => board.usbEvent);
    board.usbEvent = false;
  },
  status: () => [
    Number(board.inBootLoader),
    Number(time.now < flash.busyUntil),
    flash.programs,
    flash.erases,
    board.peakStack,
  ],
  duty: (pin) => board.chip?.pins.duty(Number(pin)) ?? [0, 0],

  'flash-id': (id) => flash.uniqueId.set(fromWord(id)),
  'flash-write': (offset, bytes) => flash.bytes.set(fromWord(bytes), Number(offset)),
  'flash-read': (start, end) => [toWord(flash.bytes.subarray(Number(start), Number(end)))],

  'usb-reset': () => board.chip?.usb.busReset(),
  'usb-suspend': () => board.chip?.usb.suspend(),
  'usb-resume': () => board.chip?.usb.resume(),
  'usb-setup': (address, packet) => [board.chip?.usb.setup(Number(address), fromWord(packet)) ?? 'silent'],
  'usb-out': (address, endpoint, toggle, packet) => [
    board.chip?.usb.receive(Number(address), Number(endpoint), Number(toggle), fromWord(packet)) ?? 'silent',
  ],
  'usb-in': (address, endpoint) => {
    const answer = board.chip?.usb.transmit(Number(address), Number(endpoint));
    return [answer?.handshake ?? 'silent', answer?.toggle ?? 0, toWord(answer?.packet ?? [])];
  },

  i2c: (address, khz, ending, ...words) => {
    const transaction = new Transaction(() => board.chip?.target, Number(address), Number(khz));
    const parts = words.map((word) => (word.startsWith('x') ? fromWord(word) : Number(word)));
    time.spawn(transaction, transaction.run(parts, ending === 'abandon' ? 'abandon' : 'stop'));
    board.run(Infinity, () => transaction.outcome !== 'running');
    return [transaction.outcome, transaction.stretches, transaction.stretchedNs, toWord(transaction.read)];
  },

  // Two ways to derail the image from outside.
  execute: (instructions) => {
    chip().writeUint32(SPARE_RAM, Number(instructions));
    Object.assign(chip().core, { PC: SPARE_RAM, waiting: false });
  },
  interrupt: (irq) => {
    chip().core.enabledInterrupts |= 1 << Number(irq);
    chip().setInterrupt(Number(irq), true);
  },
};

/** @type {(string | number)[]} */
let results = [];
for (;;) {
  const attached = Number(board.chip?.usb.attached ?? false);
  const done = ['done', time.now, board.resets, board.boots, attached, ...results];
  const [name, ...words] = ask(done.join(' ')).split(' ');
  try {
    results = COMMANDS[name](...words) ?? [];
  } catch (error) {
    const place = `PC 0x${board.chip?.core.PC.toString(16)}, LR 0x${board.chip?.core.LR.toString(16)}`;
    ask(`failed ${name}: ${error} (${place})`);
    process.exit(1);
  }
}
