// Advice that fits where its reader is. A message is always made, stored and sent in the API's
// words, and the command line rewords it as it prints it.

type Scalar = string | number | boolean;
type OptionValue = Scalar | readonly Scalar[] | Readonly<Record<string, string>>;

/**
 * Names an option in an error, a warning or a note. Give each piece of advice a sentence of its own,
 * after the sentence that states the problem: a command that lacks the flag leaves that sentence out.
 *
 * | call | in the API | on the command line |
 * | --- | --- | --- |
 * | `option('allowMissing')` | the option \`allowMissing\` | `--allow-missing` |
 * | `option('mode', 'cptp')` | the option \`mode: "cptp"\` | `--mode cptp` |
 * | `option('maxLengths', [1, 2])` | the option \`maxLengths: [1,2]\` | `--max-lengths 1,2` |
 * | `option('gauge.group')` | the option \`gauge.group\` | `--gauge-group`, or else `--group` |
 *
 * The phrase begins with a small letter, so it cannot open a sentence. A sentence that names a
 * function, as in \`standardGateNames()\` with the backticks, is for the API alone.
 *
 * @example `The fit did not converge. Raise ${option('maxIterations')}.`
 */
export function option(name: string, value?: OptionValue): string {
  const shown = value === undefined ? '' : `: ${JSON.stringify(value).replaceAll('`', '\\u0060')}`;
  return `the option \`${name}${shown}\``;
}

const OPTION = /the option `([\w.]+)(?:: ([^`]*))?`/;
const FUNCTION = /`[\w.]+\([^`]*\)`/;
/** Results stored by version 0.1 name both, as in `maxIterations (--max-iterations)`. */
const BOTH = /\b[a-z]\w* \((--[a-z-]+)([^()]*)\)/;
const MENTION = new RegExp([OPTION, FUNCTION, BOTH].map(({ source }) => source).join('|'), 'g');
/** A sentence ends at a full stop before a capital, outside quotes and backticks. */
const SENTENCE = /(?:`[^`]*`|"[^"]*"|[^])+?(?:[.?](?= [A-Z])|$)/g;

function quote(word: string): string {
  return /^[\w.,:=+@/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function withValue(flag: string, json: string | undefined): string {
  if (json === undefined || json === 'true') return flag;
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    return flag;
  }
  const words =
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value).map((pair) => pair.join('='))
      : [String(value)];
  return words.map((word) => `${flag} ${quote(word)}`).join(' ');
}

function toFlag(name: string, json: string | undefined, flags: Set<string>): string | undefined {
  const isOff = json === 'false';
  const flag = [name, name.slice(name.lastIndexOf('.') + 1)]
    .map((path) => path.replace(/\.|(?=[A-Z])/g, '-').toLowerCase())
    .map((words) => `--${isOff ? 'no-' : ''}${words}`)
    .find((candidate) => flags.has(candidate));
  return flag === undefined || isOff ? flag : withValue(flag, json);
}

/**
 * A message as a command with these flags (`--mode`, …) prints it: each {@link option} becomes its
 * flag, and a later sentence is left out if it names an option without a flag, or a function.
 * `say` and `printJson` of the command line do this by themselves.
 */
export function withFlags(message: string, flags: Iterable<string>): string {
  if (message.search(MENTION) < 0) return message;
  const known = new Set(flags);
  const sentences = (message.match(SENTENCE) ?? []).map((sentence, index) => {
    let isPossible = true;
    const text = sentence.replace(
      MENTION,
      (whole, name?: string, json?: string, flag?: string, rest?: string) => {
        if (flag !== undefined && known.has(flag)) return `${flag}${rest}`;
        const spelled = name === undefined ? undefined : toFlag(name, json, known);
        if (spelled === undefined) isPossible = false;
        return spelled ?? whole;
      },
    );
    return isPossible || index === 0 ? text : '';
  });
  return sentences.join('');
}
