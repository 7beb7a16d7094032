import open from "open";
import { note } from "./output.js";

/** Asks the desktop to show an address. */
export function openBrowser(address: string): void {
  const giveUp = (): void => note("No browser could be opened. Paste the address into one.");
  open(address).then(
    (opener) => opener.on("error", giveUp).on("exit", (status) => status !== 0 && giveUp()),
    giveUp,
  );
}
