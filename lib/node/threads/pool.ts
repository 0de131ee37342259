import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import type { MessagePort, Worker } from 'node:worker_threads'
import type { Executor, Job, Solution } from '../../solver/job.js'
import { solveJob } from '../../solver/solve.js'
import type { Reply } from './udc-solve-worker.js'
import { startWorker, unpackError } from './workers.js'

/** A solve that is over sooner than this gains nothing from workers. */
const PATIENCE_MS = 40
/** A job of fewer items may wait behind another at a worker, which then never idles between them. */
const SMALL_JOB_ITEMS = 4096

interface Ticket {
  job: Job
  resolve(solution: Solution): void
  reject(error: unknown): void
}

interface Lane {
  worker: Worker
  port: MessagePort
  ready: boolean
  tickets: Ticket[]
}

/**
 * Solves jobs on this thread, and on workers that it starts once jobs have been kept waiting. The
 * jobs of a worker that is lost go to the threads that remain, which find the same solutions.
 */
export class Pool implements Executor {
  readonly concurrency: number
  private readonly queue: Ticket[] = []
  private readonly lanes: Lane[] = []
  private readonly stopper = new AbortController()
  private readonly signals = new Set<AbortSignal>()
  private solvingHere = false
  /** Cleared once a worker is lost or cannot start, since the next would most likely do the same. */
  private mayGrow = true
  private timer?: NodeJS.Timeout

  constructor(private readonly threads: number) {
    this.concurrency = 3 * threads
  }

  /** A pool serves one estimate, so a signal that aborts closes it. */
  async solve(job: Job, signal?: AbortSignal): Promise<Solution> {
    signal?.throwIfAborted()
    this.stopper.signal.throwIfAborted()
    if (signal && !this.signals.has(signal)) {
      this.signals.add(signal)
      signal.addEventListener('abort', () => this.close(signal.reason), {
        signal: this.stopper.signal,
      })
    }
    return new Promise((resolve, reject) => {
      this.queue.push({ job, resolve, reject })
      this.dispatch()
    })
  }

  /** Stops the workers, and rejects the jobs that are not done. */
  close(reason?: unknown): void {
    this.stopper.abort(reason)
    clearTimeout(this.timer)
    for (const { worker, port, tickets } of this.lanes.splice(0)) {
      this.queue.push(...tickets)
      port.close()
      void worker.terminate()
    }
    for (const { reject } of this.queue.splice(0)) reject(this.stopper.signal.reason)
  }

  private dispatch(): void {
    const { queue } = this
    if (!this.solvingHere && queue.length > 0) void this.solveHere(queue.shift()!)
    for (const depth of [0, 1]) {
      for (const { port, ready, tickets } of this.lanes) {
        if (queue.length === 0) return
        if (!ready || tickets.length !== depth) continue
        if (depth > 0 && queue[0].job.slack.length >= SMALL_JOB_ITEMS) return
        port.postMessage(queue[0].job)
        tickets.push(queue.shift()!)
      }
    }
    if (queue.length > 0 && this.mayGrow) this.timer ??= setTimeout(() => this.grow(), PATIENCE_MS)
  }

  private async solveHere({ job, resolve, reject }: Ticket): Promise<void> {
    this.solvingHere = true
    await solveJob(job, this.stopper.signal).then(resolve, reject)
    this.solvingHere = false
    // Short jobs follow one another without a turn of the event loop to deliver the replies.
    for (const lane of this.lanes) {
      for (let got; (got = receiveMessageOnPort(lane.port));) this.receive(lane, got.message)
    }
    this.dispatch()
  }

  private grow(): void {
    this.timer = undefined
    const count = Math.min(this.queue.length, this.threads - 1 - this.lanes.length)
    for (let i = 0; i < count && this.mayGrow; i++) {
      const { port1: port, port2 } = new MessageChannel()
      const worker = startWorker('udc-solve-worker.js', port2, [port2])
      if (!worker) {
        this.mayGrow = false
        return port.close()
      }
      const lane: Lane = { worker, port, ready: false, tickets: [] }
      this.lanes.push(lane)
      worker.on('exit', () => this.drop(lane))
      port.on('message', (reply: Reply) => {
        this.receive(lane, reply)
        this.dispatch()
      })
    }
  }

  private drop(lane: Lane): void {
    if (this.stopper.signal.aborted) return
    this.mayGrow = false
    this.lanes.splice(this.lanes.indexOf(lane), 1)
    // A reply that is still on its way is ignored, because its job is about to be solved again.
    lane.port.removeAllListeners('message').close()
    this.queue.unshift(...lane.tickets)
    this.dispatch()
  }

  private receive(lane: Lane, reply: Reply): void {
    if (reply === 'ready') lane.ready = true
    else if ('solution' in reply) lane.tickets.shift()!.resolve(reply.solution)
    else lane.tickets.shift()!.reject(unpackError(reply.failure))
  }
}
