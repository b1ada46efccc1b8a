// What the inline path and the general one have in common: sizes, and the order of a value's contents.

#ifndef MEMOIZE_DETAIL_STEPS_HPP
#define MEMOIZE_DETAIL_STEPS_HPP

#include "../small.h"
#include "records.hpp"
#include "results.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

// The arguments of a call are parts, but for its records and its kind of result. Those stand in the list as parts
// that do nothing, so that the list is never rebuilt: each rebuilding would be a frame on the stack.
struct NoPlace : NoHeader {
  template <class>
  static constexpr Shape shape() {
    return Shape::nothing();
  }
  MEMOIZE_INLINE Range range() const { return {nullptr, 0}; }
  template <class W>
  MEMOIZE_INLINE void write(W&) const {}
};
using NoPart = Part<Role::Value, NoPlace>;

template <Role R, class Place>
MEMOIZE_INLINE const Part<R, Place>& as_part(const Part<R, Place>& part) {
  return part;  // NOLINT(bugprone-return-const-ref-from-parameter)
}
template <class... Ds>
MEMOIZE_INLINE NoPart as_part(const RecordList<Ds...>&) {
  return {};
}
template <Returns Kind>
MEMOIZE_INLINE NoPart as_part(const ResultKind<Kind>&) {
  return {};
}

template <class Argument>
struct PartType : Type<NoPart> {};
template <Role R, class Place>
struct PartType<Part<R, Place>> : Type<Part<R, Place>> {};

template <class... Arguments>
struct Options {
  static constexpr Returns kind = Returns::Value;
  MEMOIZE_INLINE static NoRecords records() { return NoRecords(); }
};
template <class First, class... Rest>
struct Options<First, Rest...> : Options<Rest...> {
  MEMOIZE_INLINE static auto records(const First&, const Rest&... rest) { return Options<Rest...>::records(rest...); }
};
template <class... Ds, class... Rest>
struct Options<RecordList<Ds...>, Rest...> : Options<Rest...> {
  MEMOIZE_INLINE static auto records(const RecordList<Ds...>& given, const Rest&...) { return given; }
};
template <Returns Kind, class... Rest>
struct Options<ResultKind<Kind>, Rest...> {
  static constexpr Returns kind = Kind;
  MEMOIZE_INLINE static auto records(ResultKind<Kind>, const Rest&... rest) {
    return Options<Rest...>::records(rest...);
  }
};

// The steps of a call that returns T.
template <class T, class... Arguments>
struct Steps : Options<Arguments...> {
  using Rs = decltype(Options<Arguments...>::records(detail::declval<Arguments>()...));
  using Out = Result<T, Options<Arguments...>::kind>;

  static constexpr Size key_size() {
    Size size = 0;
    MEMOIZE_EACH(size = add_sizes(size, PartType<Arguments>::type::template key_size<Rs>()));
    return size;
  }
  static constexpr Size value_size() {
    Size size = Out::template size<Rs>();
    MEMOIZE_EACH(size = add_sizes(size, PartType<Arguments>::type::template value_size<Rs>()));
    return size;
  }
  static constexpr bool is_small() {
    return key_size() <= MEMOIZE_SMALL_KEY_BYTES && value_size() <= MEMOIZE_SMALL_VALUE_BYTES;
  }
  static constexpr bool has_outputs() { return detail::any(PartType<Arguments>::type::is_output...); }

  template <class W>
  MEMOIZE_INLINE static void key(__attribute__((__unused__)) W w, const Arguments&... arguments) {
    MEMOIZE_EACH(detail::as_part(arguments).key(w));
  }
  template <class W>
  MEMOIZE_INLINE static void save(W w, Byte* result, const Arguments&... arguments) {
    MEMOIZE_EACH(detail::as_part(arguments).template save<Pass::Snapshotted>(w));
    MEMOIZE_EACH(detail::as_part(arguments).template save<Pass::Others>(w));
    Out::write(w, result);
  }
  template <class R>
  MEMOIZE_INLINE static T replay(R r, const Arguments&... arguments) {
    MEMOIZE_EACH(detail::as_part(arguments).template replay<Pass::Snapshotted>(r));
    MEMOIZE_EACH(detail::as_part(arguments).template replay<Pass::Others>(r));
    return Out::read(r);
  }
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
