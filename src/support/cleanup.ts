// What must not outlive this process, however it ends. Exit hooks do not run after SIGKILL, or in a thread that ran out
// of memory. So a shell in a session of its own waits for its input to close, which the system does in every case.

import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { onExit } from 'signal-exit';

function ignore(): void {}

/** Removes a file or folder when the process ends. The returned function removes it now. */
export function removeAtExit(path: string): () => void {
  // The exit hooks make a file-size limit fatal. With a listener it stays what Node has it as: a write that fails.
  if (!process.listeners('SIGXFSZ').includes(ignore)) process.on('SIGXFSZ', ignore);
  const remove = (): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  // A program that is only now being ended may add a file meanwhile.
  return atExit(remove, 'command -p rm -rf -- "$1" || command -p rm -rf -- "$1"', path);
}

/** Ends a group of processes when this one ends. The returned function ends it now. */
export function endGroupAtExit(group: number): () => void {
  const end = (): void => {
    try {
      process.kill(-group, 'SIGKILL');
    } catch {
      // The group has ended already.
    }
  };
  return atExit(end, 'kill -s KILL -- "-$1"', String(group));
}

/** `script` does with its one argument what `action` does. */
function atExit(action: () => void, script: string, argument: string): () => void {
  const words = ['-c', `read -r _; ${script}`, 'mulsmith-cleanup', argument];
  const watcher =
    process.platform === 'win32'
      ? undefined
      : spawn('/bin/sh', words, { detached: true, stdio: ['pipe', 'ignore', 'ignore'] }).on('error', ignore);
  watcher?.unref();
  const finish = (): void => {
    action();
    watcher?.kill('SIGKILL');
  };
  const forget = onExit(finish);
  return () => {
    finish();
    forget();
  };
}
