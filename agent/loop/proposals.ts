import { setTimeout as sleep } from "node:timers/promises";
import { WorkError } from "../../engine/errors.js";
import { Random } from "../../engine/random.js";
import type { StopReason } from "../ledger/runs.js";
import { type OpenTrial, pastTrialOf, type Trial } from "../ledger/trial.js";
import type { History } from "../proposers/history.js";
import type { Answer, Move, Proposer, RunContext, Spend } from "../proposers/proposer.js";
import type { Study } from "../study/study.js";
import { assign, type Assigned } from "./assignment.js";
import { capInDanger, limitReached } from "./budget.js";
import type { LiveRun } from "./live-run.js";
import { chooseMove, chooseProposer, dueRepair } from "./moves.js";

/** How long a stopping run waits for replies that it may already have paid for. */
const GRACE_MS = 3000;
const POLL_MS = 100;
/** A proposer that has given up this often in a row has nothing left. */
const MAX_ABANDONED = 3;

/**
 * The run's candidates in batches, each safe in the ledger before it is handed out. It keeps `in_flight`
 * requests under way, and asks again only when a batch has been measured.
 */
export class Proposals implements AsyncIterable<readonly OpenTrial[]> {
  /** Why there are no more. */
  limit: StopReason = "trials";

  readonly #study: Study;
  readonly #run: LiveRun;
  /** Those that have something left. */
  #proposers: readonly Proposer<Answer>[];
  readonly #requests = new Map<Assigned, Promise<void>>();
  readonly #abandoned = new Map<Proposer<Answer>, number>();
  readonly #cancel = new AbortController();
  #fatal?: { readonly error: unknown };
  #lastFailure?: string;
  #outagesInARow = 0;
  #rejectionsInARow = 0;

  constructor(study: Study, run: LiveRun, proposers: readonly Proposer<Answer>[]) {
    this.#study = study;
    this.#run = run;
    this.#proposers = proposers;
  }

  /** What tripped the breaker, if it tripped. */
  get failure(): string | undefined {
    return this.limit === "breaker" ? this.#lastFailure : undefined;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<readonly OpenTrial[]> {
    const { ledger, baselines, signal } = this.#study;
    try {
      for (;;) {
        await baselines.refresh();
        signal?.throwIfAborted();
        if (this.#fatal) throw this.#fatal.error;
        this.#topUp();
        const batch = ledger.trials.open(this.#run.id);
        if (batch.length > 0) {
          yield batch;
          for (const { id } of batch) this.#noteOutcome(ledger.trials.get(id));
        } else if (this.#requests.size === 0) return;
        else if (this.#run.secondsLeft > 0) await this.#nextReply();
        else return void (this.limit = "time");
      }
    } finally {
      await this.#drain();
    }
  }

  /** Returns sooner if the run is stopped, or its time is up. */
  #nextReply(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => resolve(clearInterval(timer));
      const isOver = (): boolean => this.#study.signal?.aborted || this.#run.secondsLeft <= 0;
      const timer = setInterval(() => isOver() && wake(), POLL_MS);
      void Promise.race(this.#requests.values()).then(wake);
    });
  }

  #noteOutcome(trial?: Trial): void {
    if (trial?.outcome !== "rejected") return void (this.#rejectionsInARow = 0);
    this.#lastFailure = `${++this.#rejectionsInARow} trials in a row were rejected. The last: ${trial.reason}`;
  }

  #topUp(): void {
    const { experiment, ledger } = this.#study;
    const { research } = experiment;
    const most = this.#proposers.some((proposer) => proposer.steersItself) ? 1 : research.in_flight;
    for (;;) {
      const underWay = ledger.trials.open(this.#run.id).length + this.#requests.size;
      if (underWay >= most) return;
      const { id, record, secondsLeft } = this.#run;
      const use = {
        ...record,
        trialsLeft: this.#run.trials - record.trials - underWay,
        secondsLeft,
        sinceLastPass: ledger.trials.countSinceLastPass(id),
        rejectionsInARow: this.#rejectionsInARow,
        outagesInARow: this.#outagesInARow,
      };
      const limit = limitReached(research, use) ?? this.#ask(use.trialsLeft);
      if (limit) return void (this.limit = limit);
    }
  }

  /** Sends one request, or else says what forbids it. */
  #ask(trialsLeft: number): StopReason | undefined {
    if (this.#proposers.length === 0) return "exhausted";
    const { experiment, ledger, key } = this.#study;
    const { research } = experiment;
    const { id, secondsLeft } = this.#run;
    const random = new Random(research.seed, "trial", ledger.trials.countInStudy(key) + this.#requests.size);
    const seed = random.below(2 ** 32);
    const trials = this.#study.trials();
    const history = this.#study.history(trials);
    const capOn = (ceiling: Spend): StopReason | undefined =>
      capInDanger(research, this.#run.record, ceiling);

    let cap: StopReason | undefined;
    // If the chosen model could break a cap, a cheaper one may still fit.
    for (const proposer of new Set([chooseProposer(this.#proposers, trials, random), ...this.#proposers])) {
      const move: Move = proposer.steersItself
        ? { kind: "new" }
        : (this.#repair(trials) ?? chooseMove(trials, random));
      const ceiling = proposer.ceiling?.({ move, seed }, history) ?? { tokens: 0, dollars: 0 };
      cap = capOn(ceiling);
      if (cap) continue;
      const reservation = proposer.keepsAccounts ? undefined : ledger.runs.reserve(id, ceiling);
      const context = {
        id,
        trialsLeft,
        secondsLeft,
        affords: (cost: Spend) => !capOn(cost),
        warn: (text: string) => ledger.runs.warn(id, text),
      };
      const assigned = assign(move, seed);
      const request = this.#request(proposer, assigned, history, context, reservation)
        .catch((error: unknown) => void (this.#fatal ??= { error }))
        .then(() => void this.#requests.delete(assigned));
      this.#requests.set(assigned, request);
      break;
    }
    return cap;
  }

  #repair(trials: readonly Trial[]): Move | undefined {
    const { experiment, ledger } = this.#study;
    const underWay = [
      ...ledger.trials.open(this.#run.id),
      ...[...this.#requests.keys()].map((each) => each.lineage()),
    ];
    const parents = underWay.flatMap(({ move, parents }) => (move === "repair" ? parents : []));
    const broken = dueRepair(trials, this.#run.id, experiment.research.repairs, parents);
    return broken && { kind: "repair", parents: [pastTrialOf(broken)] };
  }

  async #request(
    proposer: Proposer<Answer>,
    assigned: Assigned,
    history: History,
    context: RunContext,
    reservation?: number,
  ): Promise<void> {
    const { ledger } = this.#study;
    const release = (): void => (reservation === undefined ? undefined : ledger.runs.release(reservation));
    let answer: Answer;
    try {
      answer = await proposer.propose(assigned.assignment, history, this.#cancel.signal, context);
    } catch (error) {
      // A request that was cut off may still be billed, so its ceiling stays on the books.
      if (this.#cancel.signal.aborted) return;
      release();
      if (!(error instanceof WorkError)) throw error;
      this.#outagesInARow++;
      this.#lastFailure = error.message;
      return;
    }
    const candidates = [answer].flat();
    const origin = { runId: context.id, proposer: proposer.name, model: proposer.model };
    ledger.transaction(() => {
      release();
      for (const candidate of candidates)
        ledger.trials.add({ ...origin, ...(candidate.lineage ?? assigned.lineage()), candidate });
    });
    this.#outagesInARow = 0;
    const inARow = candidates.some(({ abandoned }) => abandoned)
      ? (this.#abandoned.get(proposer) ?? 0) + 1
      : 0;
    this.#abandoned.set(proposer, inARow);
    if (inARow >= MAX_ABANDONED || (candidates.length === 0 && !proposer.keepsAccounts))
      this.#proposers = this.#proposers.filter((each) => each !== proposer);
  }

  async #drain(): Promise<void> {
    const answered = Promise.all(this.#requests.values());
    const graceOver = sleep(GRACE_MS, undefined, { signal: this.#cancel.signal });
    await Promise.race([answered, graceOver]);
    this.#cancel.abort();
  }
}
