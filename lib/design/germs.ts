// Amplificationally complete germs: the candidates for native/design/germ_search.h.
import { germsJob } from '../addon';
import type { Circuit } from '../circuits';
import { type Control, Random, range } from '../core';
import { type Model, layoutOf } from '../models';
import { onLines, unitaryPart } from './gates';

/** Each search has all the short words, up to `listed` of them, and `drawn` longer ones. */
const SEARCHES = [
  { listed: 250, drawn: 150, longest: 8 },
  { listed: 1000, drawn: 1000, longest: 16 },
  { listed: 1000, drawn: 2000, longest: 48 },
];

/** Whether the word comes before all its rotations, and so is no power of a shorter one. */
function isLyndon(word: readonly number[]): boolean {
  return range(word.length - 1, 1).every((shift) => {
    const turned = (i: number): number => word[(i + shift) % word.length];
    const first = word.findIndex((letter, i) => letter !== turned(i));
    return first >= 0 && word[first] < turned(first);
  });
}

/** The single gates come first. A rotation or a power of a germ amplifies what the germ does. */
function candidateWords(
  letters: number,
  { listed, drawn, longest }: (typeof SEARCHES)[number],
): number[][] {
  const words = range(letters).map((letter) => [letter]);
  let length = 2;
  for (; length <= longest && words.length + letters ** length / length <= listed; length++) {
    for (let code = 0; code < letters ** length; code++) {
      const word = range(length).map((i) => Math.floor(code / letters ** i) % letters);
      if (isLyndon(word)) words.push(word);
    }
  }
  const random = new Random(0);
  for (let i = 0; i < drawn && length <= longest; i++) {
    const size = length + random.integer(longest - length + 1);
    words.push(range(size).map(() => random.integer(letters)));
  }
  return words;
}

/** Germs for the target's unitary gates, and the number of directions that they leave unamplified. */
export async function findGerms(
  target: Model,
  control: Control,
): Promise<{ germs: Circuit[]; unamplified: number }> {
  const model = unitaryPart(target);
  let found = { germs: [] as Circuit[], unamplified: 0 };
  if (model === undefined) return found;
  const isFixed = (label: string): boolean => model.fixedGates.includes(label);
  const labels = [...model.gates.keys()];
  for (const search of SEARCHES) {
    const words = candidateWords(labels.length, search).filter(
      (word) => !word.every((letter) => isFixed(labels[letter])),
    );
    if (words.length === 0) break;
    const starts = new Int32Array(words.length + 1);
    words.forEach((word, i) => (starts[i + 1] = starts[i] + word.length));
    const { chosen, unamplified } = await germsJob.async(
      {
        layout: layoutOf(model),
        elements: model.elements(),
        letters: Int32Array.from(words.flat()),
        starts,
        required: labels.length - model.fixedGates.length,
      },
      control,
    );
    const germs = Array.from(chosen, (index) => words[index])
      .sort((a, b) => a.length - b.length)
      .map((word) =>
        onLines(
          target,
          word.map((letter) => labels[letter]),
        ),
      );
    found = { germs, unamplified };
    if (unamplified === 0) break;
  }
  return found;
}
