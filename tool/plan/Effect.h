// Something that a function does, for which no key can stand and which no hit can replay.
#pragma once

#include <cstdint>
#include <string>

namespace memoize {

struct Effect {
  enum Kind : std::uint8_t {
    // It calls `subject`.
    UnseenCallee,     ///< `int g(int);`, with no definition in sight.
    UnlistedCallee,   ///< `a64l(s)`: a library function that the table does not have.
    InputOutput,      ///< `puts(s)`
    Clock,            ///< `time(0)`
    Random,           ///< `rand()`
    Environment,      ///< `getenv(s)`
    HiddenState,      ///< `strtok(s, t)`
    Synchronisation,  ///< `pthread_mutex_lock(m)`
    ConnectsStream,   ///< `stream.rdbuf(buffer)`
    SetsSigngam,      ///< `lgamma(x)`, in a program that reads `signgam`.

    GuardInCopy,  ///< A recursive inline function with a guard, which another object's copy would lack.

    // It uses the variable `subject`.
    Alias,               ///< `extern int g __attribute__((alias("h")));`
    FirstCallDecides,    ///< `static int k = n;`
    OtherThreadsCopy,    ///< A `threadprivate` variable, in a parallel region.
    ReadsPrivateState,   ///< A `static` of another file.
    WritesPrivateState,  ///< The same.
    ReadsLibraryState,   ///< A variable of a library, in another file.
    WritesLibraryState,  ///< The same.

    // `subject` names the construct.
    NotUnderstood,     ///< An expression that the lowering does not know.
    BindsToTeam,       ///< `#pragma omp for`, outside any parallel region that the call starts.
    UnknownDirective,  ///< `#pragma omp target`

    // These have no subject.
    AtomicObject,      ///< `_Atomic int n;`
    AtomicOperation,   ///< `__atomic_load_n(p, 0)`
    Volatile,          ///< `volatile int g;`
    Assembly,          ///< `asm("nop")`
    NamedRegister,     ///< `register int n asm("eax");`
    Coroutine,         ///< `co_await x`
    ReadsErrno,        ///< `return errno;`
    SetsErrno,         ///< `errno = EDOM;`
    AddressToInteger,  ///< `(long)p`
    PointerBits,       ///< `std::bit_cast<long>(p)`
    FormatsPointer,    ///< `sprintf(s, "%p", p)`
    UnknownFormat,     ///< `sprintf(s, format, n)`
    VariadicPointer,   ///< `va_arg(list, int*)`
    MixedUnion,        ///< `union { int* p; char bytes[8]; }`
    UnknownPointer,    ///< `*(int*)n`
    Catches,           ///< `catch (...) {}`, in a function that needs guards.
    CaughtExit,        ///< `try { throw; } catch (...) {}`
  };
  Kind kind = NotUnderstood;
  std::string subject = {};

  bool operator==(const Effect&) const = default;
};

}  // namespace memoize
