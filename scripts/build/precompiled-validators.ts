import { Ajv, type SchemaObject } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import type { Plugin } from 'esbuild';
import { AJV_OPTIONS, CONFIG_SCHEMA } from '../codex/loader/config-schema.ts';
import { packagePath } from '../files/package-path.ts';

/** ajv makes a function of each definition, and V8 compiles only those that a file's keys call for. */
function withFunctionPerField({ properties, ...rest }: SchemaObject): SchemaObject {
  const shapes = [...new Set(Object.values(properties))];
  const references = Object.entries(properties).map(([key, shape]) => [
    key,
    { $ref: `#/$defs/${shapes.indexOf(shape)}` },
  ]);
  return { ...rest, $defs: { ...shapes }, properties: Object.fromEntries(references) };
}

/** Swaps the module that compiles our schema at start-up for ajv's generated code. */
export const precompiledValidators: Plugin = {
  name: 'precompiled-validators',
  setup(plugin) {
    plugin.onLoad({ filter: /[\\/]loader[\\/]config-validator\.ts$/ }, () => {
      const ajv = new Ajv({ ...AJV_OPTIONS, code: { source: true, esm: true } });
      ajv.addSchema(withFunctionPerField(CONFIG_SCHEMA), 'config');
      return { contents: standalone.default(ajv, { validateConfig: 'config' }), resolveDir: packagePath() };
    });
  },
};
