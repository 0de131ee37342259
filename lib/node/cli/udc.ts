#!/usr/bin/env node
import { explainError } from './errors.js'
import { note, watchOutput } from './output.js'
import { createProgram } from './program.js'

function fail(error: unknown): void {
  const { status, message } = explainError(error)
  if (message) note(`udc: ${message}`)
  process.exitCode ||= status
}

/** V8 lets a heap grow to four times what is live, which is most of a long job's memory. */
async function limitHeapGrowth(): Promise<void> {
  const { setFlagsFromString } = await import('node:v8')
  setFlagsFromString('--heap-growing-percent=25')
}

// Later, because a changed flag makes Node compile its own modules afresh.
setTimeout(limitHeapGrowth, 300).unref()
watchOutput(fail)
await createProgram().parseAsync().catch(fail)
