import { timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import { sha256 } from "../../engine/storage/local/hash.js";

/** Any port, since an SSH tunnel may arrive on another. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

const digest = (text: string): Buffer => Buffer.from(sha256(text));

/** Refuses other sites, and names that merely resolve to this machine. A change also needs the token. */
export function guard(token: string): MiddlewareHandler {
  return async (context, next) => {
    const { req } = context;
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    const refuse = (error: string): Response => context.json({ error }, 403);

    const host = req.header("Host") ?? "";
    if (!LOOPBACK.test(host)) return refuse("This server answers only to 127.0.0.1 and localhost.");
    const origin = req.header("Origin") ?? `http://${host}`;
    const site = req.header("Sec-Fetch-Site") ?? "none";
    // A link from another site may open the page, but may not set the server to work.
    const isForeign = req.path !== "/" && site !== "none" && site !== "same-origin";
    if (origin !== `http://${host}` || isForeign) return refuse("This server answers only to its own page.");

    const isChange = req.method !== "GET" && req.method !== "HEAD";
    if (isChange && !timingSafeEqual(digest(req.header("Authorization") ?? ""), digest(`Bearer ${token}`))) {
      return refuse(
        "A decision needs this launch's token. Open the address that `touchstone review` printed.",
      );
    }
    return next();
  };
}
