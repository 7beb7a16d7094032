import type { Step } from "../ledger/episodes.js";
import { oneLine } from "../prompt/markdown.js";
import type { Candidate } from "../proposers/proposer.js";
import { outlookOf } from "../study/outlook.js";
import type { Study } from "../study/study.js";
import type { Conversation } from "./conversation.js";
import { readReply } from "./reply.js";

function textOf(step: Step): string {
  if (step.role !== "assistant") return step.content;
  const calls = step.calls.map((call) => `→ ${call.name} ${call.arguments}`);
  return [step.content || (step.refusal ?? ""), ...calls].filter(Boolean).join("\n");
}

/** What the model submitted, or wrote out, or else the best that it evaluated. */
function outcomeOf(study: Study, { episode, submitted, replies }: Conversation): Candidate[] {
  if (submitted) return submitted.map((source) => ({ source, final: true }));
  const last = replies[replies.length - 1];
  const reading = readReply(last);
  const hasWorked = replies[0].calls.length > 0;
  // After working with tools, a fragment in its closing words is not an answer.
  const written =
    "sources" in reading
      ? reading.sources.filter((source) => !hasWorked || source.includes("defineFeature"))
      : [];
  if (written.length > 0) return written.map((source) => ({ source }));
  if (!hasWorked && "message" in reading) return [{ source: "", problem: reading.message }];

  const best = study.ledger.evaluations.ofEpisode(episode.id).at(0);
  if (best && best.score >= outlookOf(study).train_t) return [{ source: best.source }];
  const words = last.calls.length === 0 && oneLine(last.content, 300);
  return [
    {
      source: "",
      abandoned: words ? `The model gave up: ${words}` : "The episode ended with nothing worth a test.",
    },
  ];
}

/** The candidates of an episode that has had a reply. They share its cost. */
export function handIn(study: Study, conversation: Conversation): Candidate[] {
  const { episode, steps, replies, account } = conversation;
  const { tokens, dollars } = account.spend;
  const first = steps.indexOf(replies[0]);
  // A model with tools chooses its own way, whatever move it was offered.
  const isOwnIdea = replies[0].calls.length > 0 && episode.move !== "repair";
  return outcomeOf(study, conversation).map((candidate, i, { length }) => ({
    ...candidate,
    episode: episode.id,
    lineage: isOwnIdea ? { move: "new", parents: [] } : { move: episode.move, parents: episode.parents },
    prompt: steps.slice(0, first).map(textOf).join("\n"),
    reply: steps.slice(first).map(textOf).join("\n\n"),
    spend: { tokens: Math.floor((Math.ceil(tokens) + i) / length), dollars: dollars / length },
  }));
}
