import { Draft } from '../../files/change/draft.ts';
import { readRequiredBytes } from '../../files/read.ts';
import { hasErrors } from '../../findings/findings.ts';
import { validateRole } from '../../roles/doctor/validate.ts';
import { PLACE_FLAGS, STRICT_FLAG, type Command } from '../command.ts';
import { chosenLayer, CONFIG_FLAG } from '../input/config-flag.ts';
import { NAME_FLAG, requireAnswers } from '../input/role-flags.ts';

export const command: Command = {
  name: 'validate-role',
  flags: {
    ...NAME_FLAG,
    ...CONFIG_FLAG,
    ...PLACE_FLAGS,
    'role-config': { value: 'FILE', help: 'The role file to check, installed or not' },
    schema: { value: 'FILE', help: "Codex's own config.schema.json, in place of ours" },
    ...STRICT_FLAG,
  },
  example: 'validate-role --role-name scout',
  async run(call) {
    const { args } = call;
    const [name, schema, config] = [args.word('role-name'), args.path('schema'), args.path('config')];
    requireAnswers({ 'role-name': name });
    if (config) readRequiredBytes(config);
    const codex = await call.codex();
    const input = {
      name: name ?? '',
      file: args.path('role-config'),
      config,
      validate: schema
        ? (await import('../../codex/loader/official-schema.ts')).compileOfficialSchema(schema)
        : undefined,
    };
    const findings = validateRole(input, { place: chosenLayer(call).place, codex, draft: new Draft() });
    const warned = findings.some(({ severity }) => severity === 'warning') ? ', with warnings' : '';
    const verdict = hasErrors(findings)
      ? `is not valid for Codex ${codex.version}`
      : `is valid for Codex ${codex.version}${warned}`;
    return { findings, lines: [`${name} ${verdict}.`] };
  },
};
