// Recognises the types of the standard library and of Eigen without their headers.
//
// It goes by the name that the compiler prints. Going by members would take a user's class that has data() and size()
// for a vector and leave its other fields out of the key, which is a wrong hit.

#ifndef MEMOIZE_DETAIL_KIND_HPP
#define MEMOIZE_DETAIL_KIND_HPP

#include "traits.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

enum class Kind {
  Unknown,
  Custom,
  Record,
  Scalar,
  LongDouble,
  Array,
  StdArray,
  Complex,
  Pair,
  Tuple,
  Empty,
  Bitset,
  Eigen,
  String,
  Vector,
  Valarray,
  View,
  List,
  ForwardList,
  Ordered,
  OrderedMulti,
  Unordered,
  UnorderedMulti,
  Optional,
  Variant,
  UniquePtr,
  DefaultDelete
};

// What follows `prefix` in `text`, or null.
constexpr const char* after(const char* text, const char* prefix) {
  while (*prefix)
    if (*text++ != *prefix++) return nullptr;
  return text;
}

constexpr Kind kind_in_std(const char* name) {
  // Inline namespaces such as __cxx11 are not part of the name.
  if (after(name, "__")) {
    while (*name && *name != ':' && *name != '<') ++name;
    return after(name, "::") ? kind_in_std(name + 2) : Kind::Unknown;
  }
  const struct {
    const char* prefix;
    Kind kind;
  } known[] = {{"vector<", Kind::Vector},
               {"basic_string<", Kind::String},
               {"array<", Kind::StdArray},
               {"complex<", Kind::Complex},
               {"pair<", Kind::Pair},
               {"tuple<", Kind::Tuple},
               {"monostate]", Kind::Empty},
               {"bitset<", Kind::Bitset},
               {"valarray<", Kind::Valarray},
               {"basic_string_view<", Kind::View},
               {"span<", Kind::View},
               {"initializer_list<", Kind::View},
               {"deque<", Kind::List},
               {"list<", Kind::List},
               {"forward_list<", Kind::ForwardList},
               {"set<", Kind::Ordered},
               {"map<", Kind::Ordered},
               {"multiset<", Kind::OrderedMulti},
               {"multimap<", Kind::OrderedMulti},
               {"unordered_set<", Kind::Unordered},
               {"unordered_map<", Kind::Unordered},
               {"unordered_multiset<", Kind::UnorderedMulti},
               {"unordered_multimap<", Kind::UnorderedMulti},
               {"optional<", Kind::Optional},
               {"variant<", Kind::Variant},
               {"unique_ptr<", Kind::UniquePtr},
               {"default_delete<", Kind::DefaultDelete}};
  for (const auto& candidate : known)
    if (after(name, candidate.prefix)) return candidate.kind;
  // libc++ has Clang print its strings by their aliases.
  const char* const widths[] = {"", "w", "u8", "u16", "u32"};
  for (const char* width : widths) {
    const char* const rest = after(name, width);
    if (rest && after(rest, "string]")) return Kind::String;
    if (rest && after(rest, "string_view]")) return Kind::View;
  }
  return Kind::Unknown;
}

// `signature` ends in "T = <the type>]".
constexpr Kind kind_in_signature(const char* signature) {
  while (*signature && !after(signature, "T = ")) ++signature;
  if (const char* name = after(signature, "T = std::")) return kind_in_std(name);
  return after(signature, "T = Eigen::Matrix<") || after(signature, "T = Eigen::Array<") ? Kind::Eigen : Kind::Unknown;
}

template <class T>
constexpr Kind library_kind() {
  return kind_in_signature(__PRETTY_FUNCTION__);
}

// Classes aside, only arithmetic types and enumerations convert to an integer.
template <class T>
using AsInteger = decltype(static_cast<int>(detail::declval<T&>()));

template <class T>
struct BuiltinKind {
  static constexpr bool is_scalar = Valid<AsInteger, If<__is_class(T) || __is_union(T), void*, T>>::value;
  static constexpr Kind value = is_scalar ? Kind::Scalar : Kind::Unknown;
};
template <class T>
struct BuiltinKind<T&> : BuiltinKind<void*> {};
template <class T>
struct BuiltinKind<T&&> : BuiltinKind<void*> {};
template <class T, Size N>
struct BuiltinKind<T[N]> {
  static constexpr Kind value = Kind::Array;
};
template <>
struct BuiltinKind<long double> {
  static constexpr Kind value = Kind::LongDouble;
};

// The compiler's own complex types, which have no members to ask for the type of their halves.
#define MEMOIZE_BUILTIN_COMPLEX(Half, Name)      \
  __extension__ typedef _Complex Half Name;      \
  template <>                                    \
  struct BuiltinKind<Name> {                     \
    static constexpr Kind value = Kind::Complex; \
    using value_type = Half;                     \
  }
MEMOIZE_BUILTIN_COMPLEX(float, ComplexFloat);
MEMOIZE_BUILTIN_COMPLEX(double, ComplexDouble);
MEMOIZE_BUILTIN_COMPLEX(long double, ComplexLongDouble);
#undef MEMOIZE_BUILTIN_COMPLEX

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
