import { type Script, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { lab } from "../lab.js";

export const PRICES = { input: 2, cached_input: 0.5, output: 10 };

/** A fresh workspace on the shared market, whose model is a stand-in. The scan is slow, so a test must ask for it. */
export async function modelLab(script: Script, settings: object = {}) {
  const { baseUrl, requests } = await standInEndpoint(script);
  return { ...lab({ model: "m", base_url: baseUrl, open_with_scan: false, ...settings }), requests };
}
