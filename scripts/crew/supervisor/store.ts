// The state in memory and on disk. A change is on disk before anybody hears of it.
import { EventEmitter } from 'node:events';
import { writePrivateFile } from '../../files/durable.ts';
import { error, errorCode, Refusal } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import type { State } from '../rules/state.ts';
import { crewFile } from './folder.ts';
import { memoryText } from './memory.ts';
import { writeState } from './state-file.ts';

const LAZY_SAVE_MS = 1000;

interface StoreEvents {
  /** Listeners may add to the change, so that one write holds both. */
  changing: [];
  changed: [];
  /** The disk holds all that was acknowledged. Memory may hold more, so the supervisor must stop. */
  broken: [Refusal];
}

export class Store extends EventEmitter<StoreEvents> {
  readonly state: State;
  readonly codexHome: string;
  /** Rises with everything that a viewer would see. */
  revision = 0;
  #lazySave: NodeJS.Timeout | undefined;
  #closed: Refusal | undefined;

  constructor(codexHome: string, state: State) {
    super();
    this.setMaxListeners(0);
    this.codexHome = codexHome;
    this.state = state;
  }

  /** `edit` refuses before it changes anything. */
  change<T>(edit: (state: State) => T): T {
    if (this.#closed) throw this.#closed;
    const result = edit(this.state);
    this.emit('changing');
    this.#write('state', (file) => writeState(file, this.state));
    this.touch();
    return result;
  }

  /** For what nobody was promised, such as a count of tokens: it is saved soon, and so is memory.md. */
  touch(): void {
    if (this.#closed) return;
    this.revision += 1;
    this.#lazySave ??= setTimeout(() => this.#saveAll(), LAZY_SAVE_MS);
    this.emit('changed');
  }

  close(): void {
    this.#saveAll();
    this.#closed ??= new Refusal([
      error('crew-not-running', 'The crew is stopping.', { hint: `Run ${inlineCommand('crew start')}.` }),
    ]);
  }

  #saveAll(): void {
    clearTimeout(this.#lazySave);
    this.#lazySave = undefined;
    if (this.#closed) return;
    try {
      this.#write('state', (file) => writeState(file, this.state));
      this.#write('memory', (file) => writePrivateFile(file, memoryText(this.state)));
    } catch {
      // The listeners of `broken` have been told.
    }
  }

  #write(name: 'state' | 'memory', write: (file: string) => void): void {
    const file = crewFile(this.codexHome, name);
    try {
      write(file);
    } catch (thrown) {
      const message = `The crew's state cannot be saved (${errorCode(thrown) ?? thrown}), so the supervisor stops.`;
      const hint = `Free some space or fix the permissions, then run ${inlineCommand('crew start')}.`;
      this.#closed = new Refusal([error('state-not-saved', message, { file, hint })]);
      this.emit('broken', this.#closed);
      throw this.#closed;
    }
  }
}
