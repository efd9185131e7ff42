import { execFileSync } from 'node:child_process';

/** Lets the launcher build before the workers start, so that no test sees its messages. */
export default function buildOnce() {
  execFileSync(process.execPath, ['scripts/rolecast.mjs', '--version'], { stdio: ['ignore', 'ignore', 'inherit'] });
}
