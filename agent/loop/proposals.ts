import { setTimeout as sleep } from "node:timers/promises";
import { WorkError } from "../../engine/errors.js";
import { Random } from "../../engine/random.js";
import type { History } from "../proposers/history.js";
import type { Run, StopReason } from "../ledger/runs.js";
import { type NewTrial, type OpenTrial, pastTrialOf, type Trial } from "../ledger/trial.js";
import type { Assignment, Candidate, Move, Proposer } from "../proposers/proposer.js";
import type { Study } from "../study/study.js";
import { capInDanger, limitReached } from "./budget.js";
import { chooseMove, chooseProposer, dueRepair } from "./moves.js";

/** How long a stopping run waits for replies that it may already have paid for. */
const GRACE_MS = 3000;

type Lineage = Pick<Trial, "move" | "parents">;

/**
 * The run's candidates, each safe in the ledger before it is handed out. It keeps `in_flight` trials
 * under way, and asks only when one has finished: what a proposer is shown never depends on timing.
 */
export class Proposals implements AsyncIterable<OpenTrial> {
  /** Why there are no more. */
  limit: StopReason = "trials";

  readonly #study: Study;
  readonly #runId: number;
  readonly #proposers: readonly Proposer[];
  readonly #requests = new Map<Lineage, Promise<void>>();
  readonly #cancel = new AbortController();
  #fatal?: { readonly error: unknown };
  #lastFailure?: string;
  #outagesInARow = 0;
  #rejectionsInARow = 0;
  #wake = (): void => undefined;

  constructor(study: Study, runId: number, proposers: readonly Proposer[]) {
    this.#study = study;
    this.#runId = runId;
    this.#proposers = proposers;
  }

  /** What tripped the breaker, if it tripped. */
  get failure(): string | undefined {
    return this.limit === "breaker" ? this.#lastFailure : undefined;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<OpenTrial> {
    const { ledger, baselines, signal } = this.#study;
    const wake = (): void => this.#wake();
    signal?.addEventListener("abort", wake);
    try {
      for (;;) {
        await baselines.refresh();
        signal?.throwIfAborted();
        if (this.#fatal) throw this.#fatal.error;
        this.#topUp();
        // A proposer may have just ended the run, with nobody yet waiting to be woken.
        signal?.throwIfAborted();
        const [next] = ledger.trials.open(this.#runId);
        if (next) {
          yield next;
          this.#noteOutcome(ledger.trials.get(next.id));
        } else if (this.#requests.size > 0) await new Promise<void>((resolve) => (this.#wake = resolve));
        else return;
      }
    } finally {
      signal?.removeEventListener("abort", wake);
      await this.#drain();
    }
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
      const underWay = ledger.trials.open(this.#runId).length + this.#requests.size;
      if (underWay >= most) return;
      const run = ledger.runs.get(this.#runId) as Run;
      const standing = {
        ...run,
        trials: run.trials + underWay,
        sinceLastPass: ledger.trials.countSinceLastPass(run.id),
        rejectionsInARow: this.#rejectionsInARow,
        outagesInARow: this.#outagesInARow,
      };
      const limit = limitReached(research, standing) ?? this.#ask(run);
      if (limit) return void (this.limit = limit);
    }
  }

  /** Sends one request, or else names the cap that forbids it. */
  #ask(run: Run): StopReason | undefined {
    const { experiment, ledger, key } = this.#study;
    const { research } = experiment;
    const random = new Random(research.seed, "trial", ledger.trials.countInStudy(key) + this.#requests.size);
    const seed = random.below(2 ** 32);
    const trials = this.#study.trials();
    const history = this.#study.history(trials);

    let cap: StopReason | undefined;
    // If the chosen model could break a cap, a cheaper one may still fit.
    for (const proposer of new Set([chooseProposer(this.#proposers, trials, random), ...this.#proposers])) {
      const move: Move = proposer.steersItself
        ? { kind: "new" }
        : (this.#repair(trials) ?? chooseMove(trials, random));
      const ceiling = proposer.ceiling?.({ move, seed }, history) ?? { tokens: 0, dollars: 0 };
      cap = capInDanger(research, run, ceiling);
      if (cap) continue;
      this.#send(proposer, { move, seed }, history, ledger.runs.reserve(run.id, ceiling));
      break;
    }
    return cap;
  }

  #repair(trials: readonly Trial[]): Move | undefined {
    const { experiment, ledger } = this.#study;
    const underWay = [...ledger.trials.open(this.#runId), ...this.#requests.keys()];
    const parents = underWay.flatMap(({ move, parents }) => (move === "repair" ? parents : []));
    const broken = dueRepair(trials, this.#runId, experiment.research.repairs, parents);
    return broken && { kind: "repair", parents: [pastTrialOf(broken)] };
  }

  #send(proposer: Proposer, assignment: Assignment, history: History, reservation: number): void {
    const { move } = assignment;
    const lineage = { move: move.kind, parents: move.kind === "new" ? [] : move.parents.map(({ id }) => id) };
    const ask = async (): Promise<Candidate> => proposer.propose(assignment, history, this.#cancel.signal);
    const receive = async (): Promise<void> => {
      try {
        const candidate = await ask().catch((error: unknown) => this.#fail(error, reservation));
        if (candidate)
          this.#keep({ ...(candidate.lineage ?? lineage), model: proposer.model, candidate }, reservation);
      } catch (error) {
        this.#fatal ??= { error };
      }
      this.#requests.delete(lineage);
      this.#wake();
    };
    this.#requests.set(lineage, receive());
  }

  #keep(trial: Omit<NewTrial, "runId">, reservation: number): void {
    const { ledger } = this.#study;
    ledger.transaction(() => {
      ledger.runs.release(reservation);
      ledger.trials.add({ ...trial, runId: this.#runId });
    });
    this.#outagesInARow = 0;
  }

  #fail(error: unknown, reservation: number): undefined {
    // A request that was cut off may still be billed, so its ceiling stays on the books.
    if (this.#cancel.signal.aborted) return;
    this.#study.ledger.runs.release(reservation);
    if (!(error instanceof WorkError)) throw error;
    this.#outagesInARow++;
    this.#lastFailure = error.message;
  }

  async #drain(): Promise<void> {
    const answered = Promise.all(this.#requests.values());
    const graceOver = sleep(GRACE_MS, undefined, { signal: this.#cancel.signal });
    await Promise.race([answered, graceOver]);
    this.#cancel.abort();
  }
}
