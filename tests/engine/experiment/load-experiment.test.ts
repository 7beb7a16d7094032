import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../engine/errors.js";
import { loadExperiment, parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { clockOf } from "../../../engine/experiment/row-request.js";
import { scratchFolder } from "../../support/folders.js";

const LEAST = "id: es\ndata_paths: [data/*.zst]\ntarget_s: [10, 60]\n";
const FULL = `${LEAST}start_time: "09:30:00"\nfeatures:\n  - id: spread\n    as: écart\n`;
const parse = (text: string) => parseExperiment(text, "/study/es.yaml");

describe("an experiment", () => {
  it("gets its defaults, and data paths relative to its own file", () => {
    const experiment = parse(LEAST);
    expect(experiment).toMatchObject({ data_paths: ["/study/data/*.zst"], max_gap_s: 600, timezone: "UTC" });
    expect(clockOf(experiment, "run").period).toBe("event");
    expect(clockOf(experiment, "research").period).toBe(1e9);
  });

  it("may give one item for a list, an id for a feature, and a key with no value", () => {
    expect(
      parse("id: 2024\ndata_paths: s3://b/k\ntarget_s: 5\nfeatures: [spread]\nresearch:\nsample:\n"),
    ).toMatchObject({
      id: "2024",
      data_paths: ["s3://b/k"],
      target_s: [5],
      features: [{ id: "spread" }],
    });
  });

  it("keeps a symbol that looks like a number or a boolean as it was typed", () => {
    for (const symbol of ["0700", "1E5", "TRUE"])
      expect(parse(`${LEAST}instrument: ${symbol}`).instrument).toBe(symbol);
  });

  it("takes overrides section by section, and blames them for their own mistakes", () => {
    const text = `${LEAST}research: { seed: 7, trials: 3 }`;
    expect(parseExperiment(text, "a.yaml", { target_s: [1], research: { trials: 9 } })).toMatchObject({
      target_s: [1],
      research: { seed: 7, trials: 9 },
    });
    expect(() => parseExperiment(text, "a.yaml", { sample: "soon" })).toThrow(
      "a.yaml, in the overrides: `sample`",
    );
  });

  it.each<[string, string | Uint8Array]>([
    ["a byte-order mark and CRLF", `\ufeff${FULL.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${FULL}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${FULL}`, "utf16le").swap16()],
    ["curly quotes", FULL.replace('"09:30:00"', "“09:30:00”")],
    ["no-break spaces", FULL.replaceAll(" ", "\u00a0")],
    ["quoted numbers", FULL.replace("[10, 60]", '["10", "6e1"]')],
    ["tabs for indentation", FULL.replaceAll("  ", "\t")],
    ["a Markdown fence", `\`\`\`yaml\n${FULL}\`\`\`\n`],
    ["a comment in a code page", Buffer.concat([Buffer.from("# café\n", "latin1"), Buffer.from(FULL)])],
    ["document markers", `---\n${FULL}---\n`],
    ["an unquoted time under YAML 1.1", `%YAML 1.1\n---\n${FULL.replaceAll('"', "")}`],
  ])("reads the same when saved with %s", async (_, saved) => {
    const folder = scratchFolder({ "clean.yaml": FULL, "saved.yaml": saved });
    expect(await loadExperiment(join(folder, "saved.yaml"))).toEqual(
      await loadExperiment(join(folder, "clean.yaml")),
    );
  });
});

describe("a mistake in an experiment", () => {
  it.each([
    ["sampel: 1s", "line 4: `sampel` is not a known key. Did you mean `sample`?"],
    [
      "research:\n  seed: 1\n  trails: 5",
      "line 6: `research.trails` is not a known key. Did you mean `trials`?",
    ],
    [
      "features:\n  - id: a\n  - id: b\n    parameters: {}",
      "line 7: `features.parameters` is not a known key. Did you mean `params`?",
    ],
    ["trials: 5", "line 4: `trials` is not a known key. It belongs under `research:`."],
    ["research:\n  timezone: UTC", "`research.timezone` is not a known key. It belongs at the top level"],
    ["params: { levels: 2 }", "`params` is not a known key. It belongs under `features:`"],
    ["colour: red", "`colour` is not a known key. Remove it, or use one of: id, data_paths,"],
    ["sampel:", "line 4: `sampel` is not a known key"],
    ["sample: 1", "line 4: `sample` must be `event`, or a period"],
    ["max_gap_s: -1", "line 4: `max_gap_s` must be more than 0, but is -1."],
    ["target_unit: ticks", 'must be `bps` or `price`, but is "ticks".'],
    ["timezone: EST", "such as `America/New_York`"],
    ["start_time: 25:00", "line 4: `start_time` must be a time of day"],
    ["features:\n  - { id: a, as: =cmd() }", "line 5: `features.as` must start with a letter or digit"],
    ["research:\n\tseed: 1\n    trials: 2", "line 5: YAML does not allow a tab"],
    ["id: again", "line 4: this key was already given"],
    ["---\nid: other", "line 4: a second document"],
    ["instrument: *ES", "Put quotes around a value that starts with `*`"],
  ])("%j is explained with its place", (line, message) => {
    expect(() => parse(LEAST + line)).toThrow(message);
  });

  it("names every missing key at once, with an example", () => {
    expect(() => parse("id: es")).toThrow(
      /`data_paths` is missing.*\n.*`target_s` is missing. Add a line such as `target_s: \[10, 60]`/,
    );
  });

  it("refuses an id that would put results outside runs/", () => {
    expect(() => parse(LEAST.replace("es", "../es"))).toThrow("`id` names a folder");
  });

  it("refuses aliases that expand without bound, and allows ordinary ones", () => {
    const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
    expect(() => parse(`a0: &a0 [x]\n${levels.join("\n")}`)).toThrow("more than 1000 aliases");
    const copies = Array.from({ length: 300 }, (_, i) => `  - { <<: *first, as: c${i} }`);
    expect(parse(`${LEAST}features:\n  - &first { id: spread }\n${copies.join("\n")}`).features).toHaveLength(
      301,
    );
  });

  it.each([
    ["missing.yaml", "does not exist"],
    ["empty.yaml", "is empty"],
    ["data.zst", "is not text"],
    ["legacy.yaml", "line 7: this value is not valid UTF-8"],
    ["huge.yaml", "over the limit of 1 MiB"],
    [".", "is a folder"],
  ])("says what %s is", async (name, cause) => {
    const folder = scratchFolder({
      "empty.yaml": "# nothing yet\n",
      "data.zst": Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x58, 1),
      "legacy.yaml": Buffer.from(FULL, "latin1"),
      "huge.yaml": "#".repeat(2 << 20),
    });
    await expect(loadExperiment(join(folder, name))).rejects.toThrow(cause);
  });

  it("is always an input error, however the text is mangled", () => {
    const noise = fc.string({ unit: fc.constantFrom(..."&*!|>[]{}:-?#'\"\n\t <a0"), maxLength: 8 });
    fc.assert(
      fc.property(fc.nat(FULL.length), fc.nat(6), noise, (at, cut, text) => {
        try {
          parse(FULL.slice(0, at) + text + FULL.slice(at + cut));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 500 },
    );
  });
});
