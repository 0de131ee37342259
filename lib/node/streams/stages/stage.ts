/** The base of the four stages of the shifting framework. */

import { callBack, Stoppable, type Callback } from '../stoppable.js'

/** A Transform whose steps may throw. A step returns a promise only if it has to wait. */
export abstract class Stage<Input> extends Stoppable {
  protected abstract step(input: Input): void | Promise<void>

  protected conclude(): void | Promise<void> {}

  override _transform(input: Input, _encoding: string, done: Callback): void {
    attempt(() => this.step(input), done)
  }

  override _flush(done: Callback): void {
    attempt(() => this.conclude(), done)
  }
}

function attempt(work: () => void | Promise<void>, done: Callback): void {
  let rest
  try {
    rest = work()
  } catch (error) {
    return done(error as Error)
  }
  if (rest) callBack(rest, done)
  else done()
}
