// The same as `rolecast write-role-config`, to run by hand with tsx.

process.argv.splice(2, 0, 'write-role-config');
await import('./rolecast.mjs');
