/** A list for a message: all of a short one, or such as "a, b and 5 more files", where `more` is the last words. */
export function firstFew(names: readonly string[], more: string, most: number = 3): string {
  return names.length <= most
    ? names.join(", ")
    : `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} ${more}`;
}
