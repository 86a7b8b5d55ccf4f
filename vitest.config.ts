import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Loading the modules anew for each file would take a tenth of the time.
    isolate: false,
    testTimeout: 60_000,
    // No test is timed, and many wait for their processes, so one worker more than cores keeps all busy.
    maxWorkers: availableParallelism() + 1,
  },
})
