#include "bindings/values.h"

#include <cmath>
#include <new>

namespace gatescope::bindings {
namespace {

[[noreturn]] void reject(const std::string& expected, const char* name) {
  throw Error(kInvalidArgument, "Expected " + expected + " for " + name);
}

std::string range(int64_t min, int64_t max) {
  return " from " + std::to_string(min) + " to " + std::to_string(max);
}

template <class T>
std::vector<T> copy_array(Napi::Value value, napi_typedarray_type type, const char* expected,
                          const char* name) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type)
    reject(expected, name);
  const auto array = value.As<Napi::TypedArrayOf<T>>();
  // A detached array has length 0, but its numbers are lost and not absent.
  if (array.ElementLength() == 0 && array.ArrayBuffer().IsDetached())
    reject("an array that is not detached", name);
  return std::vector<T>(array.Data(), array.Data() + array.ElementLength());
}

Napi::Error coded_error(Napi::Env env, const char* code, const char* message) {
  Napi::Error error = Napi::Error::New(env, message);
  error.Set("code", code);
  return error;
}

}  // namespace

Fields::Fields(Napi::Value value, const char* name) {
  if (!value.IsObject()) reject("an object", name);
  object_ = value.As<Napi::Object>();
}

bool Fields::has(const char* name) const { return !object_.Get(name).IsUndefined(); }

bool Fields::boolean(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsBoolean()) reject("true or false", name);
  return value.As<Napi::Boolean>();
}

double Fields::number(const char* name) const {
  const Napi::Value value = object_.Get(name);
  const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : NAN;
  if (!std::isfinite(number)) reject("a finite number", name);
  return number;
}

int64_t Fields::integer(const char* name, int64_t min, int64_t max) const {
  const double value = number(name);
  if (value != std::floor(value) || value < min || value > max)
    reject("an integer" + range(min, max), name);
  return static_cast<int64_t>(value);
}

std::string Fields::string(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsString()) reject("a string", name);
  return value.As<Napi::String>();
}

void* Fields::wrapped(const char* name, const napi_type_tag& tag) const {
  const Napi::Value value = object_.Get(name);
  void* data = nullptr;
  if (!value.IsObject() || !value.As<Napi::Object>().CheckTypeTag(&tag) ||
      napi_unwrap(value.Env(), value, &data) != napi_ok)
    reject("a handle from this addon", name);
  return data;
}

Napi::Function Fields::function(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsFunction()) reject("a function", name);
  return value.As<Napi::Function>();
}

Fields Fields::object(const char* name) const { return Fields(object_.Get(name), name); }

std::vector<Fields> Fields::objects(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsArray()) reject("an array", name);
  const auto array = value.As<Napi::Array>();
  std::vector<Fields> items;
  for (uint32_t i = 0, length = array.Length(); i < length; ++i)
    items.emplace_back(array.Get(i), name);
  return items;
}

std::vector<double> Fields::doubles(const char* name) const {
  auto values = copy_array<double>(object_.Get(name), napi_float64_array, "a Float64Array", name);
  for (const double value : values) {
    if (!std::isfinite(value)) reject("finite numbers", name);
  }
  return values;
}

std::vector<double> Fields::doubles(const char* name, size_t length) const {
  std::vector<double> values = doubles(name);
  if (values.size() != length) reject(std::to_string(length) + " numbers", name);
  return values;
}

std::vector<int32_t> Fields::integers(const char* name, int64_t min, int64_t max) const {
  auto values = copy_array<int32_t>(object_.Get(name), napi_int32_array, "an Int32Array", name);
  for (const int32_t value : values) {
    if (value < min || value > max) reject("integers" + range(min, max), name);
  }
  return values;
}

Napi::Error to_error(Napi::Env env, std::exception_ptr exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return coded_error(env, error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return coded_error(env, kOutOfMemory, "Not enough memory for this computation");
  } catch (const std::length_error&) {
    return coded_error(env, kOutOfMemory, "Not enough memory for this computation");
  } catch (const std::exception& error) {
    return coded_error(env, kInternal, error.what());
  } catch (...) {
    return coded_error(env, kInternal, "Unknown failure in the native core");
  }
}

void export_guarded(Napi::Object exports, const char* name,
                    std::function<Napi::Value(const Napi::CallbackInfo&)> body) {
  const auto guarded = [body = std::move(body)](const Napi::CallbackInfo& info) {
    try {
      return body(info);
    } catch (...) {
      throw to_error(info.Env(), std::current_exception());
    }
  };
  exports.Set(name, Napi::Function::New(exports.Env(), guarded, name));
}

void export_function(Napi::Object exports, const char* name,
                     Napi::Value (*body)(Napi::Env, const Fields&)) {
  export_guarded(exports, name, [body](const Napi::CallbackInfo& info) {
    return body(info.Env(), Fields(info[0], "request"));
  });
}

}  // namespace gatescope::bindings
