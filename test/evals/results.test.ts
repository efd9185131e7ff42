// Holds the published figures and the READMEs' transcript to the replies on file.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readCases } from '../../evals/cases.ts';
import { readResults } from '../../evals/results.ts';
import { score, scorePage } from '../../evals/scores.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { sourceText } from '../support/repository.ts';

const cases = readCases();
const onFile = (part) => readResults(packagePath('evals/results'), part);

test('the untuned scores are what the grader gives their replies', () => {
  const results = onFile('untuned');
  expect(sourceText('evals/results/untuned-scores.md')).toBe(
    `${scorePage('untuned', results, score(cases.untuned, results))}\n`,
  );
});

test.each(['README.md', 'README.zh.md'])('the transcript in %s is a recorded one', (file) => {
  const quoted = sourceText(file).match(/(?<=^> \*\*(User|Agent):\*\* ).*/gm);
  const recorded = parse(sourceText('evals/results/review-conversation.yaml')).flatMap(Object.values);
  expect(quoted).toHaveLength(4);
  expect(quoted.map((text, index) => recorded[index].startsWith(text.replace(/ …$/, '')))).not.toContain(false);
});
