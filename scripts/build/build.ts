// One self-contained bundle per command, so that a command loads only the libraries that it uses.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { packagePath } from '../files/package-path.ts';
import { lazySyntaxTree, SEPARATE_LIBRARIES, separateLibraries } from './lazy-libraries.ts';
import { precompiledValidators } from './precompiled-validators.ts';

const commands = readdirSync(packagePath('scripts/cli/commands')).map((file) => basename(file, '.ts'));

const commandEntries: Plugin = {
  name: 'command-entries',
  setup(plugin) {
    plugin.onResolve({ filter: /^command:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'command' }));
    plugin.onLoad({ filter: /./, namespace: 'command' }, ({ path }) => ({
      resolveDir: packagePath('scripts/cli'),
      contents: `import { command } from './commands/${path}.ts';
        import { runCommand } from './run-command.ts';
        runCommand(command, process.argv.slice(3));`,
    }));
  },
};

/** esbuild leaves regular expressions as they are, and one wide character doubles the size of a source in memory. */
function asAscii(source: string): string {
  return source.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function publish(file: string, content: string): void {
  writeFileSync(`${file}.${process.pid}`, content);
  renameSync(`${file}.${process.pid}`, file);
}

const { outputFiles, metafile } = await build({
  absWorkingDir: packagePath(),
  entryPoints: {
    overview: './scripts/cli/overview.ts',
    ...Object.fromEntries(commands.map((name) => [name, `command:${name}`])),
    ...Object.fromEntries(SEPARATE_LIBRARIES.map((name) => [`library-${name}`, `library:${name}`])),
  },
  outdir: 'dist/commands',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  // The launcher evaluates a bundle as one function, which lets it keep V8's compiled code between runs.
  banner: { js: '(function (require, __dirname, module) {"use strict";' },
  footer: { js: '})' },
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
  plugins: [commandEntries, lazySyntaxTree, separateLibraries, precompiledValidators],
  metafile: true,
  write: false,
});

const sharedInputs = [
  'package.json',
  'package-lock.json',
  'scripts/codex/loader/config-schema.ts',
  ...readdirSync(import.meta.dirname).map((file) => `scripts/build/${file}`),
].filter((file) => existsSync(packagePath(file)));
const files = [
  ...new Set([...sharedInputs, ...Object.keys(metafile.inputs).filter((file) => file.startsWith('scripts/'))]),
];
const inputs = files.map((file) => [
  file,
  statSync(packagePath(file)).mtimeMs,
  hash('sha1', readFileSync(packagePath(file))),
]);

function sourcesOf(entry: string, found = new Set<string>()): Set<string> {
  found.add(entry);
  for (const { path } of metafile.inputs[entry]?.imports ?? []) if (!found.has(path)) sourcesOf(path, found);
  return found;
}

// The launcher checks only the sources of the command at hand. The overview stands for all of them.
const bundles = Object.fromEntries(
  ['overview', ...commands].map((name) => {
    const sources = sourcesOf(`command:${name}`);
    return [
      name,
      files.flatMap((file, index) =>
        name === 'overview' || sharedInputs.includes(file) || sources.has(file) ? index : [],
      ),
    ];
  }),
);
const id = hash('sha1', outputFiles.map((output) => output.hash).join()).slice(0, 12);

mkdirSync(packagePath('dist/commands'), { recursive: true });
rmSync(packagePath('dist/cache'), { recursive: true, force: true });
for (const { path, text } of outputFiles) publish(path, asAscii(text));
publish(join(packagePath('dist'), 'stamp.json'), JSON.stringify({ id, bundles, inputs }));
