// What other areas may use: the public surface, and these.
export * from './public';
export { alignModel, densePair } from './align';
export { PARAMETERIZATIONS, checkFixedGates, namesOf } from './definition';
export { resolveGateSetName } from './gate-sets';
export { areUnnamed, isSpamLabel, listLabels } from './labels';
export { basisOf, familyOf, layoutOf, partsOf, signatureOf } from './layout';
export { operationLabels } from './parts';
export { familyMember } from './family';
export {
  DEFINITION_KEYS,
  MAX_DIMENSION,
  checkOperationCount,
  CheckedDefinition,
  refuse,
  checkReal,
  checkOperation,
  dimensionOf,
  checkLineNames,
  checkDefinition,
} from './definition';
export { distanceBetween } from './distance';
export { errorMap } from './error-maps';
export { type ErrorRates, parametersOf, partsWith } from './family';
export {
  Z_INSTRUMENT,
  type Register,
  type UnitaryOf,
  positionsOf,
  standardUnitary,
  idealGates,
  idealLayer,
} from './ideal';
export {
  JSON_FORMAT,
  type JsonObject,
  malformed,
  jsonObject,
  jsonList,
  jsonString,
  jsonVector,
  jsonMatrix,
  addOnce,
  modelToJson,
  definitionFromJson,
  ratesFromJson,
} from './json';
export {
  IDLE,
  DEFAULT_PREP,
  DEFAULT_POVM,
  UNNAMED_LINE,
  formatLayer,
  isIdleName,
  isGlobalIdle,
  compareLines,
  qubitsOf,
} from './labels';
export { type Part } from './layout';
export { depolarizingMap, depolarized, rotated } from './noise';
export {
  type Outcomes,
  type Parts,
  type Member,
  mapValues,
  mapParts,
  members,
  memberSize,
  elementCount,
  toElements,
  fromElements,
  findTraceViolation,
} from './parts';
export {
  MAX_QUBITS,
  levelsOf,
  conjugation,
  embed,
  projectors,
  idealSpam,
  idealInstrument,
} from './register';
export { isPairName, rotationPair, isStandardGate, principalGateName } from './standard-gates';
export { type Survey, surveyData } from './survey';
export { evaluate } from './files/expression';
export {
  complexVector,
  complexMatrix,
  storedGenerator,
  storedPauliNoise,
} from './files/pygsti-errors';
export { type LayerParts, explicitGates } from './files/pygsti-layers';
export { type StateSpace, readStateSpace, evaluateMember } from './files/pygsti-members';
export { modelFromPygsti } from './files/pygsti-reader';
export { modelToPygsti } from './files/pygsti-writer';
export { parseError, located, basisConverter, storedModel, forPygsti } from './files/stored';
export { parseModelText } from './files/text-reader';
export {
  type Directive,
  type Table,
  type Block,
  parseRow,
  toMatrix,
  scanText,
} from './files/text-syntax';
export { formatModelText } from './files/text-writer';
export { nearestName } from './suggest';
export { type Factored, bitStrings, ratesAsIn } from './factored/factored';
export { sliceOf, typesIn, withFamily } from './factored/families';
export { listsOf, withErrors } from './factored/lists';
export { adaptFactored, asFactored, factorModel, inferFactored } from './factored/target';
export { storedRates } from './files/stored-rates';
export {
  type ErrorName,
  type ErrorTerm,
  POVM,
  PREP,
  formatError,
  isSpam,
  lettersOf,
  narrow,
  spread,
  supportOf,
  termKey,
} from './factored/terms';
