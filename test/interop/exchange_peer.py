"""Loads and runs exported circuits with Qiskit and Cirq: exchange_peer.py TASK FOLDER..."""
import base64
import io
import json
import sys
import zlib
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error


def load(folder, read=None):
    manifest = json.loads((folder / "manifest.json").read_text())
    read = read or (qasm2.loads if manifest["to"] == "qasm2" else qasm3.loads)
    circuits = [read((folder / entry["file"]).read_text()) for entry in manifest["circuits"]]
    return manifest["circuits"], circuits


def steps(circuit):
    """The operations in turn, with loops written out."""
    for step in circuit.data:
        if step.name == "for_loop":
            count, _, body = step.operation.params
            yield from list(steps(body)) * len(count)
        else:
            yield step.name


def unitaries(*folders):
    """Each circuit's unitary with q[0] as the left factor, by each loader, and as Qiskit writes it."""
    found = []
    for folder in folders:
        is_old = json.loads((folder / "manifest.json").read_text())["to"] == "qasm2"
        for read in [qasm2.loads, QuantumCircuit.from_qasm_str] if is_old else [qasm3.loads]:
            for entry, circuit in zip(*load(folder, read)):
                gates = circuit.remove_final_measurements(inplace=False)
                matrix = Operator(gates).reverse_qargs().data
                rows = [[{"re": x.real, "im": x.imag} for x in row] for row in matrix]
                text = (qasm2 if is_old else qasm3).dumps(circuit)
                found.append({"circuit": entry["circuit"], "unitary": rows, "text": text})
    return found


def compiled(*folders):
    """The operations of each circuit before and after the strongest optimization."""
    found = []
    for folder in folders:
        entries, circuits = load(folder)
        done = transpile(circuits, AerSimulator(), optimization_level=3, num_processes=1)
        found += [
            {"circuit": entry["circuit"], "before": list(steps(a)), "after": list(steps(b))}
            for entry, a, b in zip(entries, circuits, done)
        ]
    return found


def noisy(folder):
    """Runs a two-qubit design on a device whose second qubit is the worse."""
    noise = NoiseModel()
    for qubit, strength, misread in [(0, 0.004, 0.01), (1, 0.016, 0.04)]:
        noise.add_quantum_error(depolarizing_error(strength, 1), ["rx", "ry"], [qubit])
        noise.add_readout_error(ReadoutError([[0.99, 0.01], [misread, 1 - misread]]), [qubit])
    noise.add_all_qubit_quantum_error(depolarizing_error(0.02, 2), ["cz"])
    device = AerSimulator(method="density_matrix", noise_model=noise, max_parallel_threads=1)
    _, circuits = load(folder)
    done = transpile(circuits, basis_gates=["rx", "ry", "cz"], optimization_level=3, num_processes=1)
    counts = device.run(done, shots=1000, seed_simulator=1).result().get_counts()
    (folder / "counts.json").write_text(json.dumps(counts))
    return sum(list(steps(a)) != list(steps(b)) for a, b in zip(circuits, done))


def runtime_form(result):
    """The layout in which qiskit-ibm-runtime's RuntimeEncoder saves a Sampler's result."""
    def typed(kind, value):
        return {"__type__": kind, "__value__": value}

    def pub(one):
        buffer = io.BytesIO()
        np.save(buffer, one.data.c.array)
        array = typed("ndarray", base64.b64encode(zlib.compress(buffer.getvalue())).decode())
        fields = {"c": typed("BitArray", {"array": array, "num_bits": one.data.c.num_bits})}
        data = typed("DataBin", {"field_names": ["c"], "shape": [], "fields": fields})
        return typed("SamplerPubResult", {"data": data, "metadata": one.metadata})

    return typed("PrimitiveResult", {"pub_results": [pub(one) for one in result], "metadata": {}})


def cirq_results(circuits, shots, one_key):
    """The same gates in Cirq, measured under one key or under a key for each bit."""
    import cirq

    results = []
    for circuit in circuits:
        qubits = cirq.LineQubit.range(circuit.num_qubits)
        program = cirq.Circuit()
        for step in circuit.data:
            on = [qubits[circuit.find_bit(qubit).index] for qubit in step.qubits]
            if step.name == "measure" and not one_key:
                program.append(cirq.measure(*on, key=f"c_{circuit.find_bit(step.clbits[0]).index}"))
            elif step.name not in ("measure", "barrier"):
                program.append(cirq.MatrixGate(Operator(step.operation).reverse_qargs().data).on(*on))
        if one_key:
            program.append(cirq.measure(*qubits, key="m"))
        results.append(cirq.Simulator(seed=1).run(program, repetitions=shots))
    return results


def save_results(folder):
    """Runs the circuits without noise, and saves the results in each of the usual ways."""
    import cirq
    from qiskit_aer.primitives import SamplerV2

    entries, circuits = load(folder)
    shots = 20
    plain = AerSimulator().run(circuits, shots=shots, memory=True).result()
    pubs = SamplerV2().run(circuits, shots=shots).result()
    bits = [pub.data.c for pub in pubs]
    for entry, circuit in zip(entries, circuits):
        circuit.name = entry["file"]
    named = AerSimulator().run(circuits[::-1], shots=shots).result()
    by_bit = cirq_results(circuits, shots, one_key=False)
    forms = {
        "counts": plain.get_counts(),
        "result": plain.to_dict(),
        "named-and-reversed": named.to_dict(),
        "memory": [plain.get_memory(i) for i in range(len(circuits))],
        "sampler-counts": [b.get_counts() for b in bits],
        "sampler-integers": [b.get_int_counts() for b in bits],
        "sampler-strings": [b.get_bitstrings() for b in bits],
        "sampler-bytes": [b.array.tolist() for b in bits],
        "sampler-registers": [{k: b.get_counts() for k, b in pub.data.items()} for pub in pubs],
        "sampler-runtime": runtime_form(pubs),
        "cirq-bits": [{k: v.tolist() for k, v in r.measurements.items()} for r in by_bit],
    }
    texts = {name: json.dumps(form, default=str) for name, form in forms.items()}
    texts["printed"] = str(plain.get_counts())
    texts["cirq-bits-json"] = cirq.to_json(by_bit)
    if not any("measurements" in entry for entry in entries):
        whole = cirq_results(circuits, shots, one_key=True)
        texts["cirq-json"] = cirq.to_json(whole)
        texts["cirq-rows"] = json.dumps([r.measurements["m"].tolist() for r in whole])
        texts["cirq-records"] = json.dumps([r.records["m"].tolist() for r in whole])
        np.save(folder / "cirq.npy", [r.measurements["m"] for r in whole])
    np.save(folder / "sampler.npy", [b.array for b in bits])
    for name, text in texts.items():
        (folder / f"{name}.json").write_text(text)
    return [folder / f"{name}.json" for name in texts] + list(folder.glob("*.npy"))


def saved(*folders):
    return [str(path) for folder in folders for path in save_results(folder)]


if __name__ == "__main__":
    task = {f.__name__: f for f in (unitaries, compiled, noisy, saved)}[sys.argv[1]]
    print(json.dumps(task(*map(Path, sys.argv[2:]))))
