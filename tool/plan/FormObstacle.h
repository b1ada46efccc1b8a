// Why a function cannot be split into an original and an intercept, whatever its body computes.
#pragma once

#include <cstdint>
#include <string>

namespace memoize {

struct FormObstacle {
  enum Kind : std::uint8_t {
    // What kind of function it is.
    OldStandard,          ///< `-std=c++11`
    Structor,             ///< `Grid::Grid() {}`
    Main,                 ///< `int main() {}`
    NoBody,               ///< `= default`
    Variadic,             ///< `int f(int n, ...)`
    Consteval,            ///< `consteval int f()`
    NoReturn,             ///< `[[noreturn]] void f()`
    Coroutine,            ///< `co_return 1;`
    Replaceable,          ///< `__attribute__((weak))`
    Offloaded,            ///< `#pragma omp declare target`
    ExternInline,         ///< `inline int f(int n)`, in C.
    OldStyleParameters,   ///< `int f(n) int n; {}`
    RegisterParameter,    ///< `int f(register int n)`
    BoundHasEffects,      ///< `int f(int n, int a[n++])`. `subject` is the parameter.
    DeclaresTypeInPlace,  ///< `int f(struct undeclared* p)`, in C. `subject` is the parameter.
    OptimizeAttribute,    ///< `__attribute__((optimize("O0")))`

    // Where it stands.
    BodyFromMacro,      ///< `DEFINE_GETTER(width)`
    SeveralFiles,       ///< `int f() {` and an #include that has the `}`.
    IncludedTwice,      ///< A header that defines `NAME(f)`.
    IncludedInScope,    ///< `namespace n {` and an #include.
    DefinesResultType,  ///< `struct s { int n; } f() {}`
    RuntimeName,        ///< `int memoize_table[9];`. `subject` is the name.

    // What would change in the original.
    OwnName,                   ///< `__builtin_FUNCTION()`
    ConstexprClosure,          ///< A `constexpr` member in C++14.
    RecursiveDeduced,          ///< `auto S::f(int n) { ... f(n - 1) ... }`
    UnnamedTemplateParameter,  ///< `template <class> auto f() -> ...`
    HiddenResultType,          ///< `typename T::size S<T>::f(int size)`. `subject` is the parameter.
    ImplicitMove,              ///< `throw f;`, in a member in C++17. `subject` is the parameter.
    ConstantParameter,         ///< `constexpr auto n = array.size();`, in a member. `subject` is the parameter.
    DeducedFromParameter,      ///< `decltype(auto) y = x;`, in a member. `subject` is the parameter.
    DefaultNoneInMacro,        ///< `_Pragma("omp parallel default(none)")`, in a member.
    ParameterAsCounter,        ///< `omp for` over a parameter, in a member. `subject` is the parameter.

    // These stop only a function that nobody asked for.
    TailRecursion,    ///< `return n == 0 ? sum : f(n - 1, sum + n);`
    NoResult,         ///< `fill(double* x) { *x = 0; }`, in C.
    LargeValue,       ///< A struct of a megabyte. `subject` is the parameter, or empty for the result.
    CalledBySystem,   ///< `malloc`, or a function that it calls. `subject` is the outermost.
    SignalHandler,    ///< `signal(SIGINT, stop)`, or a function that it calls. `subject` is the handler.
    NarrowTarget,     ///< `__attribute__((target("arch=haswell")))`
    Vectorised,       ///< `#pragma omp declare simd`
    ConstexprDepth,   ///< A recursive `constexpr` function with an #if in its body.
    SharedSingleton,  ///< `inline T* get() { static T one; return &one; }`. `subject` is the variable.
  };
  Kind kind = NoBody;
  std::string subject = {};

  bool operator==(const FormObstacle&) const = default;
};

}  // namespace memoize
