/** These specs call the core's pure parts. test/conformance runs the whole core on every engine. */
export default {
  entries: ['assembly/__tests__/*.spec.ts'],
  disclude: [/node_modules/],
  instantiate: (memory, createImports, instantiate, binary) =>
    instantiate(binary, createImports({ env: { memory } })),
};
