#include "analysis/library/Library.h"

#include <array>
#include <map>

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

namespace memoize {
namespace {

using enum LibraryEntry::Model;
using enum LibraryEntry::Trait;
using enum LibraryEntry::When;

constexpr LibraryEntry impure(Effect::Kind effect, llvm::StringRef names) {
  return {.model = Impure, .names = names, .effect = effect};
}

constexpr auto kLibrary = std::to_array<LibraryEntry>({
    // Mathematics.
    {Listed,
     "acos~ acosh~ asin~ asinh~ atan~ atan2~ atanh~ cbrt~ ceil~ copysign~ cos~ cosh~ erf~ erfc~ exp~ exp10~ exp2~ "
     "expm1~ fabs~ fdim~ floor~ fma~ fmax~ fmin~ fmod~ hypot~ ilogb~ j0~ j1~ jn~ ldexp~ llrint~ llround~ log~ "
     "log10~ log1p~ log2~ logb~ lrint~ lround~ nearbyint~ nextafter~ nextdown~ nexttoward~ nextup~ pow~ remainder~ "
     "rint~ round~ roundeven~ scalbln~ scalbn~ significand~ sin~ sinh~ sqrt~ tan~ tanh~ tgamma~ trunc~ y0~ y1~ yn~ "
     "drem~ finite~ isinf~ isnan~ __fpclassify~ __finite~ __isinf~ __isnan~ __signbit~ cabs~ cacos~ cacosh~ carg~ "
     "casin~ casinh~ catan~ catanh~ ccos~ ccosh~ cexp~ cimag~ clog~ conj~ cpow~ cproj~ creal~ csin~ csinh~ csqrt~ "
     "ctan~ ctanh~ abs labs llabs imaxabs div ldiv lldiv imaxdiv ffs ffsl ffsll htonl htons ntohl ntohs fegetround"},
    {Listed, "lgamma~", "-", '-', Always, SetsSigngam},
    {Listed, "frexp~ modf~ lgamma_r lgammaf_r lgammal_r sincos~", "-o"},
    {Listed, "remquo~", "--O"},  // There is no quotient if the remainder is NaN.
    {Listed,
     "__builtin_add_overflow __builtin_sub_overflow __builtin_mul_overflow __builtin_sadd* __builtin_ssub* "
     "__builtin_smul* __builtin_uadd* __builtin_usub* __builtin_umul*",
     "--o"},
    {Listed, "nan~ __builtin_nans~", "s"},

    // Characters, strings and memory.
    {Listed,
     "isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit "
     "toascii tolower toupper iswalnum iswalpha iswdigit iswlower iswpunct iswspace iswupper towlower towupper"},
    {Listed, "__ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc", "-", 'k'},
    {Listed, "__errno_location", "-", 'e'},
    {Listed, "strlen", "s", 'l'},
    {Listed, "strcmp strcasecmp strcoll strspn strcspn atoi atol atoll atof", "s"},
    {Listed, "strchr strrchr strchrnul strstr strcasestr strpbrk", "s", 'i'},
    {Listed, "strnlen strncmp strncasecmp wcslen wcscmp wcsncmp wmemcmp", "r"},
    {Listed, "memchr memrchr __builtin_char_memchr wmemchr wcschr", "r", 'i'},
    {Listed, "memcmp bcmp", "rrn"},
    {Listed, "strtod strtof strtold strtol strtoll strtoul strtoull strtoimax strtoumax", "se-"},
    {Listed, "strcpy __strcpy_chk", "ws-", '0'},
    {Listed, "stpcpy __stpcpy_chk", "ws-", 'i'},
    {Listed, "strncpy __strncpy_chk wcscpy wmemcpy wmemmove wmemset", "wr-", '0'},
    {Listed, "strcat __strcat_chk", "ms-", '0'},
    {Listed, "strncat __strncat_chk", "mr-", '0'},
    {Listed, "memset __memset_chk", "w-n-", '0'},
    {Listed, "bzero explicit_bzero", "wn"},
    {Copy, "memcpy memmove __builtin_memcpy_inline __memcpy_chk __memmove_chk", "wrn-", '0'},
    {Listed, "sprintf vsprintf", "wF"},
    {Listed, "snprintf vsnprintf", "w-F"},
    {Listed, "__sprintf_chk __vsprintf_chk", "w--F"},
    {Listed, "__snprintf_chk __vsnprintf_chk", "w---F"},
    {Listed, "sscanf", "sS"},
    {Listed, "qsort", "m--c"},
    {Listed, "bsearch", "----b", 'j'},

    // Allocation, which a hit does not replay.
    {Listed, "malloc calloc aligned_alloc memalign", "-", 'h'},
    {Listed, "strdup", "s", 's'},
    {Listed, "strndup", "r", 's'},
    {Listed, "realloc reallocarray", "f-", 'r'},
    {Listed, "posix_memalign", "h-"},
    {Listed, "free __builtin_operator_delete _mm_free", "f-"},
    {Listed, "alloca __builtin_alloca_with_align __builtin_operator_new _mm_malloc", "-", 't'},

    // What the compiler provides.
    {Listed, "__builtin_expect __builtin_expect_with_probability", "-", '0'},
    {Listed,
     "__builtin_unpredictable __builtin_prefetch "
     "__builtin_is_constant_evaluated __builtin_nondeterministic_value __atomic_always_lock_free __builtin_va_start "
     "__builtin_va_end"},
    {Listed, "__builtin_va_copy", "or"},
    {Listed,
     "std::move std::forward std::move_if_noexcept std::forward_like std::as_const std::addressof std::__addressof",
     "-", '0', WithoutBody},
    {Listed, "__builtin_addressof __builtin_launder __builtin_assume_aligned", "-", '0'},
    {Exit,
     "abort exit _exit _Exit quick_exit __builtin_trap __builtin_unreachable __assert_fail __assert_perror_fail "
     "__assert std::terminate std::__terminate std::__glibcxx_assert_fail std::__replacement_assert "
     "Eigen::internal::assert_fail"},

    // libstdc++.
    // Allocations are taken to succeed, and a string not to be made from a null pointer.
    {Listed,
     "std::__throw_bad_alloc std::__throw_bad_array_new_length std::__throw_length_error std::__throw_logic_error", "-",
     '-', WithoutBody},
    {Throw, "std::__throw_*", "-", '-', WithoutBody},
    {Walk, "std::_Rb_tree_increment std::_Rb_tree_decrement std::_Rb_tree_black_count"},
    {Relink, "std::_Rb_tree_insert_and_rebalance std::_Rb_tree_rebalance_for_erase std::__detail::_List_node_base::*"},
    {Sentinel,
     "std::_Rb_tree_header::_M_header std::_List_base::_List_impl::_M_node "
     "std::_Fwd_list_base::_Fwd_list_impl::_M_head std::_Hashtable::_M_before_begin "
     "std::_Hashtable::_M_single_bucket"},
    {Capacity,
     "std::vector::capacity std::basic_string::capacity std::unordered_map::max_load_factor "
     "std::unordered_set::max_load_factor"},
    {Counter, "std::_Sp_counted_base::*"},
    {Order,
     "std::less::operator() std::greater::operator() std::less_equal::operator() std::greater_equal::operator()"},
    {Listed, "std::basic_string::_M_disjunct std::__is_single_threaded __gnu_cxx::__is_single_threaded"},
    {Signature,
     "std::type_info::operator== std::type_info::operator!= std::type_info::before std::type_info::name "
     "std::_Sp_make_shared_tag::_S_eq"},
    {Signature, "__gnu_cxx::__to_xstring"},  // It formats one number for std::to_string.
    {Listed, "std::_Hash_bytes std::_Fnv_hash_bytes", "rn-"},
    {Listed, "__gnu_cxx::__exchange_and_add_dispatch __gnu_cxx::__atomic_add_dispatch", "m-"},
    {Signature,
     "std::basic_string::append std::basic_string::at std::basic_string::assign std::basic_string::compare "
     "std::basic_string::copy "
     "std::basic_string::erase std::basic_string::insert std::basic_string::replace std::basic_string::substr",
     "-", '-', WithoutBody, MayThrow},
    {Signature,
     "std::basic_string::* std::exception::* std::logic_error::* std::runtime_error::* std::domain_error::* "
     "std::invalid_argument::* std::length_error::* std::out_of_range::* std::range_error::* std::overflow_error::* "
     "std::underflow_error::* std::bad_* std::__detail::_Prime_rehash_policy::* std::hash::operator() std::operator+ "
     "std::to_chars std::from_chars",
     "-", '-', WithoutBody},
    impure(Effect::ConnectsStream,
           "std::basic_ostream::basic_ostream std::basic_istream::basic_istream std::basic_iostream::basic_iostream "
           "std::basic_ios::basic_ios std::basic_ios::rdbuf std::basic_ios::tie std::basic_ios::init "
           "std::basic_ios::imbue std::ios_base::imbue "
           "std::basic_ios::copyfmt std::ios_base::xalloc std::ios_base::sync_with_stdio "
           "std::ios_base::register_callback"),
    // A pointer that is left in a stream would be lost from sight.
    impure(Effect::UnlistedCallee, "std::ios_base::pword"),
    // From here on, any use of the stream may throw.
    {Stream, "std::basic_ios::exceptions", "-", '-', Always, MayThrow},
    {Stream,
     "std::ios_base::* std::basic_ios::* std::basic_ostream::* std::basic_istream::* std::basic_iostream::* "
     "std::basic_ostringstream::* std::basic_istringstream::* std::basic_stringstream::* std::basic_stringbuf::str "
     "std::__ostream_insert std::getline std::ws"},
    {Stream, "std::operator<< std::operator>>", "-", '-', WithoutBody},

    // The standard's algorithms and containers, for the extents of their arguments.
    {Range, "std::accumulate std::inner_product std::count std::count_if std::copy std::vector::vector", "r"},
    {Range, "std::sort std::stable_sort std::reverse", "m"},
    {Range, "std::fill", "w"},
    {Text, "std::basic_string::basic_string std::basic_string_view::basic_string_view"},
    {Replaces, "operator= clear assign"},
    {Resizes, "resize reserve push_back emplace_back pop_back insert emplace erase append swap"},

    // How the standard library uses addresses.
    {Overlap, "std::basic_string::*"},
    {Position, "base begin end addressof __addressof _M_* _S_*"},
    {Storage, "data"},
    {Internals, "std __gnu_cxx __gnu_debug __pstl"},

    // Eigen and Boost.
    {.model = Namespace, .names = "boost", .macros = "BOOST_CONFIG_HPP BOOST_MATH_TOOLS_CONFIG_HPP"},
    {Hook, "boost::assertion_failed boost::assertion_failed_msg boost::throw_exception"},
    {.model = Namespace, .names = "Eigen", .arguments = "v", .macros = "EIGEN_WORLD_VERSION EIGEN_MAJOR_VERSION"},
    {Listed, "Eigen::internal::aligned_malloc Eigen::internal::handmade_aligned_malloc", "-", 't'},
    {Listed, "Eigen::internal::aligned_realloc", "f-", 'r'},
    // These keep tables of constants that they fill on demand, or ask whether the processor flushes denormals.
    {Listed, "boost::math::detail::get_smallest_value boost::math::detail::zeta_imp_odd_integer"},
    {Listed, "boost::math::detail::poly_cot_pi", "-", '-', Always, MayThrow},
    {Listed, "Eigen::internal::aligned_free Eigen::internal::handmade_aligned_free", "f"},
    {Listed, "Eigen::internal::manage_caching_sizes Eigen::internal::manage_multi_threading", "-o"},
    impure(Effect::HiddenState, "Eigen::setNbThreads Eigen::setCpuCacheSizes"),
    {Setting, "Eigen::nbThreads Eigen::l1CacheSize Eigen::l2CacheSize Eigen::l3CacheSize"},

    // Input and output, for the tables that are printed, saved or loaded.
    {Borrows,
     "printf fprintf dprintf __printf_chk __fprintf_chk puts fputs fwrite write perror fopen open getenv system "
     "std::basic_ofstream::basic_ofstream std::basic_ofstream::open std::basic_ifstream::basic_ifstream "
     "std::basic_ifstream::open",
     "r"},
    {Borrows, "scanf fscanf fread read", "m"},

    // Unlisted functions are refused too. These are here for a better message.
    impure(
        Effect::InputOutput,
        "printf fprintf vprintf vfprintf dprintf __printf_chk __fprintf_chk puts fputs putchar putc fputc scanf fscanf "
        "getchar getc fgetc fgets fopen fclose fread fwrite fflush perror open close read write system "
        "std::basic_ofstream::* std::basic_ifstream::* std::basic_fstream::* std::basic_filebuf::*"),
    impure(Effect::Clock,
           "time clock clock_gettime gettimeofday timespec_get __builtin_readcyclecounter __builtin_ia32_rdtsc "
           "omp_get_wtime std::chrono::system_clock::now std::chrono::steady_clock::now"),
    impure(Effect::Random, "rand srand random srandom drand48 lrand48 mrand48 srand48 std::random_device::*"),
    impure(Effect::Environment, "getenv secure_getenv"),
    impure(Effect::HiddenState, "strtok"),
    impure(Effect::Synchronisation,
           "__sync_* __atomic_* __c11_atomic_* pthread_mutex_* pthread_rwlock_* pthread_create"),
});

class Index {
 public:
  void add(const LibraryEntry& entry) {
    for (llvm::StringRef name : llvm::split(entry.names, ' ')) {
      if (name.consume_back("*")) {
        prefixes_.emplace_back(name, &entry);
      } else if (name.consume_back("~")) {
        for (const char* suffix : {"", "f", "l"}) exact_.try_emplace(name.str() + suffix, &entry);
      } else {
        exact_.try_emplace(name, &entry);
      }
    }
  }

  [[nodiscard]] const LibraryEntry* find(llvm::StringRef name) const {
    if (const LibraryEntry* entry = exact_.lookup(name)) return entry;
    for (const auto& [prefix, entry] : prefixes_) {
      const bool inNestedScope = prefix.ends_with("::") && name.substr(prefix.size()).contains("::");
      if (name.starts_with(prefix) && !inNestedScope) return entry;
    }
    return nullptr;
  }

 private:
  llvm::StringMap<const LibraryEntry*> exact_;
  std::vector<std::pair<llvm::StringRef, const LibraryEntry*>> prefixes_;
};

/// Each kind of fact has an index of its own. All other entries are under Listed.
const Index& indexOf(LibraryEntry::Model model) {
  static const auto kIndexes = [] {
    std::map<LibraryEntry::Model, Index> indexes;
    for (const LibraryEntry& entry : kLibrary) indexes[entry.model > Impure ? entry.model : Listed].add(entry);
    return indexes;
  }();
  return kIndexes.at(model);
}

}  // namespace

const LibraryEntry* findInLibrary(llvm::StringRef qualifiedName) {
  if (const LibraryEntry* entry = indexOf(Listed).find(qualifiedName)) return entry;
  // The compiler and glibc have other names for some library functions.
  for (const llvm::StringRef prefix : {"__builtin_", "__isoc99_", "__isoc23_"}) {
    if (qualifiedName.consume_front(prefix)) return indexOf(Listed).find(qualifiedName);
  }
  return nullptr;
}

const LibraryEntry* findFact(LibraryEntry::Model fact, llvm::StringRef name) { return indexOf(fact).find(name); }

}  // namespace memoize
