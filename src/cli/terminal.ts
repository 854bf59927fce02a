// The progress line. The main thread draws it, so that its clock runs on while the command computes.

import { printable } from '../support/printable.js';

/** From the command's thread: what it is doing, or what it writes to a terminal. */
export type TerminalMessage = { readonly stages: string } | { readonly descriptor: number; readonly bytes: Uint8Array };

const FRAME_MS = 200;
const ERASE_LINE = '\r\x1b[K';

export class Terminal {
  private stages = '';
  private shown = '';
  private isMidLine = false;

  constructor() {
    setInterval(() => this.draw(), FRAME_MS).unref();
  }

  receive(message: TerminalMessage): void {
    if ('stages' in message) return void (this.stages = message.stages);
    this.erase();
    (message.descriptor === 1 ? process.stdout : process.stderr).write(message.bytes);
    this.isMidLine = message.bytes.at(-1) !== '\n'.charCodeAt(0);
  }

  /** Until the next frame. */
  erase(): void {
    if (this.shown) process.stderr.write(ERASE_LINE);
    this.shown = '';
  }

  private draw(): void {
    if (!this.stages || this.isMidLine) return;
    // A line that wraps could not be erased. The innermost stages say the most.
    const clock = `${Math.floor(process.uptime())} s  `;
    const room = Math.max(10, (process.stderr.columns || 80) - clock.length - 1);
    const text = printable(this.stages);
    const line = clock + (text.length > room ? `...${text.slice(3 - room)}` : text);
    if (line !== this.shown) process.stderr.write(ERASE_LINE + line);
    this.shown = line;
  }
}
