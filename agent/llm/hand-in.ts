import type { Episode, Step } from "../ledger/episodes.js";
import { oneLine } from "../prompt/markdown.js";
import type { Candidate } from "../proposers/proposer.js";
import { outlookOf } from "../study/outlook.js";
import type { Study } from "../study/study.js";
import { MAX_NOTE_CHARS } from "../tools/note.js";
import type { LiveEpisode } from "./live-episode.js";
import { readReply } from "./reply.js";

function textOf(step: Step): string {
  if (step.role !== "assistant") return step.content;
  const calls = step.calls.map((call) => `→ ${call.name} ${call.arguments}`);
  return [step.content || (step.refusal ?? ""), ...calls].filter(Boolean).join("\n");
}

function usesTools({ ledger: { episodes } }: Study, { runId, model }: Episode): boolean {
  const hasCalls = (id: number): boolean =>
    episodes.steps(id).some((step) => step.role === "assistant" && step.calls.length > 0);
  return episodes.ofRun(runId).some((earlier) => earlier.model === model && hasCalls(earlier.id));
}

/** What the model submitted, or wrote out, or else the best that it evaluated. */
function outcomeOf(study: Study, { episode, submitted, replies }: LiveEpisode): Candidate[] {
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
  // A model that is known to use its tools may give up in its first words.
  if (!hasWorked && "problem" in reading && !(reading.problem === "no-module" && usesTools(study, episode)))
    return [{ source: "", problem: reading.message }];

  const words = last.calls.length === 0 ? oneLine(last.content, MAX_NOTE_CHARS) : "";
  if (words) study.ledger.notes.add(study.key, words);
  const best = study.ledger.evaluations.ofEpisode(episode.id).at(0);
  if (best && best.score >= outlookOf(study).train_t) return [{ source: best.source }];

  return [
    {
      source: "",
      abandoned: words
        ? `The model gave up: ${oneLine(words, 160)}`
        : "The episode ended with nothing worth a test.",
    },
  ];
}

/** The candidates of an episode that has had a reply. They share its cost. */
export function handIn(study: Study, conversation: LiveEpisode): Candidate[] {
  const { episode, steps, replies, meter } = conversation;
  const { tokens, dollars } = meter.spend;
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
