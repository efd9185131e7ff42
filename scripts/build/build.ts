// One bundle per command. Each holds the libraries that it uses and no others, and loads nothing from disk later.
import { hash } from 'node:crypto';
import { basename } from 'node:path';
import { build, type Plugin } from 'esbuild';
import fs from 'fs-extra';
import { packagePath } from '../files/package-path.ts';
import { portableRelative } from '../files/paths.ts';
import { walkFiles } from '../files/walk.ts';
import { precompiledValidators } from './precompiled-validators.ts';

/** Each bundle has a list of these beside it, by which the launcher tells whether it is stale. */
export interface Source {
  file: string;
  mtime: number;
  sha1: string;
}

const BUILD_FILE = /^(package|scripts\/build\/)/;

const commands = fs.readdirSync(packagePath('scripts/cli/commands')).map((file) => basename(file, '.ts'));

// Taken before the build, so that a source that is edited meanwhile counts as changed.
const sources: Source[] = [
  packagePath('package.json'),
  packagePath('package-lock.json'),
  ...walkFiles(packagePath('scripts')),
]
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
  target: 'node20',
  minify: true,
  // The launcher caches compiled code, which Node 20 can do only for a script, and a script has no `import`.
  format: 'cjs',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
  plugins: [commandEntries, precompiledValidators],
  metafile: true,
  write: false,
});

/** By a rename, as another rolecast may be reading the file. */
function publish(file: string, content: string): void {
  const staged = packagePath('dist', `${basename(file)}.${process.pid}`);
  fs.writeFileSync(staged, content);
  fs.renameSync(staged, file);
}

/** The overview has them all, so that `--version` brings the whole build up to date. */
function sourcesOf(bundle: string): Source[] {
  if (basename(bundle) === 'overview.cjs') return sources;
  const reached = new Set([metafile.outputs[portableRelative(packagePath(), bundle)]?.entryPoint ?? '']);
  for (const file of reached) for (const { path } of metafile.inputs[file]?.imports ?? []) reached.add(path);
  return sources.filter(({ file }) => reached.has(file) || BUILD_FILE.test(file));
}

fs.ensureDirSync(packagePath('dist/commands'));
fs.emptyDirSync(packagePath('dist/cache'));
for (const file of walkFiles(packagePath('dist/commands'))) {
  if (!outputFiles.some(({ path }) => file.startsWith(path))) fs.removeSync(file);
}
// The overview goes last, so that it is fresh only when every bundle is.
for (const { path, text } of outputFiles.toReversed()) {
  publish(path, text);
  publish(`${path}.sources.json`, JSON.stringify(sourcesOf(path)));
}
