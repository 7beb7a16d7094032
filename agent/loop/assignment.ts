import type { PastTrial } from "../proposers/history.js";
import type { Assignment, Move } from "../proposers/proposer.js";

export interface Assigned {
  readonly assignment: Assignment;
  lineage(): Pick<PastTrial, "move" | "parents">;
}

/** A proposer is free to ignore its move. If it never looks at the parents, its candidate is not their child. */
export function assign(move: Move, seed: number): Assigned {
  // A repair counts regardless, since it is what limits the tries after a rejection.
  let isFollowed = move.kind === "repair";
  const watched = { ...move };
  if (move.kind !== "new") {
    const get = (): readonly PastTrial[] => ((isFollowed = true), move.parents);
    Object.defineProperty(watched, "parents", { get, enumerable: true });
  }
  return {
    assignment: { move: watched, seed },
    lineage: () =>
      isFollowed && move.kind !== "new"
        ? { move: move.kind, parents: move.parents.map(({ id }) => id) }
        : { move: "new", parents: [] },
  };
}
