#pragma once

// What the requests of lib/addon/factored.ts share.

#include "bindings/gst_requests.h"
#include "gst/factored/program.h"

namespace gatescope::bindings {

inline constexpr int kMaxFittedRates = 4096;

gst::Register read_register(const Fields& request);

// A register and its circuits. The program is made off the JavaScript thread.
struct FactoredCircuits {
  explicit FactoredCircuits(const Fields& request)
      : model(read_register(request)), tokens(request.doubles("sequences")) {}

  gst::Register model;
  std::vector<double> tokens;
};

struct SliceRequest {
  SliceRequest(const Fields& request, gst::Index size)
      : weights(read_vector(request, "weights", size)) {
    const gst::Index count = request.integer("flatCount", 0, size);
    directions = read_vector(request, "flat", size * count).reshaped(size, count);
    expect((weights.array() > 0).all(), "positive weights");
  }

  gst::Vector weights;
  gst::Matrix directions;
};

}  // namespace gatescope::bindings
