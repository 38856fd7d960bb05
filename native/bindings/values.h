#pragma once

#include <napi.h>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <string>
#include <vector>

#include "runtime/error.h"

namespace gatescope::bindings {

// The checked fields of a JavaScript object. Each reader throws kInvalidArgument naming the field.
// Arrays are copied, so nothing JavaScript does later, in a getter or elsewhere, can reach them.
class Fields {
 public:
  Fields(Napi::Value value, const char* name);

  bool has(const char* name) const;
  bool boolean(const char* name) const;
  double number(const char* name) const;  // Finite.
  int64_t integer(const char* name, int64_t min, int64_t max) const;
  std::string string(const char* name) const;
  Napi::Function function(const char* name) const;
  void* wrapped(const char* name, const napi_type_tag& tag) const;  // What napi_wrap put there.
  Fields object(const char* name) const;
  std::vector<Fields> objects(const char* name) const;
  std::vector<double> doubles(const char* name) const;  // A Float64Array of finite numbers.
  std::vector<double> doubles(const char* name, size_t length) const;
  std::vector<int32_t> integers(const char* name, int64_t min,
                                int64_t max) const;  // An Int32Array.

 private:
  Napi::Object object_;
};

// A new Float64Array, Int32Array, ... holding a copy of the values.
template <class T>
Napi::TypedArrayOf<T> to_typed_array(Napi::Env env, const T* values, size_t length) {
  auto array = Napi::TypedArrayOf<T>::New(env, length);
  std::copy_n(values, length, array.Data());
  return array;
}

// The same for a std::vector or a dense Eigen object, in its storage order.
template <class Container>
auto to_typed_array(Napi::Env env, const Container& values) {
  return to_typed_array(env, values.data(), static_cast<size_t>(values.size()));
}

// Any C++ exception as a JavaScript error with a `code`.
Napi::Error to_error(Napi::Env env, std::exception_ptr exception);

// Exports a function whose exceptions all reach JavaScript as coded errors.
void export_guarded(Napi::Object exports, const char* name,
                    std::function<Napi::Value(const Napi::CallbackInfo&)> body);

// Exports the synchronous function `name(request)`.
void export_function(Napi::Object exports, const char* name,
                     Napi::Value (*body)(Napi::Env, const Fields&));

}  // namespace gatescope::bindings
