import type { PastTrial } from "../proposers/history.js";

/** An error that a feature threw on real data may quote that data, so its numbers stay on this machine. */
export function maskNumbers(message: string): string {
  return message.replace(/\d[\d.,:-]*(?<=\d)/g, "#");
}

/** The trial as a model may see it. Only mock markets are behind the findings of the other stages. */
export function withoutData<T extends PastTrial>(trial: T): T {
  if (!trial.findings.some(({ stage }) => stage === "replay")) return trial;
  const findings = trial.findings.map((finding) => ({ ...finding, message: maskNumbers(finding.message) }));
  return { ...trial, reason: maskNumbers(trial.reason), findings };
}
