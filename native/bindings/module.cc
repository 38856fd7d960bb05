#include <napi.h>

#include <Eigen/Core>

namespace gatescope::bindings {

// Each area exports its own functions, from the file of its name.
void export_gst_models(Napi::Object exports);
void export_gst_fits(Napi::Object exports);
void export_factored(Napi::Object exports);
void export_design(Napi::Object exports);
void export_rate_design(Napi::Object exports);
void export_contraction(Napi::Object exports);
void export_distillation(Napi::Object exports);
void export_information(Napi::Object exports);
void export_bell(Napi::Object exports);
void export_linalg(Napi::Object exports);
void export_sdp(Napi::Object exports);

namespace {

// Eigen cuts a product into blocks by the CPU's caches, and the cuts decide how it rounds. With
// fixed sizes, all machines of one instruction set give the same bits.
bool fix_block_sizes() {
  Eigen::setCpuCacheSizes(32 << 10, 512 << 10, 32 << 20);
  return true;
}

Napi::Object init(Napi::Env, Napi::Object exports) {
  [[maybe_unused]] static const bool once = fix_block_sizes();
  export_gst_models(exports);
  export_gst_fits(exports);
  export_factored(exports);
  export_design(exports);
  export_rate_design(exports);
  export_contraction(exports);
  export_distillation(exports);
  export_information(exports);
  export_bell(exports);
  export_linalg(exports);
  export_sdp(exports);
  return exports;
}

}  // namespace
}  // namespace gatescope::bindings

using gatescope::bindings::init;
NODE_API_MODULE(gatescope_core, init)
