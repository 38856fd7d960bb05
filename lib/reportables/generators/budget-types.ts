import type { ReportableQty } from '../quantity/quantity';

/** A combination of error rates that a small change of gauge leaves as it is. */
export interface ErrorBudgetTerm {
  /** The term in words, such as `Gxpi2:0 turns qubit 1 about Z by 3.1(2) mrad`. */
  readonly description: string;
  /** Hamiltonian (coherent), stochastic, correlation or active. */
  readonly type: 'H' | 'S' | 'C' | 'A';
  /** One gate if the error is intrinsic to it, and otherwise the gates that it relates. */
  readonly gates: readonly string[];
  /** The qubits that the error acts on. */
  readonly qubits: readonly string[];
  /** Whether it acts on a qubit that its gates should leave alone, or couples qubits that they should not. */
  readonly crosstalk: boolean;
  /** The rates that it sums. `paulis` is a label of `projectErrorGenerator`, such as `IZ` or `X,Y`. */
  readonly rates: readonly {
    readonly gate: string;
    readonly type: 'H' | 'S' | 'C' | 'A';
    readonly paulis: string;
    readonly coefficient: number;
  }[];
  /** The sum. For type H it is half of the angle of rotation, in radians. */
  readonly value: ReportableQty;
  /** By how much the gates' summed infidelity would fall without it: for type H, what calibration gains. */
  readonly infidelity: ReportableQty;
  /** Whether it differs from zero by more than chance allows among so many terms. */
  readonly significant: boolean;
}

/** The result of {@link errorBudget}. Infidelities are entanglement infidelities, to leading order. */
export interface ErrorBudget {
  /** The infidelity summed over the gates, in the gauge that makes it least. */
  readonly infidelity: ReportableQty;
  /** The part of it that belongs to no single gate: the coherent errors between gates. */
  readonly relational: ReportableQty;
  /** The rest of it, by gate and by the qubits that the errors act on. */
  readonly map: readonly {
    readonly gate: string;
    readonly qubits: readonly string[];
    readonly crosstalk: boolean;
    readonly coherent: ReportableQty;
    readonly stochastic: ReportableQty;
  }[];
  /**
   * The significant errors, costliest first: each coherent term, and a gate's stochastic terms summed
   * by the qubits that they act on.
   */
  readonly ranked: readonly ErrorBudgetTerm[];
  /** A complete and independent set of terms. For a dense model it depends on the target alone, and so does its order. */
  readonly terms: readonly ErrorBudgetTerm[];
  /** The gates that were left out, and any reason to distrust the first order. */
  readonly warnings: readonly string[];
}
