// Plain data <-> bytes, for the tool's own cache. The format may change with every build.
//
// A struct takes part through a function `fieldsOf(T&)` in its namespace that returns a tuple of references.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>

#include "llvm/Support/DataExtractor.h"
#include "llvm/Support/LEB128.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {
namespace archive {

template <class T>
concept Number = std::is_integral_v<T> || std::is_enum_v<T>;
template <class T>
concept Optional = requires(T value) { value.has_value(); };
template <class T>
concept Collection = requires(T value) { value.begin(); };

template <class T>
void write(llvm::raw_ostream& out, const T& value) {
  if constexpr (std::is_same_v<T, double>) {
    write(out, std::bit_cast<std::uint64_t>(value));
  } else if constexpr (Number<T>) {
    llvm::encodeULEB128(static_cast<std::uint64_t>(value), out);
  } else if constexpr (std::is_same_v<T, std::string>) {
    write(out, value.size());
    out << value;
  } else if constexpr (Optional<T>) {
    write(out, value.has_value());
    if (value) write(out, *value);
  } else if constexpr (Collection<T>) {
    write(out, value.size());
    for (const auto& element : value) write(out, element);
  } else if constexpr (requires { value.second; }) {
    write(out, value.first);
    write(out, value.second);
  } else {
    std::apply([&](const auto&... fields) { (write(out, fields), ...); }, fieldsOf(const_cast<T&>(value)));
  }
}

template <class T>
void read(llvm::DataExtractor& in, llvm::DataExtractor::Cursor& at, T& value) {
  if constexpr (std::is_same_v<T, double>) {
    value = std::bit_cast<double>(in.getULEB128(at));
  } else if constexpr (Number<T>) {
    value = static_cast<T>(in.getULEB128(at));
  } else if constexpr (std::is_same_v<T, std::string>) {
    const std::uint64_t size = in.getULEB128(at);
    value = in.getBytes(at, size);
  } else if constexpr (Optional<T>) {
    if (in.getULEB128(at) != 0) read(in, at, value.emplace());
  } else if constexpr (Collection<T>) {
    for (std::uint64_t left = in.getULEB128(at); left > 0 && at; --left) {
      if constexpr (requires { typename T::mapped_type; }) {
        typename T::key_type key{};
        read(in, at, key);
        read(in, at, value[key]);
      } else if constexpr (requires { value.back(); }) {
        read(in, at, value.emplace_back());
      } else {
        typename T::value_type element{};
        read(in, at, element);
        value.insert(std::move(element));
      }
    }
  } else if constexpr (requires { value.second; }) {
    read(in, at, value.first);
    read(in, at, value.second);
  } else {
    std::apply([&](auto&... fields) { (read(in, at, fields), ...); }, fieldsOf(value));
  }
}

}  // namespace archive

/// Equal values give equal bytes.
template <class... Values>
std::string serialise(const Values&... values) {
  std::string bytes;
  llvm::raw_string_ostream out(bytes);
  (archive::write(out, values), ...);
  return bytes;
}

/// Empty if the bytes end too soon. Nothing else is checked, so they must come from serialise().
template <class T>
std::optional<T> deserialise(llvm::StringRef bytes) {
  T value{};
  llvm::DataExtractor::Cursor at(0);
  llvm::DataExtractor in(bytes, /*IsLittleEndian=*/true, /*AddressSize=*/0);
  archive::read(in, at, value);
  return llvm::errorToBool(at.takeError()) ? std::nullopt : std::optional(std::move(value));
}

}  // namespace memoize
