// The same as `rolecast validate-role`, to run by hand with tsx.

process.argv.splice(2, 0, 'validate-role');
await import('./rolecast.mjs');
