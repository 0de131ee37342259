#!/usr/bin/env node
import { explainError } from './errors.js'
import { note, watchOutput } from './output.js'
import { createProgram } from './program.js'

function fail(error: unknown): void {
  const { status, message } = explainError(error)
  if (message) note(`udc: ${message}`)
  process.exitCode ||= status
}

watchOutput(fail)
await createProgram().parseAsync().catch(fail)
