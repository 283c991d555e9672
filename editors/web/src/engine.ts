// Asks questions of a worker, and replaces the worker if it traps or stalls.

import type { Answers, Failure, FromWorker, Question } from "./protocol";

/** The bundled source of `worker.ts`. A page opened from a folder may not load a worker by its URL. */
declare const WORKER_SOURCE: string;

export const MAX_TEXT_LENGTH = 200_000;
const PATIENCE_MS = 20_000;
/** An analysis of an older text is given this long to finish, since a new worker costs time too. */
const STALE_PATIENCE_MS = 700;

const TOO_LONG: Failure = {
  code: "limit-exceeded",
  message:
    "this is longer than the playground's limit of 200,000 characters; the installed `surmise` has higher limits",
};
const STALLED: Failure = {
  code: "limit-exceeded",
  message: "the analysis was stopped at the playground's limit of 20 seconds",
};

/** It has neither part if a later question took its place. */
export interface Reply<A> {
  answer?: A;
  failure?: Failure;
}

interface Job {
  question: Question;
  settle: (reply: Reply<unknown>) => void;
}

export class Engine {
  private readonly workerUrl = URL.createObjectURL(
    new Blob([WORKER_SOURCE], { type: "text/javascript" }),
  );
  private worker: Worker | undefined;
  private running: { job: Job; timer: number; started: number } | undefined;
  private readonly waiting = new Map<keyof Answers, Job>();

  constructor(private readonly wasm: WebAssembly.Module) {}

  ask<K extends keyof Answers>(question: Question<K>): Promise<Reply<Answers[K]>> {
    const { program } = question;
    if (program && program.text.length > MAX_TEXT_LENGTH) {
      return Promise.resolve({ failure: TOO_LONG });
    }
    // Half of a surrogate pair is not text to Rust. What stands in for it is as long.
    const sent = JSON.parse(JSON.stringify(question), (_, value: unknown) =>
      typeof value === "string" ? value.toWellFormed() : value,
    ) as Question;
    return new Promise((resolve) => {
      this.waiting.get(question.kind)?.settle({});
      this.waiting.set(question.kind, { question: sent, settle: resolve as Job["settle"] });
      if (question.kind === "overview" || question.kind === "sketch") {
        this.dropStale(sent);
      }
      this.startNext();
    });
  }

  /** Drops the questions about other texts than that of `latest`, so that it does not wait. */
  private dropStale(latest: Question): void {
    const isStale = ({ question }: Job): boolean =>
      question.program !== undefined && question.program.text !== latest.program?.text;
    for (const [kind, job] of this.waiting) {
      if (isStale(job)) {
        this.waiting.delete(kind);
        job.settle({});
      }
    }
    const { running } = this;
    if (running && isStale(running.job)) {
      clearTimeout(running.timer);
      const left = running.started + STALE_PATIENCE_MS - performance.now();
      running.timer = setTimeout(() => {
        this.stopWorker();
        this.finish({});
      }, left);
    }
  }

  private startNext(): void {
    const [job] = this.waiting.values();
    if (this.running || !job) {
      return;
    }
    this.waiting.delete(job.question.kind);
    const timer = setTimeout(() => {
      this.finish({ failure: STALLED });
    }, PATIENCE_MS);
    this.running = { job, timer, started: performance.now() };
    this.worker ??= this.startWorker();
    this.worker.postMessage(job.question);
  }

  private startWorker(): Worker {
    const worker = new Worker(this.workerUrl);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      this.finish(data);
    };
    worker.onerror = ({ message }) => {
      this.finish({
        failure: { code: "internal-error", message: `the analysis failed: ${message}` },
      });
    };
    worker.postMessage(this.wasm);
    return worker;
  }

  private stopWorker(): void {
    if (this.worker) {
      this.worker.onmessage = this.worker.onerror = null;
      this.worker.terminate();
      this.worker = undefined;
    }
  }

  private finish(reply: Reply<unknown>): void {
    if (reply.failure) {
      this.stopWorker();
    }
    clearTimeout(this.running?.timer);
    this.running?.job.settle(reply);
    this.running = undefined;
    this.startNext();
  }
}
