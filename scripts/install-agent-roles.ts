// The same as `rolecast install-agent-roles`, to run by hand with tsx.

process.argv.splice(2, 0, 'install-agent-roles');
await import('./rolecast.mjs');
