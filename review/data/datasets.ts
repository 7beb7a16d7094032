import { join } from "node:path";
import { glob } from "tinyglobby";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { Setup } from "../../agent/ledger/runs.js";
import type { Splits } from "../../analysis/splits/splits.js";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { nameOf } from "../../engine/storage/list-files.js";
import type { Workspace } from "../../engine/workspace.js";

/** Data to draw a feature on. A request picks one by its `id`, and so never names a path. */
export interface Dataset {
  readonly id: string;
  readonly label: string;
  readonly experiment: Experiment;
  /** What a run recorded. Absent for an experiment that research has not used. */
  readonly run?: { readonly splits: Splits; readonly files: Setup["data"] };
}

export const datasetOfRun = (runId: number): string => `run-${runId}`;

/** The runs, latest first, and then the experiments that have none. */
export async function listDatasets(workspace: Workspace): Promise<Dataset[]> {
  const runs = Ledger.read(workspace, (ledger) =>
    ledger.runs.list().flatMap(({ id, experimentId, splits }): Dataset[] => {
      const setup = ledger.runs.setups(id).at(-1);
      if (!setup) return [];
      const label = `${experimentId}, run ${id}`;
      return [
        { id: datasetOfRun(id), label, experiment: setup.experiment, run: { splits, files: setup.data } },
      ];
    }),
  );
  const unused = (await savedExperiments(workspace))
    .filter(({ id }) => !runs.some(({ experiment }) => experiment.id === id))
    .map((experiment) => ({ id: `experiment-${experiment.id}`, label: experiment.id, experiment }));
  return [...runs.reverse(), ...unused];
}

/** A run's files are sought where it found them, and then where its experiment now points, in case they moved. */
export async function datasetFiles(
  workspace: Workspace,
  { experiment, run, label }: Dataset,
): Promise<DataFile[]> {
  if (!run) return listDataFiles(experiment);
  const recordedAmong = async (place: Experiment): Promise<DataFile[] | undefined> => {
    const listed = (await listDataFiles(place).catch(unlessBadInput)) ?? [];
    const found = run.files.flatMap(({ location, bytes }) => {
      const alike = listed.filter(
        (file) => file.bytes === bytes && nameOf(file.location) === nameOf(location),
      );
      return alike.length === 1 ? alike : alike.filter((file) => file.location === location);
    });
    return found.length === run.files.length ? found : undefined;
  };
  let files = await recordedAmong(experiment);
  for (const saved of files ? [] : await savedExperiments(workspace)) {
    if (saved.id === experiment.id) files ??= await recordedAmong(saved);
  }
  if (files) return files;
  throw new InputError(
    `The data of ${label} has moved or changed (it began with ${nameOf(run.files[0].location)}). ` +
      `Put it back, or point \`data_paths\` at it in an experiment with that id under experiments/.`,
  );
}

/** One that does not load is left out: the command that uses it says why. */
async function savedExperiments({ experiments }: Workspace): Promise<Experiment[]> {
  const names = await glob("*.{yaml,yml}", { cwd: experiments, followSymbolicLinks: false });
  const loaded = names.sort().map((name) => loadExperiment(join(experiments, name)).catch(unlessBadInput));
  return (await Promise.all(loaded)).filter((experiment) => experiment !== undefined);
}

function unlessBadInput(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}
