"""pyGSTi's first-order gauge-invariant directions, and their values for given gates."""
import importlib
import json
import sys

import numpy as np
from pygsti.baseobjs import Basis, CompleteElementaryErrorgenBasis
from pygsti.modelmembers import operations
from scipy.linalg import logm

request = json.load(sys.stdin)
model = importlib.import_module("pygsti.modelpacks." + request["pack"]).target_model("static")
labels = {str(label): label for label in model.operations}
for name, label in labels.items():
    ideal = model.operations[label].to_dense()
    generator = logm(np.array(request["gates"][name]) @ ideal.T).real
    error = operations.LindbladErrorgen.from_error_generator(generator, request["family"], "PP", "pp", truncate=True)
    model.operations[label] = operations.ComposedOp(
        [operations.StaticArbitraryOp(ideal, "pp"), operations.ExpErrorgenOp(error)]
    )
gauge = CompleteElementaryErrorgenBasis(Basis.cast("PP", 4), model.state_space, tuple(request["types"]))
model.setup_fogi(gauge, include_spam=False)
qubits = model.state_space.sole_tensor_product_block_labels
store = model.fogi_store
directions = store.fogi_directions.toarray().real
coefficients = {label: gate.errorgen_coefficients() for label, gate in model.operations.items()}


def name_of(gate, error):
    def spread(letters):
        return "".join(dict(zip(error.sslbls, letters)).get(q, "I") for q in qubits)

    return [str(gate), error.errorgen_type, ",".join(map(spread, error.basis_element_labels))]


json.dump(
    {
        "rates": [name_of(*pair) for pair in store.errorgen_space_op_elem_labels],
        "directions": directions.T.tolist(),
        "values": store.opcoeffs_to_fogi_components_array(coefficients).real.tolist(),
    },
    sys.stdout,
)
