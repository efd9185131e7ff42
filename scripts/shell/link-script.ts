// The file that `setup --link` puts on PATH. It is a script and not a symbolic link: Windows makes those only with
// privileges, and an installer may drop the launcher's execute bit.
import { homedir } from 'node:os';
import { quote } from './quote.mjs';

const NOTE = 'Starts rolecast. Written by its setup --link, format 1.';

/** cmd.exe reads a script in the console's code page, so the user's name is kept out of it. */
function batchPath(path: string, home: string): string {
  const isInHome = path.toLowerCase().startsWith(`${home.toLowerCase()}\\`);
  return `${isInHome ? '%USERPROFILE%' : ''}${path.slice(isInHome ? home.length : 0).replaceAll('%', '%%')}`;
}

/** The script's last line, by which it is known to start this launcher. */
export function launchLine(launcher: string, platform = process.platform, home = homedir()): string {
  return platform === 'win32'
    ? `"%rolecast_node%" "${batchPath(launcher, home)}" %*\r\n`
    : `exec "$rolecast_node" ${quote(launcher, 'posix')} "$@"\n`;
}

/** It falls back on the `node` of PATH, since a version manager's update deletes the old one. */
export function linkScript(node: string, launcher: string, platform = process.platform, home = homedir()): string {
  const launch = launchLine(launcher, platform, home);
  if (platform !== 'win32') {
    const choose = `rolecast_node=${quote(node, 'posix')}\n[ -x "$rolecast_node" ] || rolecast_node=node`;
    return `#!/bin/sh\n# ${NOTE}\n${choose}\n${launch}`;
  }
  const choose = [
    `set "rolecast_node=${batchPath(node, home)}"`,
    'if not exist "%rolecast_node%" set "rolecast_node=node"',
  ];
  const codePage = /[^\0-\x7f]/.test(choose[0] + launch) ? ['chcp 65001 >nul'] : [];
  return ['@echo off', `rem ${NOTE}`, 'setlocal', ...codePage, ...choose, launch].join('\r\n');
}
