// A user's font for a PDF.
import { GatescopeError, readBytes } from '../../core';

const SIGNATURES = ['\0\x01\0\0', 'OTTO', 'true'];
// In bytes: the file's header, and the record of each table that follows it.
const HEADER = 12;
const RECORD = 16;

function isWhole(bytes: Buffer): boolean {
  if (bytes.length < HEADER) return false;
  const end = HEADER + RECORD * bytes.readUInt16BE(4);
  if (bytes.length < end) return false;
  for (let at = HEADER; at < end; at += RECORD)
    if (bytes.readUInt32BE(at + 8) + bytes.readUInt32BE(at + 12) > bytes.length) return false;
  return true;
}

/** Refuses what is no TrueType or OpenType font, or only the first part of one. */
export async function checkFont(file: string): Promise<void> {
  const bytes = Buffer.from(await readBytes(file));
  if (!SIGNATURES.includes(bytes.toString('latin1', 0, 4)))
    throw new GatescopeError('ERR_PARSE', 'This is not a .ttf or .otf font', { file });
  if (!isWhole(bytes))
    throw new GatescopeError('ERR_PARSE', 'The font is cut short; copy it again', { file });
}

/** Damage within a table shows only when the font is used, as some error of its reader's. */
export function unusableFont(file: string, cause: unknown): GatescopeError {
  const message = 'The PDF could not be set in this font, which seems to be damaged';
  return new GatescopeError('ERR_PARSE', message, { file, cause });
}
