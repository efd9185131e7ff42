// The same as `rolecast install-role`, to run by hand with tsx.

process.argv.splice(2, 0, 'install-role');
await import('./rolecast.mjs');
