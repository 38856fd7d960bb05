// Which processes round alike. Only they may share a batch, so each build has a queue of its own.
import { createHash } from 'node:crypto';
import { instructionSet } from '../addon';
import { classifyBellStatesAsync, sampleBellStatesAsync } from '../bell';
import { Random, packageVersion } from '../core';
import { gstCircuits } from '../design';
import { encodeResult, runGst } from '../gst';
import { standardGateSet } from '../models';
import { simulateDataAsync } from '../simulation';

/** Every bit of some small jobs, which shows another compiler, maths library or JavaScript engine. */
async function probe(): Promise<object> {
  const set = standardGateSet('XY');
  const noisy = set.target
    .rotate({ maxAngle: 0.02, seed: 1 })
    .depolarize({ gates: 0.01, spam: 0.02 });
  const circuits = gstCircuits({ ...set, maxLengths: [1, 2] });
  const data = await simulateDataAsync(noisy, circuits, { shots: 500, seed: 1 });
  const states = await sampleBellStatesAsync(3, 4, { region: 'ppt', seed: 1 });
  const random = new Random(1);
  const { cos, exp, log, log1p, sin } = Math;
  return {
    fit: encodeResult(await runGst(data, { mode: 'cptp', bootstrap: 2 })),
    classes: await classifyBellStatesAsync(states, { level: 1 }),
    functions: Array.from({ length: 500 }, () => 10 * random.uniform()).map((x) => [
      [cos, exp, log, log1p, sin].map((f) => f(x)),
      x ** x,
    ]),
  };
}

let name: Promise<string> | undefined;

/** Such as `0.1.0-x64-avx2-3f9a0c1d22b7`: the version, the processor, and a hash of the probe. */
export function buildName(): Promise<string> {
  return (name ??= probe().then((results) => {
    const hash = createHash('sha256').update(JSON.stringify(results)).digest('hex');
    return [packageVersion(), process.arch, instructionSet(), hash.slice(0, 12)].join('-');
  }));
}
