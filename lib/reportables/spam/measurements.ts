// POVMs and instruments as channels, to which the fidelities and distances apply as they are.
import { QuantumChannel, defaultSuperoperator, settleStates } from '../../channels';
import { invalidArgument } from '../../core';
import { Matrix } from '../../linalg';
import { type GateLike, mismatch, toChannel } from '../operands';
import { toOperator } from './states';

/** Σ blockₖ ⊗ |k⟩⟨k|, from Choi matrices of maps on dimension `inputDimension`. */
function withRecord(blocks: Matrix[], inputDimension: number): QuantumChannel {
  if (blocks.some((block) => block.rows !== blocks[0].rows))
    throw mismatch('The outcomes have different dimensions');
  const record = (k: number): Matrix => Matrix.diagonal(blocks.map((_, i) => (i === k ? 1 : 0)));
  const choi = blocks.map((block, k) => block.kron(record(k))).reduce((x, y) => x.add(y));
  return QuantumChannel.ofChoi(choi, inputDimension);
}

function inOrder<T>(name: string, members: ReadonlyMap<string, T> | readonly T[]): T[] {
  const isCollection = members instanceof Map || Array.isArray(members);
  const list = isCollection ? [...(members.values() as Iterable<T>)] : [];
  if (list.length > 0) return list;
  throw invalidArgument(name, 'a Map or an array with one or more outcomes', members);
}

/** The channel ρ ↦ Σ Tr(Eₖρ)·|k⟩⟨k|, with k counting the effects in the order given. */
export function povmChannel(
  effects: ReadonlyMap<string, Matrix> | readonly Matrix[],
): QuantumChannel {
  const list = inOrder('effects', effects);
  // Fewer kets than their length cannot make a measurement.
  const read =
    list.length < list[0]?.rows ? list : settleStates('povmChannel', 'coordinates', list);
  const blocks = read.map((effect) => toOperator('an effect', effect).transpose());
  return withRecord(blocks, blocks[0].rows);
}

/** The channel ρ ↦ Σ Aₖ(ρ) ⊗ |k⟩⟨k|, with k counting the members in the order given. */
export function instrumentChannel(
  members: ReadonlyMap<string, GateLike> | readonly GateLike[],
): QuantumChannel {
  const channels = inOrder('members', members).map((member) => {
    // A member is no channel, so its looking like one in another form is no ground for a warning.
    const isOpen = member instanceof Matrix && !member.kind && member.rows === member.cols;
    return toChannel(
      'a member',
      isOpen ? member.tagged(defaultSuperoperator(member.rows)) : member,
    );
  });
  const { inputDimension } = channels[0];
  if (channels.some((channel) => channel.inputDimension !== inputDimension))
    throw mismatch('The members have different input dimensions');
  return withRecord(
    channels.map((channel) => channel.choi()),
    inputDimension,
  );
}
