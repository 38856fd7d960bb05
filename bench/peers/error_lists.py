"""pyGSTi's fit of H and S errors on each gate's own qubits, for qubits in a line. Prints a JSON line."""

import json
import resource
import sys
import warnings
from itertools import product

import pygsti
from pygsti.forwardsims import mapforwardsim_calc_densitymx  # noqa: F401 (fails without Cython)
from pygsti.models.modelconstruction import create_crosstalk_free_model
from pygsti.processors import QubitProcessorSpec

# An S rate is the square of its parameter, so a search that starts at zero stays there.
START = {"H": 0.0, "S": 1e-4}
FLIP = 5e-3


def errors(width: int) -> dict[tuple[str, str], float]:
    paulis = ["".join(letters) for letters in product("IXYZ", repeat=width)][1:]
    return {(kind, pauli): rate for kind, rate in START.items() for pauli in paulis}


def main(file: str, qubits: int, simulator: str) -> None:
    warnings.simplefilter("ignore")
    data = pygsti.io.read_dataset(file, verbosity=0)
    pairs = [(q, q + 1) for q in range(qubits - 1)]
    processor = QubitProcessorSpec(qubits, ["Gxpi2", "Gypi2", "Gcphase"], availability={"Gcphase": pairs})
    flips = {("S", "X"): FLIP}
    model = create_crosstalk_free_model(
        processor,
        lindblad_error_coeffs={"Gxpi2": errors(1), "Gypi2": errors(1), "Gcphase": errors(2), "prep": flips, "povm": flips},
        lindblad_parameterization="auto",
        independent_gates=True,
        independent_spam=True,
        simulator=simulator,
    )
    # One stage and the likelihood alone: it has no gauge to fix, and is spared the error bars.
    protocol = pygsti.protocols.GateSetTomography(
        pygsti.protocols.GSTInitialModel(model=model),
        gaugeopt_suite=None,
        objfn_builders=pygsti.protocols.GSTObjFnBuilders(
            [pygsti.objectivefns.ObjectiveFunctionBuilder.create_from("logl")]
        ),
        badfit_options={"actions": ()},
        verbosity=0,
        name="fit",
    )
    design = pygsti.protocols.GateSetTomographyDesign(processor, [list(data.keys())])
    results = protocol.run(pygsti.protocols.ProtocolData(design, data), disable_checkpointing=True)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    figures = {
        "seconds": usage.ru_utime + usage.ru_stime,
        "mib": usage.ru_maxrss / 1024,
        "parameters": model.num_params,
        "twoDeltaLogL": 2 * float(results.estimates["fit"].final_objective_fn().fn()),
    }
    print(json.dumps(figures))


main(sys.argv[1], int(sys.argv[2]), sys.argv[3])
