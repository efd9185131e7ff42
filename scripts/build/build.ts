// One bundle per command. Each holds the libraries that it uses and no others, and loads nothing from disk later.
import { hash } from 'node:crypto';
import { basename } from 'node:path';
import { build, type Plugin } from 'esbuild';
import fs from 'fs-extra';
import { packagePath } from '../files/package-path.ts';
import { portableRelative } from '../files/paths.ts';
import { walkFiles } from '../files/walk.ts';
import { precompiledValidators } from './precompiled-validators.ts';

/** What the launcher compares with the sources. */
export interface Stamp {
  commands: string[];
  sources: { file: string; mtime: number; sha1: string }[];
}

const commands = fs.readdirSync(packagePath('scripts/cli/commands')).map((file) => basename(file, '.ts'));

// Taken before the build, so that a source that is edited meanwhile counts as changed.
const sources = [packagePath('package.json'), packagePath('package-lock.json'), ...walkFiles(packagePath('scripts'))]
  .filter((file) => /\.(json|ts|mjs)$/.test(file) && fs.existsSync(file))
  .map((file) => ({
    file: portableRelative(packagePath(), file),
    mtime: fs.statSync(file).mtimeMs,
    sha1: hash('sha1', fs.readFileSync(file)),
  }));

/** The entry point `command:NAME` runs the command of that file. */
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

const { outputFiles } = await build({
  absWorkingDir: packagePath(),
  entryPoints: {
    overview: './scripts/cli/overview.ts',
    ...Object.fromEntries(commands.map((name) => [name, `command:${name}`])),
  },
  outdir: 'dist/commands',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20',
  minify: true,
  // The launcher caches compiled code, which Node 20 can do only for a script, and a script has no `import`.
  format: 'cjs',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
  plugins: [commandEntries, precompiledValidators],
  write: false,
});

/** By a rename, as another rolecast may be reading the file. */
function publish(file: string, content: string): void {
  const staged = packagePath('dist', `${basename(file)}.${process.pid}`);
  fs.writeFileSync(staged, content);
  fs.renameSync(staged, file);
}

fs.ensureDirSync(packagePath('dist/commands'));
fs.emptyDirSync(packagePath('dist/cache'));
for (const file of walkFiles(packagePath('dist/commands'))) {
  if (!outputFiles.some(({ path }) => path === file)) fs.removeSync(file);
}
for (const { path, text } of outputFiles) publish(path, text);
publish(packagePath('dist/stamp.json'), JSON.stringify({ commands, sources } satisfies Stamp));
