import { expect, test } from 'vitest';
import { providerSettings } from '../../scripts/mcp/caller-limits.ts';

const firm = { name: 'firm', base_url: 'http://127.0.0.1:1' };
const overlays = [{ source: 'a profile', settings: { model_provider: 'firm', model_providers: { firm } } }];
const loaded = { config: {} };

test("a role's work goes to the provider of the caller's thread, wherever that is defined", () => {
  expect(providerSettings({ modelProvider: 'firm' }, undefined, overlays, loaded)).toEqual(overlays[0].settings);
});

test('a profile that the caller only may have loaded never chooses the provider', () => {
  expect(providerSettings({}, undefined, overlays, loaded)).toEqual({});
});

test("for a caller with no record, its command line's provider counts", () => {
  const flags = { overrides: { model_provider: 'ollama' } };
  expect(providerSettings({}, flags, [], loaded)).toEqual({ model_provider: 'ollama' });
});
