import type { Experiment } from "../../engine/experiment/experiment.js";
import { readOptionsOf, rowRequest } from "../../engine/experiment/row-request.js";
import { type DayHealth, lossWarnings, mergeHealth } from "../../engine/rows/health.js";
import { describeFiles } from "../../engine/rows/with-book-stream.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import type { PlanOptions } from "../chains/plan-data.js";
import { type Leg, passedOverWarnings } from "../chains/plan-legs.js";
import { type MemberPlan, planMembers } from "../pools/plan-members.js";
import type { FileActivity } from "./file-activity.task.js";
import { groupMemberWarnings, groupWarnings, warningsOf } from "./file-warnings.js";
import { instrumentWarnings, type NamedFile } from "./instruments.js";
import { relatedWarnings } from "./related-warnings.js";
import { FILE_ACTIVITY } from "./tasks.js";

export interface DataOptions extends PlanOptions {
  readonly experiment: Experiment;
  readonly files: readonly DataFile[];
}

export interface CheckedLeg extends FileActivity {
  readonly leg: Leg;
  /** Set in a pool. */
  readonly member?: string;
}

export interface CheckedData {
  readonly legs: readonly CheckedLeg[];
  readonly health: readonly DayHealth[];
  /** What spoils the data as a whole. It is to be said first. */
  readonly alarms: readonly string[];
  /** What is odd in single files. */
  readonly warnings: readonly string[];
}

export function namedFile({ leg, symbols }: CheckedLeg): NamedFile {
  return { location: leg.file.location, symbols };
}

/** Replays an experiment's data on research's clock with no features, to see when it has rows and what is odd in it. */
export async function checkData(options: DataOptions): Promise<CheckedData> {
  const { plans, warnings } = await planMembers(options.experiment, options.files, options);
  const members = await Promise.all(plans.map((plan) => checkMember(plan, options)));
  const grouped = (kind: "alarms" | "warnings"): string[] =>
    groupMemberWarnings(members.map((each, i) => ({ member: plans[i].member, warnings: each[kind] })));
  return {
    legs: members.flatMap(({ legs }) => legs),
    health: mergeHealth(members.flatMap(({ health }) => health)),
    alarms: grouped("alarms"),
    warnings: [...warnings, ...grouped("warnings")],
  };
}

async function checkMember(plan: MemberPlan, options: DataOptions): Promise<CheckedData> {
  const { experiment, executor, signal } = options;
  const read = readOptionsOf(experiment);
  const legs = await Promise.all(
    plan.legs.map(async (leg) => {
      const request = { ...rowRequest(experiment, leg.file, [], "research"), ...leg };
      return { leg, member: plan.member, ...(await executor.run(FILE_ACTIVITY, { request }, { signal })) };
    }),
  );
  const health = mergeHealth(legs.flatMap(({ summary }) => summary.health));
  const oddities = legs.map(({ leg, summary }) => ({
    input: leg.file.location,
    name: describeFiles(leg),
    warnings: warningsOf(summary),
  }));
  return {
    legs,
    health,
    alarms: [...lossWarnings(health), ...instrumentWarnings(legs.map(namedFile))],
    warnings: [
      ...passedOverWarnings(plan, read),
      ...groupWarnings(oddities),
      ...(await relatedWarnings(
        experiment,
        plan,
        legs.flatMap(({ active }) => active),
        options,
      )),
    ],
  };
}
