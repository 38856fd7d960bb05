import { constants } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { GatescopeError, checkString, invalidArgument } from '../core';

const FORMATS = ['.html', '.htm', '.pdf', '.ipynb'];

/** The lower-case extension of a path that a report can be written to. Ask before long work. */
export async function checkDestination(path: string): Promise<string> {
  const extension = extname(checkString('path', path)).toLowerCase();
  if (!FORMATS.includes(extension))
    throw invalidArgument("the report's file", 'a name that ends in .html, .pdf or .ipynb', path);
  const refuse = (reason: string): never => {
    throw new GatescopeError('ERR_FILE', `Cannot write the report: ${reason}`, { file: path });
  };
  const [folder, file] = await Promise.all(
    [dirname(path), path].map((name) => stat(name).catch(() => undefined)),
  );
  if (!folder?.isDirectory()) refuse('its folder does not exist');
  if (file?.isDirectory()) refuse('it is a folder');
  for (const name of file ? [dirname(path), path] : [dirname(path)])
    await access(name, constants.W_OK).catch(() => refuse('permission denied'));
  return extension;
}
