import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The cache of this machine, which belongs to no workspace. It is safe to delete when nothing runs. */
export function machineCache(): string {
  const { TOUCHSTONE_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  return resolve(TOUCHSTONE_CACHE_DIR || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "touchstone"));
}
