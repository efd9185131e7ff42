// One conversation as a tree of agents.
import stringWidth from 'string-width';
import { isInside, portableRelative } from '../../files/paths.ts';
import { roleLabel, type AgentUsage } from '../../usage/agents.ts';
import { shortPath } from '../output/report.ts';
import { usageTable, type Row } from './table.ts';

const FILES_SHOWN = 8;
const FLAG_NOTES: Record<string, string> = {
  'read-only-patched': 'its role asks for read-only',
  'other-model': 'its role names another model',
};

function fileNotes({ files, cwd }: AgentUsage, width: number): string[] {
  if (files.length === 0) return [];
  const names = files
    .slice(0, FILES_SHOWN)
    .map((file) => (cwd && isInside(cwd, file) ? portableRelative(cwd, file) : shortPath(file)));
  if (files.length > FILES_SHOWN) names.push(`and ${files.length - FILES_SHOWN} more`);
  const lines: string[] = [];
  for (const [index, name] of names.entries()) {
    const item = index < names.length - 1 ? `${name},` : name;
    const joined = `${lines.at(-1)} ${item}`;
    if (index > 0 && stringWidth(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(`${index === 0 ? 'patched' : '       '} ${item}`);
  }
  return lines;
}

/** An agent whose parent is not among them is drawn as a root. */
export function treeLines(agents: readonly AgentUsage[], columns: number): string[] {
  const rows: Row[] = [];
  const drawn = new Set<AgentUsage>();
  const draw = (agent: AgentUsage, branch: string, trunk: string): void => {
    drawn.add(agent);
    const children = agents.filter((each) => each.parent === agent.id && !drawn.has(each));
    const indent = trunk + (children.length > 0 ? '│  ' : '   ');
    const { model, effort, tokens, seconds } = agent;
    const notes = [...fileNotes(agent, columns - indent.length), ...agent.flags.map((code) => `! ${FLAG_NOTES[code]}`)];
    rows.push({
      name: branch + roleLabel(agent),
      indent,
      details: [model ?? '-', effort ?? '-'],
      tokens,
      seconds,
      notes,
    });
    for (const child of children) {
      const isLast = child === children.at(-1);
      draw(child, trunk + (isLast ? '└─ ' : '├─ '), trunk + (isLast ? '   ' : '│  '));
    }
  };
  const ids = new Set(agents.map(({ id }) => id));
  const roots = agents.filter(({ parent }) => parent === null || !ids.has(parent));
  // Damaged links may form a loop, which has no root.
  for (const agent of [...roots, ...agents]) if (!drawn.has(agent)) draw(agent, '', '');
  return usageTable(['AGENT', 'MODEL', 'EFFORT'], rows, columns);
}
