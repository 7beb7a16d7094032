import type { DataFile } from "../storage/local/data-file.js";

/** The files that a job's input names. */
export interface JobFiles {
  /** Each object, at any depth, that has a `location`. */
  readonly inputs: readonly (Pick<DataFile, "location"> & Partial<DataFile>)[];
  /** The strings in the input's own `output`, or in each of several. */
  readonly outputs: readonly string[];
}

export function filesOf(input: unknown): JobFiles {
  const { output } = Object(input) as { output?: object };
  const objects = new Set<object>([Object(input) as object]);
  // A set's iteration reaches what is added on the way.
  for (const object of objects) {
    for (const value of Object.values(object) as unknown[]) {
      if (typeof value === "object" && value && value !== output && !ArrayBuffer.isView(value))
        objects.add(value);
    }
  }
  return {
    inputs: [...objects].filter(
      (object): object is DataFile => "location" in object && typeof object.location === "string",
    ),
    outputs: [output ?? {}]
      .flat()
      .flatMap((each): unknown[] => Object.values(each))
      .filter((value) => typeof value === "string"),
  };
}
