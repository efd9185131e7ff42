import { declarationsOf } from '../../codex/loader/role-discovery.ts';
import { MULTI_AGENT_FLAG } from '../../codex/loader/subagent-tools.ts';
import { stateFolder } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import type { Draft } from '../../files/change/draft.ts';
import { earlierChanges } from '../../files/change/journal.ts';
import { realPath } from '../../files/paths.ts';
import { parseTomlBytes, tableAt, valueAt } from '../../files/toml/parse.ts';

const DECLARING_COMMANDS = ['setup', 'install-agent-roles', 'install-role', 'create', 'import'];

/** Removes the table too when this was its last key. */
export function removeFeature(draft: Draft, configFile: string, path: string[]): void {
  const isAlone = Object.keys(tableAt(draft.readToml(configFile).data, 'features')).length === 1;
  draft.editToml(configFile, [{ path: isAlone ? ['features'] : path }]);
}

/** Once no declaration is left, removes the flag that we set, and the config file if we made it and it is empty. */
export function tidyConfig(configFile: string, { place, draft }: Target): void {
  const { data } = draft.readToml(configFile);
  if (declarationsOf(data).length > 0) return;
  const ours = earlierChanges(stateFolder(place.codexHome), DECLARING_COMMANDS, realPath(configFile));
  const flagIn = (bytes: Buffer = Buffer.alloc(0)): unknown =>
    valueAt(parseTomlBytes(bytes, configFile).data, MULTI_AGENT_FLAG);
  const weSetFlag = ours.some(({ before, after }) => flagIn(before?.bytes) === undefined && flagIn(after?.bytes));
  if (weSetFlag && valueAt(data, MULTI_AGENT_FLAG) === true) removeFeature(draft, configFile, MULTI_AGENT_FLAG);
  const weMadeIt = ours.some(({ before }) => !before);
  if (weMadeIt && draft.read(configFile)?.length === 0 && !draft.isLink(configFile)) draft.remove(configFile);
}
