import { defineConfig } from 'vitest/config'

/** These start processes, threads or Chromium, or solve large inputs. They have their own command. */
const SLOW = [
  'test/accuracy/*.test.js',
  'test/algorithms/adaptive/{real-data,regimes}.test.js',
  'test/node/{cli,threads}/*.test.js',
  'test/node/kafka/broker*.test.js',
  'test/package/{,map/}*.test.js',
]

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.js'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'main', include: ['test/**/*.test.js'], exclude: SLOW } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
    // Only code that runs in the tests' own process is counted, so the command and the worker threads
    // show less coverage than they have.
    coverage: { include: ['lib/**/*.ts'], reporter: ['text', 'html'] },
  },
})
