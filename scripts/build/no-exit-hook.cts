// Stands in for signal-exit in the bundles.
module.exports = (): void => {};
