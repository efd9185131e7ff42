import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import type { Plugin } from 'esbuild';
import { AJV_OPTIONS, CONFIG_SCHEMA } from '../codex/config-schema.ts';
import { packagePath } from '../files/package-path.ts';

/** Swaps the module that compiles our schema at start-up for ajv's generated code. */
export const precompiledValidators: Plugin = {
  name: 'precompiled-validators',
  setup(plugin) {
    plugin.onLoad({ filter: /[\\/]codex[\\/]config-validator\.ts$/ }, () => {
      const ajv = new Ajv({ ...AJV_OPTIONS, code: { source: true, esm: true } });
      ajv.addSchema(CONFIG_SCHEMA, 'config');
      return { contents: standalone.default(ajv, { validateConfig: 'config' }), resolveDir: packagePath() };
    });
  },
};
