// A Redis URL. Its password must reach no message, so no part of a URL that is refused is quoted.
import { GatescopeError } from '../core';

const DEFAULT_PORT = 6379;

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly isSecure: boolean;
  /** The host and the port, for messages. */
  readonly name: string;
}

function refusal(): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    'Expected a Redis URL such as redis://host:port/database, or rediss:// for TLS. In a password, ' +
      'write % as %25, / as %2F, ? as %3F and # as %23. The URL is not shown, since it may hold one.',
  );
}

function decode(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw refusal();
  }
}

export function parseAddress(text: string): Address {
  if (typeof text !== 'string' || !URL.canParse(text)) throw refusal();
  const { protocol, username, password, hostname, port, pathname } = new URL(text);
  // An unescaped /, ? or # in a password would turn its first part into the host or the port.
  const isSound =
    /^rediss?:$/.test(protocol) &&
    hostname !== '' &&
    port !== '0' &&
    /^(\/\d{0,9})?$/.test(pathname) &&
    !/[?#]/.test(text);
  if (!isSound) throw refusal();
  return {
    host: hostname.replace(/^\[(.*)\]$/, '$1'),
    port: Number(port || DEFAULT_PORT),
    db: Number(pathname.slice(1)),
    username: decode(username),
    password: decode(password) ?? (process.env.GATESCOPE_REDIS_PASSWORD || undefined),
    isSecure: protocol === 'rediss:',
    name: `${hostname}:${port || DEFAULT_PORT}`,
  };
}

/** The words of an error from Redis or its clients, without the credentials that they may quote. */
export function reasonOf(error: unknown, { username, password }: Address): string {
  const { message, code } = error as NodeJS.ErrnoException;
  // Redis quotes the start of a command that it does not know, and may cut a password in two.
  let reason = (message || code || 'no reason given').replace(
    /,? with args beginning with[^]*/,
    '',
  );
  // A password given without its colon is taken for the user's name.
  for (const secret of [password, username]) if (secret) reason = reason.replaceAll(secret, '***');
  return reason;
}
