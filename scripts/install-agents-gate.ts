// The same as `rolecast install-agents-gate`, to run by hand with tsx.

process.argv.splice(2, 0, 'install-agents-gate');
await import('./rolecast.mjs');
