import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    // Only code that runs in the tests' own process is counted, so the command and the worker threads
    // show less coverage than they have.
    coverage: { include: ['lib/**/*.ts'], reporter: ['text', 'html'] },
  },
})
