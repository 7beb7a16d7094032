const bufferOf = (view: ArrayBufferView): Buffer =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength);

/** On shared memory `set` and `copy` move a word at a time, atomically. `fill` is a plain block copy. */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView): void {
  if (source.byteLength > 0) bufferOf(target).fill(bufferOf(source), 0, source.byteLength);
}
