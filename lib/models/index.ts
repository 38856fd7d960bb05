// What other areas may use: the public surface, and these.
export * from './public';
export { alignModel } from './align';
export { PARAMETERIZATIONS, checkFixedGates } from './definition';
export { resolveGateSetName } from './gate-sets';
export { areUnnamed, isSpamLabel, listLabels } from './labels';
export { basisOf, familyOf, layoutOf, partsOf, signatureOf } from './layout';
export { operationLabels } from './parts';
export { familyMember } from './family';
