import { join } from 'node:path';
import { crewFolder } from '../../codex/paths.ts';

const FILES = {
  state: 'state.json',
  memory: 'memory.md',
  output: 'output',
  archive: 'archive',
  token: 'token',
  instance: 'supervisor.json',
  log: 'supervisor.log',
};

export function crewFile(codexHome: string, file: keyof typeof FILES): string {
  return join(crewFolder(codexHome), FILES[file]);
}
