import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { noBlocks } from "../statistics/blocks.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { addToBucketSums, type BucketPlan, type BucketSums } from "./bucket-sums.js";

export default function bucketSums(
  input: Part & BucketPlan,
  context: TaskContext,
): Promise<PartResult<BucketSums>> {
  return foldRows<BucketSums>(input, context, noBlocks(input.request.horizonsS[0]), (earlier, chunk) =>
    addToBucketSums(earlier, chunk, input),
  );
}
