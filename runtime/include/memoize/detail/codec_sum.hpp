// Codecs of the types that hold one of several things: which one, then that thing.
//
// An existing object that holds the same kind of thing is assigned in place.

#ifndef MEMOIZE_DETAIL_CODEC_SUM_HPP
#define MEMOIZE_DETAIL_CODEC_SUM_HPP

#include "codec_fixed.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <class T, class Rs>
struct Codec<T, Rs, Kind::Optional> {
  using Value = typename T::value_type;
  static constexpr Shape shape() { return {add_sizes(1, detail::shape_of<Value, Rs>().size), false, false, 0}; }
  template <class W>
  MEMOIZE_INLINE static void write(W& w, Byte* at) {
    const T& optional = detail::object<T>(at);
    detail::write_number(w, optional.has_value());
    if (optional.has_value())
      detail::write<Value>(w, detail::address(*optional));
    else
      w.pad(detail::shape_of<Value, Rs>().size);
  }
  template <class R>
  MEMOIZE_INLINE static void construct(R& r, Byte* at) {
    T* const optional = ::new (memoize_placement{at}) T();
    if (detail::read_number<bool>(r))
      optional->emplace(detail::make<Value>(r));
    else
      r.pad(detail::shape_of<Value, Rs>().size);
  }
  template <class R>
  MEMOIZE_INLINE static void assign(R& r, Byte* at, bool if_changed) {
    T& optional = detail::object<T>(at);
    if (!detail::read_number<bool>(r)) {
      if (optional.has_value()) optional.reset();
      r.pad(detail::shape_of<Value, Rs>().size);
    } else if (optional.has_value()) {
      detail::assign<Value>(r, detail::address(*optional), if_changed);
    } else {
      optional.emplace(detail::make<Value>(r));
    }
  }
};

template <class T, class Is, class... Alternatives>
struct VariantCodec;

template <class T, Size... Is, class... Alternatives>
struct VariantCodec<T, Indices<Is...>, Alternatives...> {
  static constexpr Shape shape() { return Shape::variable(); }
  template <class W>
  static void write(W& w, Byte* at) {
    const T& variant = detail::object<T>(at);
    if (variant.valueless_by_exception()) w.refuse();
    detail::write_number(w, Size{variant.index()});
    MEMOIZE_EACH(variant.index() == Is ? detail::write<Alternatives>(w, detail::address(get<Is>(variant))) : void());
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& variant = detail::object<T>(at);
    const Size index = detail::read_number<Size>(r);
    MEMOIZE_EACH(index != Is ? void()
                 : variant.index() == Is
                     ? detail::assign<Alternatives>(r, detail::address(get<Is>(variant)), if_changed)
                     : void(variant.template emplace<Is>(detail::make<Alternatives>(r))));
  }
  template <class R>
  static void construct(R& r, Byte* at) {
    construct(r, at, Bool<__is_constructible(T)>());
  }
  template <class R>
  static void construct(R& r, Byte* at, True) {
    ::new (memoize_placement{at}) T();
    assign(r, at, false);
  }
  // std::in_place_index cannot be named here, so the alternative is chosen by its type.
  template <class R>
  static void construct(R& r, Byte* at, False) {
    const Size index = detail::read_number<Size>(r);
    MEMOIZE_EACH(index == Is ? void(::new (memoize_placement{at}) T(detail::make<Alternatives>(r))) : void());
  }
};

template <template <class...> class Variant, class... Alternatives, class Rs>
struct Codec<Variant<Alternatives...>, Rs, Kind::Variant>
    : VariantCodec<Variant<Alternatives...>, typename MakeIndices<sizeof...(Alternatives)>::type, Alternatives...> {};

template <class T, class W>
void write_nullable(W& w, const T* pointer) {
  static_assert(!__is_polymorphic(T) || __is_final(T),
                "memoize cannot encode an owned polymorphic object: it may be of a derived class");
  detail::write_number(w, pointer != nullptr);
  if (pointer) detail::write_elsewhere(w, pointer);
}

template <template <class, class> class Pointer, class Element, class Deleter, class Rs>
struct Codec<Pointer<Element, Deleter>, Rs, Kind::UniquePtr> : DefaultThenAssign<Pointer<Element, Deleter>> {
  using T = Pointer<Element, Deleter>;
  static_assert(Same<Element, typename T::element_type>::value && library_kind<Deleter>() == Kind::DefaultDelete,
                "memoize encodes only a unique_ptr to one object, with the default deleter");
  template <class W>
  static void write(W& w, Byte* at) {
    detail::write_nullable(w, detail::object<T>(at).get());
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& pointer = detail::object<T>(at);
    if (!detail::read_number<bool>(r)) {
      if (pointer) pointer.reset();
    } else if (pointer) {
      detail::assign<Element>(r, detail::address(*pointer), if_changed);
    } else {
      pointer.reset(new Bare<Element>(detail::make<Element>(r)));
    }
  }
};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
