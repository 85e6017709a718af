/** Finds and runs other programs. */
import type { ChildProcessByStdio } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { delimiter, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';

/** It takes a while to load, and most runs find all that they need in the cache. */
const childProcess = (): typeof import('node:child_process') => createRequire(import.meta.url)('node:child_process');

export function findProgram(names: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  const candidates = names
    .flatMap((name) => [name, `${name}.exe`])
    .flatMap((name) => (/[/\\]/.test(name) ? [name] : folders.map((folder) => join(folder, name))));
  return candidates.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

export interface Exit {
  readonly hasFailed: boolean;
  /** What it wrote to standard error. */
  readonly complaints: string;
}

function runDirectly(program: string, args: readonly string[], input: string, attempts = 2): Promise<Exit> {
  return new Promise((resolve) => {
    const child = childProcess().execFile(program, args, { maxBuffer: 2 ** 26 }, (error, _, complaints) => {
      // A signal that asks the whole job to stop must not change its back end.
      if (error?.signal && attempts > 1) resolve(runDirectly(program, args, input, attempts - 1));
      else resolve({ hasFailed: error !== null, complaints });
    });
    // A program that exits before reading is reported above.
    child.stdin?.on('error', () => undefined).end(input);
  });
}

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;
const endMark = 'ALFVEN_END';

/** Runs programs one after another. It ends when this process does. */
class Shell {
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private queue: Promise<unknown> = Promise.resolve();

  constructor() {
    this.child = childProcess().spawn('/bin/sh', [], { stdio: ['pipe', 'pipe', 'ignore'] });
    this.child.on('error', () => undefined).unref();
    this.child.stdin.on('error', () => undefined).write("trap '' TERM INT USR1\n");
    for (const pipe of [this.child.stdin, this.child.stdout]) (pipe as Socket).unref();
  }

  run(program: string, args: readonly string[], input: string): Promise<Exit> {
    const exit = this.queue.then(() => this.runNow([program, ...args].map(quoted).join(' '), input));
    this.queue = exit;
    return exit;
  }

  private runNow(command: string, input: string): Promise<Exit> {
    const output = this.child.stdout as Socket;
    return new Promise((resolve) => {
      let text = '';
      const finish = (hasFailed: boolean): void => {
        output.removeAllListeners('data').off('close', onClose).unref();
        resolve({ hasFailed, complaints: text.split(endMark)[0] });
      };
      const onClose = (): void => finish(true);
      if (output.destroyed) return onClose();
      output.ref().once('close', onClose);
      output.on('data', (data) => {
        text += data;
        const status = new RegExp(`${endMark} (\\d+)\\n`).exec(text)?.[1];
        if (status !== undefined) finish(status !== '0');
      });
      this.child.stdin.write(`printf %s ${quoted(input)} | ${command} 2>&1 >/dev/null; echo "${endMark} $?"\n`);
    });
  }
}

let shell: Shell | undefined;

/** Has all later programs started by a shell that starts now. After `MPI_Init`, some networks do not survive a fork. */
export function keepShell(): void {
  shell ??= new Shell();
}

export const runProgram = (program: string, args: readonly string[], input: string): Promise<Exit> =>
  shell ? shell.run(program, args, input) : runDirectly(program, args, input);
