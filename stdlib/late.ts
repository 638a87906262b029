/** A CommonJS package that is loaded on first use, for callers that cannot await `import()`. */
export function latePackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => loaded ??= process.getBuiltinModule("node:module").createRequire(import.meta.url)(name) as Exports;
}
