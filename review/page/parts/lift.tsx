import type { VNode } from "preact";
import type { Lift } from "../../../analysis/models/comparison.js";
import type { LiftView } from "../../model/model-view.js";
import { utcMinute } from "../text/clock.js";
import { DASH, duration, signedPercent } from "../text/format.js";
import { Caveat, Stat } from "./frame.js";

export const liftInterval = (lift: Lift | null): string =>
  lift ? `${signedPercent(lift.low)} to ${signedPercent(lift.high)}` : "not enough evidence";

/** Coloured only where its interval leaves out zero. */
export function LiftValue({ lift }: { lift: Lift | null }): VNode {
  const tone = lift && lift.low > 0 ? "up" : lift && lift.high < 0 ? "down" : undefined;
  return <span class={tone}>{signedPercent(lift?.value)}</span>;
}

export function LiftWithInterval({ lift }: { lift: Lift | null }): VNode {
  return (
    <>
      {lift && <LiftValue lift={lift} />} <span class="note">{liftInterval(lift)}</span>
    </>
  );
}

export function LiftHeadline({
  view: { comparison, promoted, holdout, caveats },
}: {
  view: LiftView;
}): VNode {
  const hasLift = comparison !== undefined && promoted.length > 0;
  const tested = holdout?.comparison.parts.map(({ name }) => name).sort() ?? [];
  const isCurrent =
    tested.join() ===
    promoted
      .map(({ name }) => name)
      .sort()
      .join();
  return (
    <>
      <dl class="stats lift">
        <Stat
          label="Lift in R², walk-forward"
          note={hasLift ? liftInterval(comparison.lift) : "no feature is promoted"}
        >
          {hasLift ? <LiftValue lift={comparison.lift} /> : DASH}
        </Stat>
        {comparison && (
          <Stat
            label={hasLift ? "R² with the promoted features" : "R² of the model"}
            note={`of the ${duration(comparison.horizon_s)} return`}
          >
            {signedPercent(comparison.model.r2)}
          </Stat>
        )}
        {hasLift && <Stat label="R² without them">{signedPercent(comparison.baseline.r2)}</Stat>}
        {comparison && <Stat label="Best single feature">{signedPercent(comparison.best_single.r2)}</Stat>}
        {holdout && tested.length > 0 && (
          <Stat
            label={`Lift on the test split${isCurrent ? "" : `, of the features of ${utcMinute(holdout.openedAt).slice(0, 10)}`}`}
            note={liftInterval(holdout.comparison.lift)}
          >
            <LiftValue lift={holdout.comparison.lift} />
          </Stat>
        )}
      </dl>
      {caveats.map((text) => (
        <Caveat key={text} text={text} />
      ))}
    </>
  );
}
