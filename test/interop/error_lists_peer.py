"""pyGSTi's side of the tests of factored models. The request on standard input names a task."""

import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pygsti.baseobjs import Basis, CompleteElementaryErrorgenBasis
from pygsti.circuits import Circuit
from pygsti.models import Model
from pygsti.models import modelconstruction as construction
from pygsti.processors import QubitProcessorSpec


def predictions(model: Model, circuits: list[str]) -> list[dict[str, float]]:
    return [{key[0]: float(p) for key, p in model.probabilities(Circuit(text)).items()} for text in circuits]


def load(path: str, circuits: list[str]) -> dict[str, Any]:
    model = Model.read(path)
    # A fit sets the parameters, which must leave the model as it was read.
    model.from_vector(model.to_vector())
    return {
        "class": type(model).__name__,
        "parameters": model.num_params,
        "gates": list(model.processor_spec.gate_names),
        "probabilities": predictions(model, circuits),
    }


def noise_models(qubits: int) -> Iterator[tuple[str, Model]]:
    def processor(*idles: str) -> QubitProcessorSpec:
        pairs = [(q, q + 1) for q in range(qubits - 1)]
        availability = {"Gcphase": pairs} | ({"{idle}": [None]} if "{idle}" in idles else {})
        return QubitProcessorSpec(qubits, ["Gxpi2", "Gypi2", "Gcphase", *idles], availability=availability)

    local, cloud = construction.create_crosstalk_free_model, construction.create_cloud_crosstalk_model
    decay = {("S", "X"): 0.01, ("S", "Y"): 0.01, ("A", "X", "Y"): -0.006, ("C", "X", "Y"): 0.002}
    lindblad = {
        "Gxpi2": {("H", "Z"): 0.03} | decay,
        "Gcphase": {("H", "ZY"): 0.03, ("S", "IX"): 0.01},
        "prep": {("H", "X"): 0.02},
        "povm": decay,
    }
    yield "Lindblad", local(processor(), lindblad_error_coeffs=lindblad)
    yield "stochastic", local(
        processor(),
        depolarization_strengths={"Gcphase": 0.05, "prep": 0.02},
        stochastic_error_probs={"Gypi2": [0.01, 0.02, 0.03]},
    )
    idle = {"Gi": {("H", "X"): 0.03}}
    yield "padded", local(processor("Gi"), lindblad_error_coeffs=idle, implicit_idle_mode="pad_1Q", independent_gates=True)
    yield "full", local(processor(), ideal_spam_type="tensor product full TP")
    crosstalk = {
        ("Gxpi2", 0): {("H", "Z:1"): 0.05, ("S", "X:0"): 0.01},
        ("Gypi2", 1): {("H", "ZZ:1,2"): 0.04},
        "{idle}": {("H", "XZ:2,1"): 0.03},
        "povm": {("S", "X:2"): 0.02},
    }
    for composition in ["gates", "errorgens"]:
        model = cloud(
            processor("{idle}"), lindblad_error_coeffs=crosstalk, implicit_idle_mode="only_global", errcomp_type=composition
        )
        yield f"cloud, {composition}", model


def write(folder: str, qubits: int, circuits: list[str]) -> dict[str, Any]:
    found = {}
    for index, (name, model) in enumerate(noise_models(qubits)):
        path = Path(folder, f"{qubits}-{index}.json")
        model.write(path)
        found[name] = {"path": str(path), "probabilities": predictions(model, circuits)}
    return found


def invariants(path: str) -> dict[str, Any]:
    """The first-order gauge-invariant directions of the gates' H and S rates, and their values."""
    model = Model.read(path)
    gauge = CompleteElementaryErrorgenBasis(Basis.cast("PP", 4), model.state_space, ("H", "S"))
    model.setup_fogi(gauge, include_spam=False)
    store = model.fogi_store
    rates = store.errorgen_space_op_elem_labels
    coefficients = {gate: model.circuit_layer_operator(gate, "op").errorgen_coefficients() for gate, _ in rates}
    qubits = model.state_space.qubit_labels

    def letters(error: Any) -> str:
        return "".join(dict(zip(error.sslbls, error.basis_element_labels[0])).get(q, "I") for q in qubits)

    return {
        "rates": [[str(gate), error.errorgen_type, letters(error)] for gate, error in rates],
        "directions": store.fogi_directions.toarray().real.T.tolist(),
        "values": store.opcoeffs_to_fogi_components_array(coefficients).real.tolist(),
    }


warnings.simplefilter("ignore")
request = json.load(sys.stdin)
task = {"load": load, "write": write, "invariants": invariants}[request["task"]]
print(json.dumps([task(**arguments) for arguments in request["calls"]]))
