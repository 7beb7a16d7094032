import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Registry } from "../../engine/registry/registry.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import type { Verdict } from "../../sandbox/findings/verdict.js";
import { openOutsideAgent, type OutsideAgent, type Submitted } from "../loop/outside-agent.js";
import { openStudy, type StudyOptions } from "../study/study.js";
import { Explorer } from "../tools/explorer.js";
import { registryContext, studyContext } from "../tools/context.js";
import { toolGuide } from "../tools/markouts.js";
import type { Caller } from "../tools/tool.js";

export interface WorkbenchOptions extends Omit<StudyOptions, "experiment"> {
  readonly experiment?: Experiment;
  readonly warn: (warning: string) => void;
}

/** What an outside agent works at. The data is opened on first need, since a client waits only so long to connect. */
export class Workbench implements Caller {
  readonly #options: WorkbenchOptions;
  #opening: Promise<{ explorer: Explorer; session: OutsideAgent }> | undefined;

  constructor(options: WorkbenchOptions) {
    this.#options = options;
  }

  /** Read anew each time: the agent, a person or a run may have changed it. */
  registry(): Promise<Registry> {
    return openRegistry(this.#options.workspace, this.#options.executor);
  }

  async context(): Promise<string> {
    if (!this.#options.experiment) return registryContext(await this.registry());
    const explorer = await this.explorer();
    return `${await studyContext(explorer)}\n\n${await toolGuide(explorer.study)}`;
  }

  async explorer(): Promise<Explorer> {
    const { explorer } = await this.#open();
    await explorer.study.baselines.refresh();
    return explorer;
  }

  async submit(sources: readonly string[]): Promise<Submitted[]> {
    return (await this.session()).submitAll(sources);
  }

  async assess(source: string): Promise<Verdict> {
    const { executor, signal } = this.#options;
    return new Gatekeeper({ executor, registry: await this.registry() }).assess(source, { signal });
  }

  async session(): Promise<OutsideAgent> {
    return (await this.#open()).session;
  }

  async close(): Promise<void> {
    const opened = await this.#opening?.catch(() => undefined);
    await opened?.session.close().finally(() => opened.explorer.study.close());
  }

  #open(): Promise<{ explorer: Explorer; session: OutsideAgent }> {
    const { experiment, workspace, executor, signal, warn } = this.#options;
    if (!experiment) {
      throw new InputError(
        "This tool needs data. Start the server with an experiment: `touchstone mcp EXPERIMENT`.",
      );
    }
    this.#opening ??= openStudy({ experiment, workspace, executor, signal }).then(
      (study) => {
        study.warnings.forEach((warning) => warn(warning));
        return { explorer: new Explorer(study, warn), session: openOutsideAgent(study) };
      },
      (error: unknown) => {
        // The next call tries again, by when the data may have been put right.
        this.#opening = undefined;
        throw error;
      },
    );
    return this.#opening;
  }
}
