/** Each message type's length, by its letter's code. 0 for unknown types. */
export const LENGTHS = new Uint8Array(256);
for (const entry of "S12 R39 A36 F40 E31 C36 X23 D19 U35 P44 Q40 H25 Y20 L26 V35 W12 K28 J35 h21 B19 I50 N20 O48".split(
  " ",
)) {
  LENGTHS[entry.charCodeAt(0)] = Number(entry.slice(1));
}

/** The length of the message whose prefix is at `at`, or 0 if it cannot be one. Some rewritten files zero the prefix. */
export function lengthAt(bytes: Buffer, at: number): number {
  const stated = (bytes[at] << 8) | bytes[at + 1];
  const known = LENGTHS[bytes[at + 2]];
  return stated === 0 ? known : stated >= known ? stated : 0;
}
