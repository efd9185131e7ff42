// Holds the published figures and the READMEs' transcript to the replies on file.
import { expect, test } from 'vitest';
import { PARTS, readCases } from '../../evals/cases.ts';
import { readResults } from '../../evals/results.ts';
import { score, scorePage } from '../../evals/scores.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { sourceText } from '../support/repository.ts';

const cases = readCases();
const onFile = (part) => readResults(packagePath('evals/results'), part);

test.each(PARTS)('the scores of the %s part are what the grader gives its replies', (part) => {
  const results = onFile(part);
  expect(sourceText(`evals/results/${part}-scores.md`)).toBe(
    `${scorePage(part, results, score(cases[part], results))}\n`,
  );
});

test.each(['README.md', 'README.zh.md'])('the transcript in %s is a recorded one', (file) => {
  const [prompt, message] = sourceText(file).match(/(?<=^> \*\*(User|Agent):\*\* ).*/gm);
  const { id } = cases.tuning.find((each) => each.prompt === prompt);
  expect(message).toBe(onFile('tuning').replies[id].message);
});
