import { defineConfig } from 'vitest/config'

/** These run the package in bundles and in Chromium. They are slow, so they have their own command. */
const BUNDLES = [
  'test/package/browser.test.js',
  'test/package/deployment.test.js',
  'test/package/map/*.test.js',
]

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.js'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'main', include: ['test/**/*.test.js'], exclude: BUNDLES } },
      { extends: true, test: { name: 'bundles', include: BUNDLES } },
    ],
    // Only code that runs in the tests' own process is counted, so the command and the worker threads
    // show less coverage than they have.
    coverage: { include: ['lib/**/*.ts'], reporter: ['text', 'html'] },
  },
})
