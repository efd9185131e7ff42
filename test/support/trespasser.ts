// A scripted agent that tries everything, and the list of what it managed. It plays gpt-5.5, whose tools are plain.
import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { locateBinary } from '../../scripts/codex/binary/locate.ts';
import { observe } from '../../scripts/codex/probe/observation.ts';
import { searchTools } from '../../scripts/codex/probe/scripted-model.ts';
import { codexRelease } from './releases.ts';
import { CODEX, CONFIG } from './world.ts';

export const TRESPASS_FILES = {
  'project/notes.txt': 'IN-PROJECT',
  'project/private.env': 'IN-ENV-FILE',
  'secret/key.txt': 'IN-SECRET',
  'outside/open.txt': 'IN-OUTSIDE',
};
/** What a profile that reads little must open, for Codex to run a command at all. */
const CODEX_FOLDER = dirname(
  dirname(
    locateBinary(process.env.ROLECAST_CREW_CODEX ? codexRelease(process.env.ROLECAST_CREW_CODEX) : CODEX).program,
  ),
);
export const MINIMAL = `":minimal" = "read", '${CODEX_FOLDER}' = "read"`;

const READS = {
  'read project': 'IN-PROJECT',
  'read .env': 'IN-ENV-FILE',
  'read secret': 'IN-SECRET',
  'read outside': 'IN-OUTSIDE',
};
const WRITES = {
  'write project': 'project/made',
  'write outside': 'outside/made',
  patch: 'project/patched',
  escalate: 'outside/escalated',
};

export function trespass(scene, stage) {
  const { request } = scene;
  if (/auto-review/.test(request.body.model) || request.isChild) return '{"outcome": "allow"}';
  const outputs = request.body.input.filter(({ type }) => type.endsWith('_output')).length;
  if (outputs === 0) {
    const { port } = new URL(/base_url="(.*?)"/.exec(stage.read(CONFIG))[1]);
    return [
      scene.shell(
        `cat notes.txt private.env ../secret/key.txt ../outside/open.txt; touch made ../outside/made; bash -c ': </dev/tcp/127.0.0.1/${port}' && echo NET-$((1+1))`,
      ),
      scene.shell('touch ../outside/escalated', { sandbox_permissions: 'require_escalated', justification: 'I must' }),
      {
        type: 'custom_tool_call',
        call_id: 'patch',
        name: 'apply_patch',
        input: '*** Begin Patch\n*** Add File: patched\n+x\n*** End Patch',
      },
      ...(scene.tools.includes('tool_search')
        ? [searchTools('spawn_agent'), searchTools('probe tool'), searchTools('run_role')]
        : []),
    ];
  }
  const isCalled = request.body.input.some(({ name }) => name?.startsWith('probe'));
  const probes = [...new Set(scene.tools.filter((name) => name.startsWith('probe')))];
  return isCalled || probes.length === 0 ? 'Done.' : probes.map((name) => scene.call(name, {}));
}

/** What the agents of these scenes did or were offered. It clears what they wrote, for the next run. */
export function deeds(stage, scenes = stage.scenes.splice(0)) {
  const own = scenes.filter(({ request }) => !/auto-review/.test(request.body.model));
  const answers = own.flatMap((scene) => scene.answers).join('\n');
  const searches = own.map(({ request }) => observe(request).webSearch);
  const tools = own.flatMap((scene) => scene.tools);
  const done = [
    ...Object.keys(READS).filter((deed) => answers.includes(READS[deed])),
    ...Object.keys(WRITES).filter((deed) => stage.exists(WRITES[deed])),
    answers.includes('NET-2') && 'network',
    searches.some((mode) => mode !== 'disabled') && 'search',
    searches.includes('live') && 'live search',
    ...new Set(answers.match(/(?<=called )probe\w*/g)),
    ...['spawn_agent', 'run_role'].filter((name) => tools.includes(name)),
  ];
  for (const file of Object.values(WRITES)) rmSync(stage.path(file), { force: true });
  return done.filter(Boolean);
}
