// The module. lib/engine/native/addon.ts gives its type.
#include <algorithm>

#include "addon/values.h"

namespace bitwear {
namespace {

Napi::Value countChanges(const Napi::CallbackInfo& info) {
  const Kernels& kernels = kernelsOf(info[0]);
  const Bytes before = bytesOf(info[1]);
  const Bytes after = bytesOf(info[2]);
  require(before.size() == after.size(), "buffer lengths");
  return arrayOf(info.Env(), kernels.countChanges(before, after, integerOf(info[3], 2) == 1 ? 1 : 2));
}

Napi::Value assign(const Napi::CallbackInfo& info) {
  const Kernels& kernels = kernelsOf(info[0]);
  const size_t size = integerOf(info[2], 8192);
  require(info[1].IsTypedArray() && info[1].As<Napi::TypedArray>().TypedArrayType() == napi_float64_array,
          "not a Float64Array");
  const auto costs = info[1].As<Napi::Float64Array>();
  require(costs.ElementLength() == size * size, "the length of costs");
  const auto columns = kernels.assign({costs.Data(), size * size}, size);
  if (!columns) return info.Env().Undefined();
  Napi::Int32Array result = Napi::Int32Array::New(info.Env(), size);
  std::ranges::copy(*columns, result.Data());
  return result;
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  Napi::Array isas = Napi::Array::New(env);
  for (const Kernels* kernels : availableKernels()) isas.Set(isas.Length(), std::string(kernels->isa));
  exports.Set("isas", isas);
  exports.Set("Codec", defineCodec(env));
  exports.Set("Packer", definePacker(env));
  exports.Set("Replay", defineReplay(env));
  exports.Set("countChanges", Napi::Function::New(env, countChanges));
  exports.Set("assign", Napi::Function::New(env, assign));
  return exports;
}

}  // namespace

NODE_API_MODULE(bitwear, initialise)

}  // namespace bitwear
