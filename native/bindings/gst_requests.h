#pragma once

// What the requests of lib/addon/gst.ts share.

#include <utility>

#include "bindings/job.h"
#include "gst/circuits/compiled.h"
#include "gst/gauge/loss.h"
#include "gst/search/objective.h"

namespace gatescope::bindings {

using SharedCircuits = std::shared_ptr<const gst::Compiled>;

template <class T>
T read_choice(const Fields& request, const char* name,
              std::initializer_list<std::pair<const char*, T>> choices) {
  const std::string given = request.string(name);
  for (const auto& [text, choice] : choices) {
    if (given == text) return choice;
  }
  throw Error(kInvalidArgument, std::string("Expected a known name for ") + name);
}

gst::Vector read_vector(const Fields& request, const char* name);
gst::Vector read_vector(const Fields& request, const char* name, gst::Index size);
gst::Counts read_counts(const Fields& request);
gst::Layout read_layout(const Fields& request);
gst::Basis read_basis(const Fields& request, const gst::Layout& layout);
gst::FamilyChoice read_family(const Fields& request, const gst::Layout& layout);
gst::GaugeGoal read_goal(const Fields& goal, const gst::Layout& layout);

// Refuses a model with too many elements for a dense JᵀJ.
void check_fit_size(gst::Index size);

// An object that keeps the circuits alive for as long as JavaScript keeps it.
Napi::Object to_handle(Napi::Env env, SharedCircuits circuits);

// The handle `circuits`, or else new circuits from `layout` and `sequences`.
SharedCircuits read_circuits(const Fields& request);

struct Experiment {
  explicit Experiment(const Fields& request);

  const gst::Layout& layout() const { return circuits->layout(); }
  // Call it off the JavaScript thread, since it may have to be made.
  const gst::Plan& plan() const;

  SharedCircuits circuits;
  gst::Counts counts;
};

Pack pack_numbers(gst::Matrix numbers);

}  // namespace gatescope::bindings
