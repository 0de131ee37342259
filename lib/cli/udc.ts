#!/usr/bin/env node
import { explain } from './failure.js'
import { note, watchOutput } from './output.js'
import { createProgram } from './program.js'

function fail(error: unknown): void {
  const { status, message } = explain(error)
  if (message) note(`udc: ${message}`)
  process.exitCode ||= status
}

watchOutput(fail)
await createProgram().parseAsync().catch(fail)
