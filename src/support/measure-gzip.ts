// A program: `measure-gzip LIMIT < PACKED` unpacks its input without keeping it, and prints "over" if that passes LIMIT
// bytes. Node unpacks in pieces only asynchronously, and the readers are synchronous.
import { createGunzip } from 'node:zlib';

let room = Number(process.argv[2]);
for await (const piece of process.stdin.pipe(createGunzip({ chunkSize: 2 ** 20 }))) {
  room -= piece.length;
  if (room < 0) break;
}
if (room < 0) process.stdout.write('over');
process.stdin.destroy();
