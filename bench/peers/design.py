"""Times pyGSTi's choice of fiducials, germs and fiducial pairs, for bench/suites/design.js.

Reads a request as JSON on standard input, and writes a line of JSON as each step ends. It uses
greedy searches, real arithmetic, the ideal gates alone and few candidates, and is killed after the
request's `limitSeconds` of CPU time.
"""

import contextlib
import importlib
import json
import signal
import sys
import time
import warnings
from typing import Any

import numpy as np
from pygsti.algorithms import fiducialpairreduction, fiducialselection, germselection
from pygsti.protocols import StandardGSTDesign


def report(step: str, start: float, **facts: Any) -> None:
    line = json.dumps({"step": step, "seconds": time.process_time() - start, **facts})
    print(line, file=sys.__stdout__, flush=True)


def design(request: dict[str, Any]) -> None:
    pack = importlib.import_module(f"pygsti.modelpacks.{request['pack']}")
    target = pack.target_model("full TP")
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, request["limitSeconds"])
    preps, measures = fiducialselection.find_fiducials(
        target,
        candidate_fid_counts={request["fiducialLength"]: "all upto"},
        ops_to_omit=[label for label in target.operations if len(label.sslbls or ()) > 1],
        algorithm="greedy",
        assume_clifford=True,
        verbosity=0,
    )
    report("fiducials", start, preps=len(preps), measures=len(measures))
    germs = germselection.find_germs(
        target,
        randomize=False,
        candidate_germ_counts={3: "all upto", 4: 10, 5: 10, 6: 10},
        candidate_seed=1,
        seed=1,
        mode="compactEVD",
        float_type=np.double,
        verbosity=0,
    )
    report("germs", start, germs=[germ.str for germ in germs])
    vectors, _ = germselection.germ_set_spanning_vectors(
        target, germs, float_type=np.double, verbosity=0
    )
    pairs = fiducialpairreduction.find_sufficient_fiducial_pairs_per_germ_global(
        target, preps, measures, germ_vector_spanning_set=vectors, float_type=np.double, seed=1
    )
    experiment = StandardGSTDesign(
        target, preps, measures, germs, request["maxLengths"], fiducial_pairs=pairs
    )
    circuits = experiment.all_circuits_needing_data
    report("reduction", start, circuits=[circuit.str for circuit in circuits])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with contextlib.redirect_stdout(sys.stderr):
        design(json.load(sys.stdin))
