// Plain JavaScript that any Node can parse, because setup reads it before a compiler is there.

export function unsupportedNode(version) {
  const [major, minor] = version.split(".").map(Number);
  if (major === 20 ? minor >= 19 : major === 22 ? minor >= 12 : major > 22 && major <= 26) return undefined;
  return (
    `Touchstone needs Node 20.19 or a later 20, or 22.12 to 26, and this is Node ${version}. ` +
    "Install Node 26 from https://nodejs.org, or with `nvm install 26`."
  );
}
