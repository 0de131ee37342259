/**
 * A pool of threads that solves independent jobs.
 *
 * The calling thread solves jobs too, and workers start only once jobs have had to wait, so a small
 * problem starts none. If a worker is lost, its jobs go back into the queue. The solver is
 * deterministic, so it does not matter which thread solves a job.
 */

import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import type { MessagePort } from 'node:worker_threads'
import type { Executor, Job, Solution, Work } from '../../solver/job.js'
import { solveJob } from '../../solver/solve.js'
import type { SolveWorkerReply } from './udc-solve-worker.js'
import { startWorker, unpackError, type StartedWorker } from './workers.js'

/** How long jobs wait before workers are started. A shorter solve gains nothing from workers. */
const START_DELAY_MS = 40
/**
 * A job of fewer items may be sent to a worker that is still busy with one other job, so that the
 * worker is not idle between the two. A larger job waits for whichever thread is free first.
 */
const SMALL_JOB_ITEMS = 4096
/** How many jobs callers should keep submitted: a worker can hold two, and one more is waiting. */
const JOBS_PER_THREAD = 3

interface PendingJob {
  work: Work<unknown>
  resolve(result: unknown): void
  reject(error: unknown): void
}

interface PoolWorker extends StartedWorker {
  port: MessagePort
  /** Whether it has loaded its script. */
  ready: boolean
  /** The jobs that it has been sent, in the order in which it will answer them. */
  jobs: PendingJob[]
}

export class SolverPool implements Executor {
  readonly concurrency: number
  private readonly queue: PendingJob[] = []
  private readonly workers: PoolWorker[] = []
  /** It aborts when the pool is closed. */
  private readonly controller = new AbortController()
  private readonly watchedSignals = new Set<AbortSignal>()
  private thisThreadIsBusy = false
  /** False once a worker is lost or cannot start, because another would most likely fail too. */
  private mayStartWorkers = true
  private startTimer?: NodeJS.Timeout

  /** `threads` includes the calling thread. */
  constructor(readonly threads: number) {
    this.concurrency = JOBS_PER_THREAD * threads
  }

  solve(job: Job, signal?: AbortSignal): Promise<Solution> {
    const small = job.slack.length < SMALL_JOB_ITEMS
    return this.run({ small, here: (own) => solveJob(job, own), request: () => job }, signal)
  }

  /** A pool serves a single estimate, so the whole pool closes if any job's signal aborts. */
  async run<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted()
    this.controller.signal.throwIfAborted()
    if (signal && !this.watchedSignals.has(signal)) {
      this.watchedSignals.add(signal)
      signal.addEventListener('abort', () => this.close(signal.reason), {
        signal: this.controller.signal,
      })
    }
    return new Promise((resolve, reject) => {
      this.queue.push({ work, resolve, reject })
      this.dispatch()
    })
  }

  /** Stops the workers, and rejects the jobs that are not done. */
  close(reason?: unknown): void {
    this.controller.abort(reason)
    clearTimeout(this.startTimer)
    for (const { thread, stop, port, jobs } of this.workers.splice(0)) {
      this.queue.push(...jobs)
      port.close()
      // The process need not wait for a thread that is still loading.
      thread.unref()
      void stop()
    }
    for (const { reject } of this.queue.splice(0)) reject(this.controller.signal.reason)
  }

  /** Hands out jobs: first to this thread, then to idle workers, then to workers with one job. */
  private dispatch(): void {
    const { queue } = this
    if (!this.thisThreadIsBusy && queue.length > 0) void this.solveOnThisThread(queue.shift()!)
    for (const load of [0, 1]) {
      for (const { port, ready, jobs } of this.workers) {
        if (queue.length === 0) return
        if (!ready || jobs.length !== load) continue
        const { work } = queue[0]
        if (load > 0 && !work.small) return
        port.postMessage(work.request())
        jobs.push(queue.shift()!)
      }
    }
    if (queue.length > 0 && this.mayStartWorkers) {
      this.startTimer ??= setTimeout(() => this.startWorkers(), START_DELAY_MS)
    }
  }

  private async solveOnThisThread({ work, resolve, reject }: PendingJob): Promise<void> {
    this.thisThreadIsBusy = true
    await work.here(this.controller.signal).then(resolve, reject)
    this.thisThreadIsBusy = false
    // Short jobs can follow one another with no turn of the event loop between them, and so with no
    // 'message' events. The replies are collected here so that the workers do not sit idle.
    for (const worker of this.workers) {
      let received
      while ((received = receiveMessageOnPort(worker.port))) this.receive(worker, received.message)
    }
    this.dispatch()
  }

  private startWorkers(): void {
    this.startTimer = undefined
    const count = Math.min(this.queue.length, this.threads - 1 - this.workers.length)
    for (let i = 0; i < count && this.mayStartWorkers; i++) {
      const { port1: port, port2: workerPort } = new MessageChannel()
      const started = startWorker('udc-solve-worker.js', workerPort, [workerPort])
      if (!started) {
        this.mayStartWorkers = false
        return port.close()
      }
      const worker: PoolWorker = { ...started, port, ready: false, jobs: [] }
      this.workers.push(worker)
      worker.thread.on('exit', () => this.removeLostWorker(worker))
      port.on('message', (reply: SolveWorkerReply) => {
        this.receive(worker, reply)
        this.dispatch()
      })
    }
  }

  private removeLostWorker(worker: PoolWorker): void {
    if (this.controller.signal.aborted) return
    this.mayStartWorkers = false
    this.workers.splice(this.workers.indexOf(worker), 1)
    // A reply that is still on its way is ignored, because its job is about to be solved again.
    worker.port.removeAllListeners('message').close()
    this.queue.unshift(...worker.jobs)
    this.dispatch()
  }

  private receive(worker: PoolWorker, reply: SolveWorkerReply): void {
    if (reply === 'ready') worker.ready = true
    else if ('result' in reply) worker.jobs.shift()!.resolve(reply.result)
    else worker.jobs.shift()!.reject(unpackError(reply.error))
  }
}
