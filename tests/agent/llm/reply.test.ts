import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readReply } from "../../../agent/llm/reply.js";

const moduleOf = (id: string, extra = "") =>
  `import { defineFeature } from "touchstone/feature";\n${extra}\nexport default defineFeature({\n  id: "${id}",\n});\n`;
const ANSWER = moduleOf("answer");
const DRAFT = moduleOf("answer", "// A draft.");
const block = (code: string, label = "ts", fence = "```") => `${fence}${label}\n${code}${fence}\n`;

describe("the module in a reply", () => {
  it.each([
    ["between prose", `Hypothesis: x.\n\n${block(ANSWER)}\nGood luck.`],
    ["in an unlabelled fence", block(ANSWER, "")],
    ["under a long label", block(ANSWER, 'TypeScript title="a.ts"')],
    ["between tildes", block(ANSWER, "ts", "~~~")],
    ["with CRLF line ends", block(ANSWER).replaceAll("\n", "\r\n")],
    ["indented in a list", `1. Code:\n${block(ANSWER).replace(/^/gm, "   ")}`],
    ["with the fence after a sentence", `Here it is: ${block(ANSWER)}`],
    ["with the fence on its last line", block(ANSWER.trimEnd())],
    ["with no closing fence", `\`\`\`ts\n${ANSWER}`],
    ["with no fence at all", ANSWER],
    [
      "among other blocks",
      block("x = 1\n", "text") + block(ANSWER) + block("touchstone run\n", "sh") + block("f.value(book);\n"),
    ],
    ["before a fragment that names the API", block(ANSWER) + block("defineFeature({ … })\n")],
    ["after a draft", `${block(DRAFT)}On second thought:\n${block(ANSWER)}`],
    ["after a think block", `<think>\n${block(DRAFT)}</think>${block(ANSWER)}`],
    ["before a think block", `${block(ANSWER)}<think>\n${block(DRAFT)}</think>`],
    ["before a think block that never ends", `${block(ANSWER)}<think>\n${block(DRAFT)}`],
    ["after a thought with no opening tag", `Hmm.\n\`\`\`ts\n${DRAFT}</think>\n${block(ANSWER)}`],
    ["after a mention of the tag", `No \`<think>\` here.\n${block(ANSWER)}`],
  ])("is found %s", (_, text) => {
    expect(readReply({ content: text, finishReason: "stop" })).toEqual({ sources: [ANSWER] });
  });

  it.each(["// not a <think> block", 'const tag = "</think>";', "/**\n * ```ts\n * x\n * ```\n */"])(
    "may itself hold %j",
    (extra) => {
      const source = moduleOf("answer", extra);
      expect(readReply({ content: block(source) })).toEqual({ sources: [source] });
    },
  );

  it("is kept when only the remarks after it were cut off", () => {
    expect(readReply({ content: `${block(ANSWER)}This works bec`, finishReason: "length" })).toEqual({
      sources: [ANSWER],
    });
  });

  it("goes to the gatekeeper even when it is malformed", () => {
    expect(readReply({ content: block("const x = ;\n") })).toEqual({ sources: ["const x = ;\n"] });
  });

  it("is never taken from a think block, whatever surrounds it", () => {
    const pieces = fc.constantFrom("\n", "text ", "```", "```ts\n", "~~~\n", block(DRAFT), DRAFT, "// ", '"');
    const thought = fc.array(pieces).map((list) => list.join(""));
    fc.assert(
      fc.property(thought, (text) => {
        expect(readReply({ content: `<think>${text}</think>\n${block(ANSWER)}` })).toEqual({
          sources: [ANSWER],
        });
        expect(readReply({ content: `<think>${text}` })).toMatchObject({ problem: "truncated" });
      }),
    );
  });
});

describe("several modules in a reply", () => {
  const [a, b] = [moduleOf("a"), moduleOf("b")];

  it("are all taken, the last of each id", () => {
    const content = [a, DRAFT, b, ANSWER].map((code) => block(code)).join("Or:\n");
    expect(readReply({ content })).toEqual({ sources: [a, ANSWER, b] });
  });

  it("are taken up to one that was cut off", () => {
    const content = `${block(a)}\`\`\`ts\n${b.slice(0, -5)}`;
    expect(readReply({ content, finishReason: "length" })).toEqual({ sources: [a] });
  });
});

describe("a reply without a module", () => {
  it.each([
    ["empty", { content: " \n" }],
    ["empty", { content: `<think>${block(DRAFT)}</think>` }],
    ["no-module", { content: `${block(DRAFT)}</think>I give up.` }],
    ["no-module", { content: `Try this.\n${block("import numpy\n", "python")}` }],
    ["refused", { content: "", refusal: "No." }],
    ["refused", { content: "", finishReason: "content_filter" }],
    ["truncated", { content: "", finishReason: "length" }],
    ["truncated", { content: `${block(DRAFT)}Better:\n\`\`\`ts\nimport {`, finishReason: "length" }],
    [
      "truncated",
      { content: `${"Let me think. ".repeat(99)}\n${block(DRAFT)}But wait`, finishReason: "length" },
    ],
  ])("is %s: case %#", (problem, reply) => {
    expect(readReply(reply)).toMatchObject({ problem });
  });
});
