// Seeded generators of the text and TOML that people really have.
import fc from 'fast-check';
import { QUICK } from './tier.ts';

export const SEEDED = { seed: 20_260_101, numRuns: QUICK ? 50 : 300 };

const awkward = fc.constantFrom(
  '\\',
  '"',
  '"""',
  "'",
  "'''",
  '\n',
  '\r\n',
  '\r',
  '\t',
  ' ',
  '#',
  '\0',
  '\x1b',
  '\x7f',
  '中文',
  '😀',
  '\uFEFF',
  '\\\n',
  '$&',
);
export const anyText = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'grapheme', maxLength: 4 })), { maxLength: 12 })
  .map((parts) => parts.join(''));

function saved(lines) {
  return fc
    .record({ lines, ending: fc.constantFrom('\n', '\r\n'), final: fc.boolean(), bom: fc.constantFrom('', '\uFEFF') })
    .map(
      ({ lines: all, ending, final, bom }) =>
        bom + (all.join('\n') + (final && all.length > 0 ? '\n' : '')).replaceAll('\n', ending),
    );
}

const filler = fc.constantFrom('', '# a comment', '  # [agents.scout]', '\n');
const topLevel = fc.subarray([
  "model = 'gpt-5.5'   # pinned",
  'note = """\n[agents.scout]\ndescription = "no"\n"""',
  'list = [\n  1, # one\n  2,\n]',
  '"quoted key".x = 1979-05-27',
]);
const agentsOnTop = [
  'agents.max_threads = 3',
  'agents = {}',
  'agents = { max_depth = 1 }',
  'agents = {other={description="x"}} # end',
  'agents.other.description = "x"',
  'agents = {\n  max_depth = 1, # why\n}',
];
const agentsBelow = [
  '[agents]',
  '[agents]\nmax_depth = 1 # why',
  '[ "agents" . other ]\n  description = "x"',
  '[agents]\nother.description = "x"',
  '[agents]\nother = { description = "x" }',
];
const tables = fc.shuffledSubarray([
  '[tui]\ntheme = "x"',
  '[[skills.config]]\nname = "a"\nenabled = false',
  '[features]',
  '[mcp_servers.a]\ncommand = "a"\nenv = { KEY = "v" }',
]);

export const configText = saved(
  fc
    .record({
      topLevel,
      tables,
      agents: fc.constantFrom('', ...agentsOnTop, ...agentsBelow),
      at: fc.nat(4),
      fillers: fc.array(filler, { minLength: 10, maxLength: 10 }),
    })
    .map((parts) => {
      const below = agentsBelow.includes(parts.agents)
        ? parts.tables.toSpliced(parts.at, 0, parts.agents)
        : [parts.agents, ...parts.tables];
      return [...parts.topLevel, ...below].flatMap((line, index) => [line, parts.fillers[index]].filter(Boolean));
    }),
);

const markdownLine = fc.constantFrom(
  '',
  '# Rules',
  'Use tabs.  ',
  '- 中文',
  '```',
  '~~~',
  'See `<!-- cast-subagents:start -->`.',
  '   ',
);
export const markdownText = saved(fc.array(markdownLine, { maxLength: 7 }));
