// Chevrotain from the one-file build that its package ships. The package's entry is 55 modules, which take three
// times as long to load, and every run loads them.
// @ts-types="chevrotain"
export * from "../../node_modules/chevrotain/lib/chevrotain.mjs";
