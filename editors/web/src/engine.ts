// Asks questions of a worker, and replaces the worker if it traps or stalls.

import type { Answers, Failure, FromWorker, Question } from "./protocol";

/** The bundled source of `worker.ts`. A page opened from a folder may not load a worker by its URL. */
declare const WORKER_SOURCE: string;

export const MAX_TEXT_LENGTH = 200_000;
const PATIENCE_MS = 20_000;

const TOO_LONG: Failure = {
  code: "limit-exceeded",
  message:
    "this is longer than the playground's limit of 200,000 characters; the installed `surmise` has higher limits",
};
const STALLED: Failure = {
  code: "limit-exceeded",
  message: "the analysis was stopped at the playground's limit of 20 seconds",
};

/** It has neither part if a later question of the same kind took its place. */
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
  private running: { job: Job; timer: number } | undefined;
  private readonly waiting = new Map<keyof Answers, Job>();

  constructor(private readonly wasm: ArrayBuffer) {}

  ask<K extends keyof Answers>(question: Question<K>): Promise<Reply<Answers[K]>> {
    const { program } = question;
    if (program && program.text.length > MAX_TEXT_LENGTH) {
      return Promise.resolve({ failure: TOO_LONG });
    }
    // Half of a surrogate pair is not text to Rust. What stands in for it is as long.
    const sent = program
      ? { ...question, program: { ...program, text: program.text.toWellFormed() } }
      : question;
    return new Promise((resolve) => {
      this.waiting.get(question.kind)?.settle({});
      this.waiting.set(question.kind, { question: sent, settle: resolve as Job["settle"] });
      this.startNext();
    });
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
    this.running = { job, timer };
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

  private finish(reply: Reply<unknown>): void {
    if (reply.failure && this.worker) {
      this.worker.onmessage = this.worker.onerror = null;
      this.worker.terminate();
      this.worker = undefined;
    }
    clearTimeout(this.running?.timer);
    this.running?.job.settle(reply);
    this.running = undefined;
    this.startNext();
  }
}
