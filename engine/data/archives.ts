import { open } from "node:fs/promises";
import { InputError } from "../errors.js";
import { isZip, type ZipMember, zipMembers } from "../storage/zip.js";
import { sideFileTest } from "./side-files.js";

async function startsLikeZip(path: string): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  try {
    // Reading at a position fails on a pipe, and so takes nothing from it.
    const read = await file?.read(Buffer.alloc(4), 0, 4, 0).catch(() => undefined);
    return read !== undefined && isZip(read.buffer);
  } finally {
    await file?.close();
  }
}

/** The members that hold market data, by name. Undefined if the file is no zip archive. */
export async function dataMembers(path: string, name: string): Promise<ZipMember[] | undefined> {
  if (!(await startsLikeZip(path))) return undefined;
  const members = await zipMembers(path, name);
  if (members.has("[Content_Types].xml") || members.has("mimetype"))
    throw new InputError(`${name} is an Excel workbook or another office document. Use the original CSV.`);
  const isSideFile = sideFileTest([...members.keys()]);
  const data = [...members.values()].filter(
    (member) => !isSideFile(member.name) && !/(^|\/)(\.|__MACOSX\/)/.test(member.name),
  );
  if (data.length === 0)
    throw new InputError(`${name} is a zip archive with no market data. Check the download.`);
  return data.sort((a, b) => (a.name < b.name ? -1 : 1));
}
