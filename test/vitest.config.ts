import { defineConfig } from "vitest/config";

export default defineConfig({
  // As `imports` in deno.json, for the examples that import the library by its package name.
  resolve: { alias: { pelorus: import.meta.dirname!.replace(/[\\/]test$/, "") } },
  test: {
    include: ["test/**/*.test.ts"],
    // Files share their worker's modules, so the library and jsdom load once a core, not once a file.
    isolate: false,
    maxWorkers: navigator.hardwareConcurrency,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
