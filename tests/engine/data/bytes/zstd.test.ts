import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FrameEnd } from "../../../../engine/data/bytes/zstd-frame.js";
import { compressFrame, decompressFrame, unzstd } from "../../../../engine/data/bytes/zstd.js";
import { InputError } from "../../../../engine/errors.js";

/** Runs of one byte and noise, long enough to make blocks of every kind. */
const content = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300 }), fc.constantFrom(0, 9, 300, 200_000)), {
    maxLength: 3,
  })
  .map((parts) => Buffer.concat(parts.map(([pattern, length]) => Buffer.alloc(length, pattern))));

const SKIPPABLE = Buffer.from("532a4d18" + "03000000" + "010203", "hex");
/** By hand, from RFC 8878: a window and no size or checksum; "ab" as a raw block; five "c" as a last, RLE block. */
const STREAMED = Buffer.from("28b52ffd" + "0000" + "100000" + "6162" + "2b0000" + "63", "hex");

function sourceOf(bytes: Uint8Array, piece: number) {
  let at = 0;
  return {
    async read(target: Uint8Array) {
      const next = bytes.subarray(at, at + Math.min(piece, target.length));
      target.set(next);
      at += next.length;
      return next.length;
    },
    close: async () => undefined,
  };
}

async function decode(source: ReturnType<typeof sourceOf>) {
  const decoded = unzstd(source, "f.zst");
  const [parts, target] = [[] as Buffer[], Buffer.alloc(70_000)];
  for (let count; (count = await decoded.read(target)) > 0;)
    parts.push(Buffer.from(target.subarray(0, count)));
  return Buffer.concat(parts);
}

describe("zstd", () => {
  it("reads every frame, in whatever pieces the bytes arrive", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(content, { maxLength: 4 }),
        fc.constantFrom(1, 7, 1e6),
        async (parts, piece) => {
          const frames = parts.map((part) => compressFrame(part));
          const file = Buffer.concat([SKIPPABLE, ...frames, SKIPPABLE, STREAMED]);
          const expected = Buffer.concat([...parts, Buffer.from("abccccc")]);
          expect((await decode(sourceOf(file, piece))).equals(expected)).toBe(true);
        },
      ),
      { numRuns: 40 },
    );
  });

  it("reads ahead in a long file without overwriting what it has yet to decode", async () => {
    const noise = randomBytes(3_500_000);
    expect((await decode(sourceOf(compressFrame(noise), Infinity))).equals(noise)).toBe(true);
  });

  it("finds a frame's end from its headers", () => {
    const frames = fc.oneof(content.map(compressFrame), fc.constantFrom(SKIPPABLE, STREAMED));
    fc.assert(
      fc.property(frames, (frame) => {
        const end = new FrameEnd();
        expect([end.scan(frame.subarray(0, -1)), end.reached]).toEqual([frame.length - 1, false]);
        expect([end.scan(Buffer.concat([frame.subarray(-1), STREAMED])), end.reached]).toEqual([1, true]);
      }),
    );
  });

  const frame = compressFrame(Buffer.from("the quick brown fox ".repeat(9)));

  it("undoes one frame", () => {
    expect(String(decompressFrame(STREAMED))).toBe("abccccc");
  });

  it("reports a cut at any byte of a later frame", async () => {
    for (let length = 1; length < frame.length; length++) {
      const file = Buffer.concat([frame, frame.subarray(0, length)]);
      await expect(decode(sourceOf(file, 1e6))).rejects.toThrow(`truncated: it ends at byte ${file.length},`);
    }
  });

  it.each([
    ["a wrong checksum", Buffer.concat([frame.subarray(0, -1), Buffer.of(~frame.at(-1)!), frame])],
    ["other bytes after a frame", Buffer.concat([frame, Buffer.from("<html></html>")])],
  ])("reports %s", async (_, file) => {
    const failure = await decode(sourceOf(file, 1e6)).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain("f.zst has damaged zstd data");
  });

  it("passes on a failure to read as it is", async () => {
    const source = sourceOf(frame.subarray(0, 12), 1e6);
    const read = async (target: Uint8Array) =>
      (await source.read(target)) || Promise.reject(new Error("EIO"));
    await expect(decode({ ...source, read })).rejects.toThrow(/^EIO$/);
  });
});
