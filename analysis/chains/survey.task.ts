import type { BookRequest } from "../../engine/rows/row-request.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { cachedAnswer } from "./cached-answer.js";
import { extentOf, fitOf, headOf } from "./survey.js";

const SURVEYS = { head: headOf, extent: extentOf, fit: fitOf };

export type SurveyName = keyof typeof SURVEYS;
export type Surveyed<Name extends SurveyName> = Awaited<ReturnType<(typeof SURVEYS)[Name]>>;

export default function survey(
  input: { readonly name: SurveyName; readonly request: BookRequest },
  { cache }: TaskContext,
): Promise<Surveyed<SurveyName>> {
  return cachedAnswer<Surveyed<SurveyName>>(input, cache, () => SURVEYS[input.name](input.request));
}
