/** What to tell a user of this version of Node, if Touchstone does not run on it. */
export function unsupportedNode(version: string): string | undefined;
