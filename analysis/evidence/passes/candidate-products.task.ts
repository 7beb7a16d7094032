import type { TaskContext } from "../../../engine/rows/task-context.js";
import { scaleRows, type Scales } from "../../statistics/scale.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";
import {
  addCandidateProducts,
  noCandidateProducts,
  type CandidateProducts,
  type CandidatePlan,
} from "./candidate-products.js";

export default function candidateProducts(
  input: Part & { scales: Scales; plan: CandidatePlan },
  context: TaskContext,
): Promise<PartResult<CandidateProducts>> {
  const { request, scales, plan } = input;
  const empty = noCandidateProducts(request.columns.length + 1, plan, request.horizonsS[0]);
  return foldRows(input, context, empty, (earlier, chunk) =>
    addCandidateProducts(earlier, scaleRows(chunk, scales), plan),
  );
}
