import { mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { hasErrorCode } from "../../errors.js";

/**
 * Makes a folder and its parents. Node's own `recursive` never returns where a parent exists and
 * still answers ENOENT, as /proc and a deleted working folder do.
 */
export function makeDirectory(path: string, mode?: number): void {
  try {
    makeOne(path, mode);
  } catch (error) {
    if (!hasErrorCode(error, "ENOENT") || dirname(path) === path) throw error;
    makeDirectory(dirname(path), mode);
    makeOne(path, mode);
  }
}

function makeOne(path: string, mode?: number): void {
  const exists = (): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  try {
    if (!exists()) mkdirSync(path, { mode });
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!hasErrorCode(error, "EEXIST") || !exists()) throw error;
  }
}
