import type { Root } from "./monitor.js";

/** How many entries each part of a feature's state holds, by a path such as `window.items`. */
export type StateSizes = Record<string, { entries: number; readonly line: number }>;

/**
 * Counts what can be reached from the roots. Unlike the size of the heap, that is exact, does not wait
 * for the garbage collector, and names the variable. This function's text is run in the isolate.
 */
export function weighState(roots: readonly Root[], fieldsMethod: string): StateSizes {
  const [MAX_FIELDS, MAX_STEPS_IN_PATH, LONGEST_DENSE_ARRAY] = [32, 4, 4e6];
  const seen = new Set<unknown>();
  const stateSizes = new Map<string, StateSizes[string]>();

  function fieldsOf(object: object): object {
    let fields = object;
    let prototype = Object.getPrototypeOf(object) as object | null;
    for (
      ;
      prototype && prototype !== Object.prototype;
      prototype = Object.getPrototypeOf(prototype) as object
    ) {
      if (!Object.hasOwn(prototype, fieldsMethod)) continue;
      const show = (prototype as Record<string, () => object>)[fieldsMethod];
      fields = { ...fields, ...show.call(object) };
    }
    return fields;
  }

  function entriesIn(start: unknown): number {
    let entries = 0;
    const pending: object[] = [];
    const visit = (item: unknown): void => {
      entries += typeof item === "string" ? 1 + (item.length >> 3) : 1;
      if (typeof item !== "object" || item === null || seen.has(item)) return;
      seen.add(item);
      pending.push(item);
    };
    visit(start);
    for (let item = pending.pop(); item; item = pending.pop()) {
      if (ArrayBuffer.isView(item) || item instanceof ArrayBuffer) entries += item.byteLength >> 3;
      else if (item instanceof Map || item instanceof Set) item.forEach(visit);
      else if (Array.isArray(item) && item.length < LONGEST_DENSE_ARRAY) item.forEach(visit);
      else Object.values(fieldsOf(item)).forEach(visit);
    }
    return entries;
  }

  function weigh(item: unknown, path: readonly string[], line: number): void {
    const isRecord = Object.prototype.toString.call(item) === "[object Object]" && !seen.has(item);
    const fields =
      isRecord && path.length < MAX_STEPS_IN_PATH ? Object.entries(fieldsOf(item as object)) : [];
    if (fields.length > 0 && fields.length <= MAX_FIELDS) {
      seen.add(item);
      for (const [name, field] of fields) weigh(field, [...path, name], line);
      return;
    }
    const part = stateSizes.get(path.join(".")) ?? { entries: 0, line };
    part.entries += entriesIn(item);
    stateSizes.set(path.join("."), part);
  }

  for (const { name, line, get } of roots) {
    try {
      weigh(get(), [name], line);
    } catch (error) {
      // The function returned before it reached this variable's declaration.
      if (!(error instanceof ReferenceError)) throw error;
    }
  }
  return Object.fromEntries(stateSizes);
}
