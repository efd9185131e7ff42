// Libraries that few runs need stay out of the commands' bundles, which every run reads whole.
import type { Plugin } from 'esbuild';
import { packagePath } from '../files/package-path.ts';

/** Each becomes a bundle of its own, which the launcher's `require` loads. */
export const SEPARATE_LIBRARIES = ['ajv', 'diff', 'prompts', 'toml-eslint-parser'];

export const separateLibraries: Plugin = {
  name: 'separate-libraries',
  setup(plugin) {
    plugin.onResolve({ filter: /^library:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'library' }));
    plugin.onLoad({ filter: /./, namespace: 'library' }, ({ path }) => ({
      resolveDir: packagePath(),
      contents: `module.exports = require('${path}');`,
    }));
    plugin.onResolve({ filter: new RegExp(`^(${SEPARATE_LIBRARIES.join('|')})$`) }, ({ path, namespace }) =>
      namespace === 'library' ? undefined : { path, external: true },
    );
  },
};

/** The parser is used by code that cannot await an import, so here it is loaded at its first call. */
export const lazySyntaxTree: Plugin = {
  name: 'lazy-syntax-tree',
  setup(plugin) {
    plugin.onResolve({ filter: /^toml-eslint-parser$/, namespace: 'file' }, ({ path }) => ({
      path,
      namespace: 'lazy',
    }));
    plugin.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `export const parseTOML = (...args) => require('${path}').parseTOML(...args);
        export const getStaticTOMLValue = (node) => require('${path}').getStaticTOMLValue(node);
        export const ParseError = { [Symbol.hasInstance]: (value) => value instanceof require('${path}').ParseError };`,
    }));
  },
};
