import { Ajv, type SchemaObject, type ValidateFunction } from 'ajv';
import { readText } from '../../files/text.ts';
import { refuse } from '../../findings/findings.ts';
import { AJV_OPTIONS, ROLE_FIELDS } from './config-schema.ts';
import { IDENTITY_KEYS } from './role-effects.ts';

/** Codex's config.schema.json describes config.toml, so the three keys that only role files have are added. */
export function compileOfficialSchema(file: string): ValidateFunction {
  const text = readText(file);
  try {
    const schema: SchemaObject = JSON.parse(text);
    if (!schema.properties?.model) throw new Error('it does not describe `model`');
    for (const key of IDENTITY_KEYS) schema.properties[key] = ROLE_FIELDS[key];
    return new Ajv({ ...AJV_OPTIONS, validateFormats: false }).compile(schema);
  } catch (thrown) {
    const cause = thrown instanceof SyntaxError ? 'it is not JSON' : (thrown as Error).message;
    return refuse('invalid-schema', `This is not Codex's config schema: ${cause}.`, {
      file,
      hint: 'Pass codex-rs/core/config.schema.json of openai/codex, or leave out --schema.',
    });
  }
}
