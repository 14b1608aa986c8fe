// Loaded into a command with --import. A point lies before each change of a name in the file system, and the variable
// INTERRUPT says what happens there: { killAt, stopAt, failAt } give a point's number, from 0, and with { folder, copies }
// the folder is copied at every point, as a kill would leave it.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';

const { killAt, stopAt, failAt, folder, copies, hasLinks = true } = JSON.parse(process.env.INTERRUPT);
let point = 0;

for (const name of ['renameSync', 'linkSync', 'rmSync']) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (name === 'linkSync' && !hasLinks) throw Object.assign(new Error('no links'), { code: 'EPERM' });
    const here = point++;
    if (copies) fs.cpSync(folder, join(copies, String(here)), { recursive: true });
    if (here === killAt) process.kill(process.pid, 'SIGKILL');
    if (here === stopAt) {
      fs.writeSync(1, 'stopping');
      process.kill(process.pid, 'SIGSTOP');
    }
    if (here === failAt) throw Object.assign(new Error('busy'), { code: 'EBUSY' });
    return original(...args);
  };
}
syncBuiltinESMExports();
