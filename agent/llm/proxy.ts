import { BlockList, isIP } from "node:net";
import { InputError } from "../../engine/errors.js";

export interface HttpProxy {
  /** It may hold a password, so messages name the variable instead. */
  readonly url: string;
  readonly variable: string;
}

const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
const isLoopback = (url: URL): boolean => /^((.+\.)?localhost|127(\.\d+){3}|::1)$/.test(hostOf(url));

function isInSubnet(host: string, address: string, bits: number): boolean {
  const family = isIP(host) === 6 ? "ipv6" : "ipv4";
  if (!isIP(host) || isIP(host) !== isIP(address) || bits > (family === "ipv6" ? 128 : 32)) return false;
  const subnet = new BlockList();
  subnet.addSubnet(address, bits, family);
  return subnet.check(host, family);
}

/** An entry of NO_PROXY is `*`, a subnet, or a host with its subdomains and perhaps a port. */
function exempts(entry: string, url: URL): boolean {
  const host = hostOf(url);
  if (entry === "*" || entry === host) return true;
  const subnet = /^(.+)\/(\d+)$/.exec(entry);
  if (subnet) return isInSubnet(host, subnet[1], Number(subnet[2]));
  const [, name, port] = /^(?:\*?\.)?\[?(.*?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  const isPort = !port || port === (url.port || (url.protocol === "https:" ? "443" : "80"));
  return isPort && (host === name || host.endsWith(`.${name}`));
}

/** The proxy that the environment names for an address, read as curl reads it. */
export function proxyFor(
  url: URL,
  environment: Readonly<Record<string, string | undefined>>,
): HttpProxy | undefined {
  const named = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => environment[name]?.trim());
  const valueOf = (name?: string): string => (name ? (environment[name]?.trim() ?? "") : "");

  const variable = named(`${url.protocol.slice(0, -1)}_proxy`, "all_proxy");
  const exempt = valueOf(named("no_proxy"))
    .toLowerCase()
    .split(/[\s,]+/);
  if (!variable || exempt.some((entry) => entry !== "" && exempts(entry, url))) return undefined;

  const text = valueOf(variable).replace(/^(?!\w+:\/\/)/, "http://");
  const proxy = URL.canParse(text) && /^https?:/i.test(text) ? new URL(text) : undefined;
  // A proxy on another machine cannot reach a server on this one.
  if (isLoopback(url) && !(proxy && isLoopback(proxy))) return undefined;
  if (proxy) return { url: proxy.href, variable };
  // Other programs share this one, and it often names a SOCKS proxy.
  if (/^all_/i.test(variable)) return undefined;
  throw new InputError(
    `${variable} is not the address of an HTTP proxy. Correct it, or add ${hostOf(url)} to NO_PROXY.`,
  );
}
