// The evals' YAML files, checked against a schema so that a slip in a label is never graded.
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { readText } from '../scripts/files/text.ts';

export const text = { type: 'string', minLength: 1 };
export const list = (items: object): object => ({ type: 'array', items });
export const record = (required: object, optional: object = {}): object => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
  additionalProperties: false,
});

/** Reads one of the evals' YAML files, all of which have format 1. */
export function readChecked<T>(file: string, fields: Record<string, object>, optional: object = {}): T {
  const data: unknown = parse(readText(file));
  const ajv = new Ajv({ allErrors: true });
  if (ajv.validate<T>(record({ format: { const: 1 }, ...fields }, optional), data)) return data;
  throw new Error(`${file} is not in format 1: ${ajv.errorsText(ajv.errors, { dataVar: '' })}.`);
}
