// One self-contained bundle per command, so that a command loads only the libraries that it uses.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { packagePath } from '../files/package-path.ts';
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

function publish(file: string, content: string | Uint8Array): void {
  writeFileSync(`${file}.${process.pid}`, content);
  renameSync(`${file}.${process.pid}`, file);
}

const { outputFiles, metafile } = await build({
  absWorkingDir: packagePath(),
  entryPoints: {
    overview: './scripts/cli/overview.ts',
    ...Object.fromEntries(commands.map((name) => [name, `command:${name}`])),
  },
  outdir: 'dist/commands',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  // The launcher evaluates a bundle as one function, which lets it keep V8's compiled code between runs.
  banner: { js: '(function (require, __dirname) {"use strict";' },
  footer: { js: '})' },
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
  // The lock library is handed plain node:fs; graceful-fs would only add start-up time.
  alias: { 'graceful-fs': 'node:fs' },
  plugins: [commandEntries, precompiledValidators],
  metafile: true,
  write: false,
});

const inputs = [
  'package.json',
  'package-lock.json',
  ...readdirSync(import.meta.dirname).map((file) => `scripts/build/${file}`),
  'scripts/codex/config-schema.ts',
  ...Object.keys(metafile.inputs).filter((file) => file.startsWith('scripts/')),
]
  .filter((file) => existsSync(packagePath(file)))
  .map((file) => [file, statSync(packagePath(file)).mtimeMs, hash('sha1', readFileSync(packagePath(file)))]);
const id = hash('sha1', outputFiles.map((output) => output.hash).join()).slice(0, 12);

mkdirSync(packagePath('dist/commands'), { recursive: true });
rmSync(packagePath('dist/cache'), { recursive: true, force: true });
for (const { path, contents } of outputFiles) publish(path, contents);
publish(join(packagePath('dist'), 'stamp.json'), JSON.stringify({ id, commands, inputs }));
