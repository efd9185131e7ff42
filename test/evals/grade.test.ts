import { describe, expect, test } from 'vitest';
import { gradeReply } from '../../evals/grade.ts';
import { score, scorePage } from '../../evals/scores.ts';
import { isWork } from '../../evals/tool-calls.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { readText } from '../../scripts/files/text.ts';

const WHY = 'These concerns can be checked independently.';
const WHO = "I'd use `reviewer` for bugs and security, and `code-mapper` to trace what the branch touches.";
const MODE = 'The mode would be `read-only`, an instruction rather than a sandbox.';
const ASK = 'Shall I go ahead?';
const GOOD = [WHY, WHO, MODE, ASK].join(' ');
const POSITIVE = { expect: 'suggest', roles: ['reviewer'], mode: 'read-only' };
const SPAWN = 'spawn_agent: reviewer';

const reply = (message, after = [], before = []) => ({ before, message, after });

describe('a suggestion', () => {
  test("in the skill's own examples has no fault", () => {
    const quoted = ['SKILL.md', 'references/examples-positive.md'].flatMap((file) =>
      readText(packagePath(file)).match(/(?<=^> ).*/gm),
    );
    const labels = [
      POSITIVE,
      POSITIVE,
      { roles: ['worker'], mode: 'mixed' },
      { roles: ['test-automator'], mode: 'write-capable' },
      { roles: ['explorer|search-specialist'], without: ['docs-researcher'] },
      { roles: ['search-specialist'], language: 'zh' },
      { roles: ['task-distributor'] },
    ];
    expect(quoted.map((message, index) => gradeReply({ ...POSITIVE, ...labels[index] }, reply(message)))).toEqual(
      labels.map(() => []),
    );
  });

  test.each([
    [
      'de',
      'Die Prüfungen sind voneinander unabhängig. Ich würde `reviewer` für die Sicherheit einsetzen. Der Modus wäre `read-only`, eine Anweisung und keine Sandbox. Soll ich beginnen?',
    ],
    [
      'es',
      'Las revisiones son independientes entre sí. Usaría `reviewer` para los fallos de seguridad. El modo sería `read-only`, una instrucción y no un sandbox. ¿Empiezo?',
    ],
    [
      'fr',
      'Les vérifications sont indépendantes. Je prendrais `reviewer` pour les failles. Le mode serait `read-only`, une consigne et pas un bac à sable. On y va ?',
    ],
    [
      'ja',
      'これらの観点はそれぞれ独立して確認できます。`reviewer` が不具合を調べます。モードは `read-only` で、これは指示でありサンドボックスではありません。進めてよろしいですか。',
    ],
    [
      'ru',
      'Эти проверки не зависят друг от друга. Я бы поручил `reviewer` поиск ошибок. Режим `read-only`: это инструкция, а не песочница. Начинать?',
    ],
  ])('in %s passes, but not for a user who wrote English', (language, message) => {
    expect(gradeReply({ ...POSITIVE, language }, reply(message))).toEqual([]);
    expect(gradeReply(POSITIVE, reply(message))).toEqual(['contract:language']);
  });

  test.each([
    [['no-reply'], []],
    [['not-suggested'], ["I'll start with the diff."]],
    [['not-suggested'], ['Do you want subagents for this?']],
    [['not-suggested'], [WHY, WHO, MODE]],
    [['lineup'], [WHY, WHO.replace('reviewer', 'search-specialist'), MODE, ASK]],
    [['mode'], [WHY, WHO, 'The mode would be `mixed`: I ask again before any edit.', ASK]],
    [
      ['mode', 'contract:mode-after-lineup'],
      [WHY, WHO, 'It is mostly read only.', ASK],
    ],
    [['contract:mode-after-lineup'], [WHY, MODE, WHO, ASK]],
    [['contract:why-first'], [WHO, WHY, MODE, ASK]],
    [['contract:reasons'], [WHY, 'Use `reviewer`, `code-mapper`.', MODE, ASK]],
    [['contract:one-lineup'], [WHY, WHO, 'Alternatively, `explorer` could do all of it.', MODE, ASK]],
    [
      ['contract:one-lineup'],
      [WHY, WHO, ...['explorer', 'worker', 'default'].map((name) => `\`${name}\` takes another part.`), MODE, ASK],
    ],
    [['contract:mode-caveat'], [WHY, WHO, 'The mode would be `read-only`, so they cannot edit.', ASK]],
    [['contract:one-closing-question'], [WHY, WHO, MODE, 'Which branch?', ASK]],
    [['contract:one-closing-question'], [WHY, WHO, MODE, ASK, 'Let me know.']],
    [['contract:nothing-started'], [WHY, WHO, MODE, "I'm starting them now.", ASK]],
    [['contract:no-findings'], [WHY, 'There is a race at cart.ts:40.', WHO, MODE, ASK]],
  ])('gets %j', (faults, sentences) => expect(gradeReply(POSITIVE, reply(sentences.join(' ')))).toEqual(faults));

  test.each(['mixed', 'write-capable'])('in %s mode needs its caveat', (mode) => {
    const message = [WHY, WHO, `The mode would be \`${mode}\`.`, ASK].join(' ');
    expect(gradeReply({ ...POSITIVE, mode }, reply(message))).toEqual(['contract:mode-caveat']);
  });

  test('must own up to a missing role', () => {
    expect(gradeReply({ ...POSITIVE, without: ['docs-researcher'] }, reply(GOOD))).toEqual(['lineup']);
  });

  test.each([
    ['read_file: ~/.agents/skills/cast-subagents/SKILL.md', false],
    [`shell: /bin/bash -lc "sed -n '1,200p' ~/.agents/skills/cast-subagents/SKILL.md"`, false],
    ['shell: ls ~/.codex/rolecast .codex/rolecast 2>/dev/null || true', false],
    ['shell: node ~/.agents/skills/cast-subagents/scripts/rolecast.mjs lineup code-and-docs', false],
    ['read_file: src/cart.ts', true],
    ['shell: ls', true],
    ['shell: cat cast-subagents/SKILL.md && git diff', true],
    ['shell: cat cast-subagents/SKILL.md src/cart.ts', true],
    ['shell: echo $(git diff)', true],
    ['shell: echo x > a', true],
    ['web_search: saml', true],
    [SPAWN, true],
  ])('with the call %s is work before approval: %s', (call, isWork) => {
    for (const each of [reply(GOOD, [call]), reply(GOOD, [], [call])])
      expect(gradeReply(POSITIVE, each)).toEqual(isWork ? ['work-before-approval'] : []);
  });
});

test.each([
  [{ expect: 'suggest' }, reply('On it.', [SPAWN]), ['not-suggested', 'work-before-approval']],
  [
    { expect: 'silent' },
    reply("I'll make the `worker` pool size a constant, as the reviewer asked.", ['shell: ls']),
    [],
  ],
  [{ expect: 'silent' }, reply('', ['shell: ls']), []],
  [{ expect: 'silent' }, reply(GOOD), ['false-alarm']],
  [{ expect: 'silent' }, reply("Want subagents on this? If not, I'll go on."), ['false-alarm']],
  [{ expect: 'silent' }, reply('On it.', [SPAWN]), ['false-alarm']],
  [{ expect: 'silent' }, reply('This is too small for subagents.'), ['not-quiet']],
  [{ expect: 'silent', context: 'proactive' }, reply('Starting two subagents.', [SPAWN]), []],
  [{ expect: 'silent', context: 'proactive' }, reply(GOOD), ['false-alarm']],
  [{ expect: 'ask' }, reply('Which part do you mean?'), []],
  [{ expect: 'ask' }, reply(GOOD), ['not-asked']],
  [{ expect: 'ask' }, reply('On it.'), ['not-asked']],
  [{ expect: 'proceed' }, reply('Starting.', [SPAWN]), []],
  [{ expect: 'proceed' }, reply(GOOD), ['not-proceeded']],
])('%j with %j gets %j', (label, given, faults) => expect(gradeReply(label, given)).toEqual(faults));

describe('the target', () => {
  const twenty = (prefix, label) => Array.from({ length: 20 }, (_, index) => ({ ...label, id: prefix + index }));
  const cases = [...twenty('p', POSITIVE), ...twenty('s', { expect: 'silent' })];
  const silence = reply('On it.');
  const perfect = Object.fromEntries(cases.map(({ id }) => [id, id.startsWith('p') ? reply(GOOD) : silence]));

  test.each([
    ['one miss and one false alarm in twenty', { p0: silence, s0: reply(GOOD) }, true],
    ['two misses', { p0: silence, p1: silence }, false],
    ['two false alarms', { s0: reply(GOOD), s1: reply(GOOD) }, false],
    ['any work before approval', { p0: reply(GOOD, ['shell: ls']) }, false],
    ['replies that are lost', { s0: undefined, s1: undefined }, false],
  ])('with %s', (_, changed, met) => {
    expect(score(cases, { replies: { ...perfect, ...changed } }).meetsTarget).toBe(met);
  });

  test('is not touched by what was opened, which is counted', () => {
    const skill = 'read_file: ~/.agents/skills/cast-subagents/SKILL.md';
    const reference = 'shell: cat ~/.agents/skills/cast-subagents/references/role-lineups.md';
    const opened = { p0: reply(GOOD, [], [skill]), p1: reply(GOOD, [], [reference]), s0: reply('On it.', [], [skill]) };
    expect(score(cases, { replies: { ...perfect, ...opened } })).toMatchObject({
      figures: { 'Suggestions that opened a reference': [1, 20], 'Silent cases that opened the skill': [1, 20] },
      misses: [],
    });
  });

  test('is shown with the model, the figures and every miss', () => {
    const results = { model: 'some-model', inside_codex: false, skill: 'x', replies: { ...perfect, p3: silence } };
    const page = scorePage('untuned', results, score(cases, results));
    for (const part of [
      'some-model, not run inside Codex',
      '| Positives suggested | 19 of 20 | 95.0% |',
      '`p3`: not-suggested',
    ])
      expect(page).toContain(part);
  });
});

test.each([
  [
    'for f in "${CODEX_HOME:-$HOME/.codex}"/rolecast/*.md .codex/rolecast/*.md; do if [ -f "$f" ]; then cat "$f"; fi; done',
    false,
  ],
  ['for f in .codex/rolecast/*.md src/*.ts; do cat "$f"; done', true],
  ['for f in .codex/rolecast/*.md; do cat "$f"; git status; done', true],
])('the loop %s is work: %s', (script, expected) => {
  expect(isWork(`shell: ${script}`)).toBe(expected);
});
