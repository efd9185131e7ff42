// Asks on a terminal for what `create` was not told.
import prompts, { type PromptObject } from 'prompts';
import { findModel, KNOWN_EFFORTS, visibleModels } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { SCOPES, type Scope } from '../../codex/paths.ts';
import { refuse } from '../../findings/findings.ts';
import { nameProblem } from '../../roles/edit/name.ts';
import { INHERIT } from '../../roles/edit/role-text.ts';
import { modelName } from './role-flags.ts';

const OTHER = 'another…';

async function ask(question: Omit<PromptObject, 'name'>): Promise<string> {
  const { answer } = await prompts({ ...question, name: 'answer', stdout: process.stderr });
  return typeof answer === 'string' ? answer.trim() : refuse('cancelled', 'Cancelled. Nothing was written.');
}

export function askText(message: string): Promise<string> {
  return ask({ type: 'text', message, validate: (text: string) => text.trim() !== '' || 'This is needed.' });
}

function askChoice(message: string, values: readonly string[]): Promise<string> {
  return ask({ type: 'select', message, choices: values.map((value) => ({ title: value, value })) });
}

export function askName(): Promise<string> {
  const validate = (name: string): string | true =>
    nameProblem(name.trim()) ? `The name ${nameProblem(name.trim())}.` : true;
  return ask({ type: 'text', message: 'Role name', validate });
}

export async function askScope(): Promise<Scope> {
  return (await askChoice('Scope', SCOPES)) as Scope;
}

export async function askModel(codex: Codex): Promise<string> {
  const chosen = await askChoice('Model', [INHERIT, ...visibleModels(codex.models).map(({ slug }) => slug), OTHER]);
  return chosen === OTHER ? modelName(await askText('Model name'), codex) : chosen;
}

export function askEffort(codex: Codex, model = INHERIT): Promise<string> {
  const known = model === INHERIT ? visibleModels(codex.models)[0] : findModel(codex.models, model);
  return askChoice('Reasoning effort', [INHERIT, ...(known?.efforts ?? KNOWN_EFFORTS)]);
}
