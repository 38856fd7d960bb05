// The built-in metrics of a whole model.
import type { Model } from '../../models';
import type { MetricTable } from '../quantity/definition';
import * as gateSets from './gate-sets';

export const MODEL_METRICS = {
  spamProbabilities: {
    value: gateSets.spamProbabilities,
    gaugeInvariant: true,
    title: 'SPAM probabilities',
    description: "Each outcome's probability straight after each preparation",
  },
  gateSetInfidelity: {
    value: gateSets.gateSetInfidelity,
    linearize: gateSets.linearizedGateSetInfidelity,
    title: 'Gate set infidelity',
    description: 'The mean entanglement infidelity of the gates',
  },
  predictedRbNumber: {
    value: gateSets.predictedRbNumber,
    linearize: gateSets.linearizedRbNumber,
    gaugeInvariant: true,
    title: 'Predicted RB number',
    description: 'The error per gate that randomized benchmarking over these gates would measure',
  },
  anglesBetweenAxes: {
    value: gateSets.anglesBetweenAxes,
    near: gateSets.axisAnglesNear,
    title: 'Angles between axes',
    description: 'The angle between the rotation axes of each two gates, in radians',
  },
} as const satisfies MetricTable<Model>;
