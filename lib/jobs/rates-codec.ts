// The bootstrap of a factored model. The addon checks that the sizes of its parts agree.
import { encodeNumbers } from '../core';
import { type RateBootstrapInput, type Refit, decodeModel, refitRates } from '../gst';
import { Model } from '../models';
import { decodeRefit, decodeResampling, encodeRefit, encodeResampling } from './bootstrap-codec';
import { type Codec, decodeRandom } from './codec';

export const ratesCodec: Codec<RateBootstrapInput, Refit> = {
  encodeInput: ({ model, compiled, slice, resampling, random, physical }) => ({
    model: Model.fromFactored(model),
    parameters: encodeNumbers(model.parameters),
    layers: compiled.layers,
    sequences: encodeNumbers(compiled.sequences),
    flat: encodeNumbers(slice.flat),
    flatCount: slice.flatCount,
    weights: encodeNumbers(slice.weights),
    ...encodeResampling(resampling),
    seed: random.key,
    physical,
  }),

  open: (stored) => {
    const given = stored.get('model');
    const model = decodeModel(given).factored ?? given.fail('a model with lists of errors');
    const labels = [...model.gates.keys()];
    const input: RateBootstrapInput = {
      model: model.with({ parameters: stored.get('parameters').numbers(model.parameters.length) }),
      compiled: {
        layers: stored.get('layers').list((layer) => layer.list((gate) => gate.choice(labels))),
        sequences: stored.get('sequences').numbers(),
      },
      slice: {
        flat: stored.get('flat').numbers(),
        flatCount: stored.get('flatCount').integer(0, model.parameters.length),
        weights: stored.get('weights').numbers(),
      },
      resampling: decodeResampling(stored),
      random: decodeRandom(stored.get('seed')),
      physical: stored.get('physical').boolean(),
    };
    return async (index, _, job) => encodeRefit(await refitRates(input, index, job));
  },

  decodeResult: (stored, { model }) => decodeRefit(stored, model.parameters.length),
};
