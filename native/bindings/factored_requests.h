#pragma once

// What the requests of lib/addon/factored.ts share.

#include "bindings/gst_requests.h"
#include "gst/factored/program.h"

namespace gatescope::bindings {

gst::Register read_register(const Fields& request);

// A register and its circuits. The program is made off the JavaScript thread.
struct FactoredCircuits {
  explicit FactoredCircuits(const Fields& request)
      : model(read_register(request)), tokens(request.doubles("sequences")) {}

  gst::Register model;
  std::vector<double> tokens;
};

}  // namespace gatescope::bindings
