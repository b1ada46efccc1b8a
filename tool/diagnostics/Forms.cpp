#include "diagnostics/Forms.h"

namespace memoize {
namespace {

struct Wording {
  std::string message;
  std::string advice = {};
};

Wording wordingOf(const FormObstacle& obstacle) {
  const std::string subject = "'" + obstacle.subject + "'";
  const std::string parameter = "the parameter " + subject;
  switch (obstacle.kind) {
    case FormObstacle::OldStandard: return {"an intercept needs C++14 or later", "compile as C++14"};
    case FormObstacle::Structor: return {"it is a constructor or a destructor"};
    case FormObstacle::Main: return {"it is 'main'"};
    case FormObstacle::NoBody: return {"it has no body of its own"};
    case FormObstacle::Variadic:
      return {"it takes a variable number of arguments", "pass an array, or use a parameter pack"};
    case FormObstacle::Consteval: return {"it only runs at compile time"};
    case FormObstacle::NoReturn: return {"it never returns"};
    case FormObstacle::Coroutine: return {"it is a coroutine"};
    case FormObstacle::Replaceable: return {"it has an attribute that lets other code stand in for its body"};
    case FormObstacle::Offloaded: return {"it is also compiled for a device, which has no tables"};
    case FormObstacle::ExternInline:
      return {"C allows no table in a function that is 'inline' but not 'static'", "make it 'static inline'"};
    case FormObstacle::OldStyleParameters:
      return {"it has an old-style parameter list", "declare the parameters between the parentheses"};
    case FormObstacle::RegisterParameter:
      return {"a parameter is declared 'register', so it has no address", "remove 'register'"};
    case FormObstacle::BoundHasEffects:
      return {"an array size of " + parameter + " may have side effects, which the original would repeat",
              "pass the size as a parameter"};
    case FormObstacle::DeclaresTypeInPlace:
      return {"the type of " + parameter + " is declared in the parameter list", "declare it before the function"};
    case FormObstacle::OptimizeAttribute:
      return {"its 'optimize' attribute cannot be given to the original", "use '#pragma GCC optimize' around it"};
    case FormObstacle::BodyFromMacro:
      return {"its body comes from a macro", "move the body out of the macro, or mark a function that calls it"};
    case FormObstacle::SeveralFiles: return {"it does not stand in one file"};
    case FormObstacle::IncludedTwice:
      return {"its file is included several times, and defines another function each time"};
    case FormObstacle::IncludedInScope:
      return {"its file is included inside a namespace, a class or a function, where the runtime's header cannot be"};
    case FormObstacle::DefinesResultType: return {"it defines its own result type"};
    case FormObstacle::RuntimeName:
      return {"the program declares " + subject + ", which the runtime declares too", "rename it"};
    case FormObstacle::OwnName: return {"it asks for its own name in a way that would show the original's"};
    case FormObstacle::ConstexprClosure:
      return {"before C++17, this constexpr function's body cannot move into a closure",
              "compile as C++17, or remove 'constexpr'"};
    case FormObstacle::RecursiveDeduced:
      return {"it is recursive, and its result type is deduced", "write the result type out"};
    case FormObstacle::UnnamedTemplateParameter:
      return {"its result type depends on a template parameter that has no name", "name the parameter"};
    case FormObstacle::HiddenResultType:
      return {parameter + " hides a name in its result type", "rename the parameter"};
    case FormObstacle::ImplicitMove:
      return {"it may move implicitly from " + parameter + ", which the original would copy", "write 'std::move'"};
    case FormObstacle::DeducedFromParameter:
      return {"it applies 'decltype(auto)' to " + parameter + ", which may give a reference in a closure",
              "write 'auto'"};
    case FormObstacle::DefaultNoneInMacro:
      return {"a macro gives it OpenMP's 'default(none)', under which GCC lets no closure use 'this'",
              "write 'default(shared)'"};
    case FormObstacle::ParameterAsCounter:
      return {"an OpenMP loop counts with " + parameter + ", which GCC does not allow in a closure",
              "count with a local variable"};
    case FormObstacle::ConstantParameter:
      return {"it uses " + parameter + " in a constant expression, where a closure cannot",
              "take the constant from the parameter's type"};
    case FormObstacle::TailRecursion:
      return {"compilers turn its recursion into a loop, and with an intercept it could overflow the stack",
              "mark it if the recursion is shallow"};
    case FormObstacle::NoResult: return {"it has a result type, but returns no value", "declare it 'void'"};
    case FormObstacle::LargeValue:
      return {
          (obstacle.subject.empty() ? "its result" : parameter) + " is so large that a copy could overflow the stack",
          "mark it if the stack has room"};
    case FormObstacle::CalledBySystem:
      return {"it runs as part of " + subject + ", which the C library or a runtime calls at any time"};
    case FormObstacle::SignalHandler: return {"it runs as part of " + subject + ", which may be a signal handler"};
    case FormObstacle::NarrowTarget: return {"its 'target' attribute may keep the runtime's code from being inlined"};
    case FormObstacle::Vectorised: return {"it is declared 'simd', and an intercept cannot be vectorised"};
    case FormObstacle::ConstexprDepth:
      return {"an intercept would double the depth of its recursion in a constant expression",
              "mark it if the recursion is shallow"};
    case FormObstacle::SharedSingleton:
      return {"it may hand out the static variable " + subject + ", of which a unit without the intercept has its own",
              "mark it if all units are memoized"};
  }
  return {};
}

}  // namespace

std::string describe(const FormObstacle& obstacle) { return wordingOf(obstacle).message; }

std::string adviceFor(const FormObstacle& obstacle) { return wordingOf(obstacle).advice; }

}  // namespace memoize
