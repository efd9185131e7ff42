/** The files of a linked git worktree of project/, as `git worktree add` writes them. `at` is where it is now. */
export function worktreeFiles(name, at = name) {
  return {
    [`${at}/.git`]: `gitdir: $ROOT/project/.git/worktrees/${name}\n`,
    [`project/.git/worktrees/${name}/gitdir`]: `$ROOT/${name}/.git\n`,
    [`project/.git/worktrees/${name}/commondir`]: '../..\n',
    [`project/.git/worktrees/${name}/HEAD`]: 'ref: refs/heads/side\n',
  };
}
