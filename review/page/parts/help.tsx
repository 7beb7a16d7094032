import type { VNode } from "preact";
import { Dialog } from "./frame.js";

const KEYS = {
  Anywhere: { "1 2 3 …": "The sections, in order", t: "Light or dark", "?": "This list" },
  Tables: { "j k": "Down, up", Enter: "Open", "/": "Filter" },
  "A feature": {
    "e m g p": "Evidence, market, trading, prompt",
    "a r": "Approve, reject",
    "x u": "Retire or restore, undo",
    n: "Next in the queue",
  },
  "The chart": {
    "← →": "Pan",
    "+ -": "Zoom",
    f: "Fit",
    "[ ]": "Previous, next extreme",
    ", .": "The book a bar earlier, later",
    "c s": "Next style, next scale",
  },
};

export function Help({ onClose }: { onClose: () => void }): VNode {
  return (
    <Dialog title="Keys" onClose={onClose}>
      {Object.entries(KEYS).map(([place, keys]) => (
        <dl key={place} class="keys" aria-label={place}>
          {Object.entries(keys).map(([pressed, effect]) => (
            <div key={pressed}>
              <dt>
                {pressed.split(" ").map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dt>
              <dd>{effect}</dd>
            </div>
          ))}
        </dl>
      ))}
      <div class="actions">
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
    </Dialog>
  );
}
