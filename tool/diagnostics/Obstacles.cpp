#include "diagnostics/Obstacles.h"

#include <array>

#include "diagnostics/Effects.h"
#include "diagnostics/Forms.h"
#include "diagnostics/Types.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "rewrite/Spelling.h"

namespace memoize {
namespace {

/// All that follows from a cause alone.
struct Wording {
  std::string message;
  std::string label = {};   ///< Of the last step of the chain.
  std::string remedy = {};  ///< Advice that is no clause.
  std::string clause = {};
  std::string when = {};
};

Wording wordingOf(const Effect& effect) {
  Wording wording{describe(effect), "here"};
  if (effect.kind == Effect::UnseenCallee)
    wording.remedy =
        "another file is searched if the command names it, or if '-p' names a compile_commands.json that does";
  return wording;
}

Wording wordingOf(const PlaceObstacle& obstacle) {
  const std::string place = describe(obstacle.place);
  const auto cannotKey = [&](const std::string& why) -> Wording {
    const char* which = obstacle.variesByRun ? ", which may differ in another run and" : ", which";
    return {"it reads " + place + which + " cannot be part of a key: " + why, "read here"};
  };
  const std::string type = obstacle.type ? describe(*obstacle.type) : "";
  switch (obstacle.kind) {
    case PlaceObstacle::Written: return {"it writes " + place, "written here"};
    case PlaceObstacle::StoresPointer: return {"it stores a pointer in " + place, "written here"};
    case PlaceObstacle::WritesCopy: return {"it writes through " + place + ", which is a copy", "written here"};
    case PlaceObstacle::WritesConstant: return {"it writes through " + place + ", which is const", "written here"};
    case PlaceObstacle::Freed: return {"it frees " + place, "freed here"};
    case PlaceObstacle::Lifetime:
      return {"it starts or ends the life of an object in " + place, "constructed or destroyed here",
              "return the object, or assign to one that exists"};
    case PlaceObstacle::SeenByDestructor:
      return {"it changes " + place + ", whose destructor has effects that would show the change", "written here",
              "pass it by reference"};
    case PlaceObstacle::Unbuilt:
      return {"a member initialiser may call it before " + place + " is constructed", "used here",
              "declare that member before the one whose initialiser makes the call"};
    case PlaceObstacle::Address: return {"it depends on the address or the dynamic type of " + place, "used here"};
    case PlaceObstacle::Compared: return {"it depends on the address of " + place, "compared here"};
    case PlaceObstacle::Capacity: return {"it depends on the capacity of " + place, "read here"};
    case PlaceObstacle::Shared: return {"it shares " + place + " with other threads", "used here"};
    case PlaceObstacle::Alignment: return {"it depends on the alignment of " + place, "used here"};
    case PlaceObstacle::PastView:
      return {"it reads " + place + " as a C string, which may go on past the view's end", "read here"};
    case PlaceObstacle::ViewPositions: return {"it depends on where the views in " + place + " lie", "compared here"};
    case PlaceObstacle::Beyond: return {"it reaches beyond " + place + ", by a cast or by arithmetic", "used here"};
    case PlaceObstacle::UnknownTarget:
      return {"it calls through " + place + ", whose target is not known", "called here"};
    case PlaceObstacle::VirtualCall:
      return {"it calls a virtual function of " + place + ", whose dynamic type is not known", "called here"};
    case PlaceObstacle::NotVisible:
      return cannotKey("it is not visible to " + quoted(obstacle.function) + "; declare it earlier, or make it " +
                       (obstacle.variesByRun ? "a parameter" : "const"));
    case PlaceObstacle::VariesByThread:
      return cannotKey("its first use in a thread may run an initialiser that has effects or differs by thread");
    case PlaceObstacle::NotCounter:
      return {"it uses " + place + " other than as a counter", "used here",
              "a counter is an integer of at most 64 bits, and each use is a statement with '++', '--', '+=' or '-='"};
    case PlaceObstacle::CannotBeKeyed: return cannotKey(type);
    case PlaceObstacle::CannotBeStored:
      return {"it writes " + place + ", which cannot be stored: " + type, "written here"};
  }
  return {};
}

Wording wordingOf(const UnknownCount& unknown) {
  constexpr std::array kClauses = {"in(", "out(", "inout("};
  const std::string count = unknown.count ? spell(*unknown.count, Dialect::Plain) : "COUNT";
  const std::string clause = kClauses[unknown.direction] + unknown.name + "[" + count + "])";
  const std::string unit = unknown.isInBytes ? ", in bytes" : "";
  Wording wording{"the number of elements behind " + quoted(unknown.name) + " is not known", "used here"};
  if (unknown.count) {
    wording.clause = clause;
    wording.when = "if " + quoted(count) + " is that number" + unit;
  } else {
    wording.remedy = "add " + quoted(clause) + ", with that number in place of COUNT" + unit;
  }
  return wording;
}

Wording wordingOf(const ExceededClause& exceeded) {
  return {"it uses memory behind " + quoted(exceeded.name) + " that " + quoted(exceeded.clause) + " does not cover",
          "used here"};
}

Wording wordingOf(const WrittenInput& input) {
  return {"it writes " + quoted(input.name) + ", which its clause calls an input; use 'inout' or 'out'",
          "written here"};
}

Wording wordingOf(const ResultObstacle& obstacle) {
  const auto wording = [](std::string message, std::string remedy = {}) {
    return Wording{std::move(message), "here", std::move(remedy)};
  };
  switch (obstacle.kind) {
    case ResultObstacle::Reference: return wording("it returns a reference", "return the value instead");
    case ResultObstacle::UnknownSize:
      return wording("it returns a pointer to memory whose size is not known",
                     "return a container, or let the caller pass an array to fill");
    case ResultObstacle::IntoArgument:
      return wording("it returns a pointer into memory that it was given", "return an index or the value instead");
    case ResultObstacle::MixedPointers: return wording("it returns pointers to memory of different kinds");
    case ResultObstacle::ChangedString:
      return {"it returns a string that it has changed, and what follows a terminator would be lost", "written here",
              "let the caller pass an array to fill"};
    case ResultObstacle::CannotBeStored:
      return wording("its result cannot be stored: " + describe(obstacle.type.value_or(TypeObstacle())));
  }
  return {};
}

Wording wordingOf(const LimitObstacle& limit) {
  return {.message = llvm::formatv("its pointers take more than {0} places, {1} objects or {2} steps to follow",
                                   limit.accesses, limit.objects, limit.steps),
          .remedy = "mark the functions that it calls instead"};
}

Wording wordingOf(const TemplateObstacle& obstacle) {
  const auto differ = [](const std::string& what) {
    return Wording{.message = "its instantiations differ in " + what + ", and they share one intercept",
                   .remedy = "mark a function or a specialisation for each kind"};
  };
  switch (obstacle.kind) {
    case TemplateObstacle::ResultsDiffer: return differ("the kind of their result");
    case TemplateObstacle::WritesDiffer: return differ("whether they write " + quoted(obstacle.name));
    case TemplateObstacle::UsesDiffer: return differ("how they use " + quoted(obstacle.name));
    case TemplateObstacle::Pack: return {"its parameter pack holds more than input values"};
  }
  return {};
}

Wording wordingOf(const PersistenceObstacle& obstacle) {
  const std::string elsewhere = ", which means nothing to another process";
  const std::string name = quoted(obstacle.name);
  switch (obstacle.kind) {
    case PersistenceObstacle::ReturnsAddress:
      return {.message = "it returns an address" + elsewhere, .remedy = "return an index, or the value itself"};
    case PersistenceObstacle::KeyHoldsAddress:
      return {.message = "its key would hold the address in " + name + elsewhere,
              .remedy = "pass a number that stands for the function, or mark a caller that names it"};
    case PersistenceObstacle::UsesAddress: return {"it depends on an address" + elsewhere, "used here"};
    case PersistenceObstacle::SameSignature:
      return {.message = "two of its instantiations are both called " + name +
                         ", so another process could not tell them apart",
              .remedy = "give the function objects or local classes that it is called with types of different names"};
    case PersistenceObstacle::RivalDefinitions:
      return {
          .message =
              name + " has several definitions that differ in their code or their flags, so it has no one fingerprint",
          .label = "declared here",
          .clause = "trust(" + obstacle.name + ")",
          .when = "if they all give the same results"};
    case PersistenceObstacle::RivalReadsGlobal:
      return {"a callee that has several definitions reads " + name + ", which may differ in another run",
              "declared here"};
  }
  return {};
}

Wording wordingOf(const FormObstacle& obstacle) {
  return {.message = describe(obstacle), .remedy = adviceFor(obstacle)};
}

Wording wordingOf(const Problem& problem) {
  return {.message = problem.message, .clause = problem.clause, .when = problem.when};
}

Wording wordingOf(const Advice& advice) {
  const auto add = [](std::string clause, std::string when) {
    return Wording{.message = {}, .clause = std::move(clause), .when = std::move(when)};
  };
  const std::string trust = "trust(" + advice.name + ")";
  switch (advice.kind) {
    case Advice::TrustCallee:
      return add(trust, "if " + quoted(advice.name) + " is pure, or a hit may skip what else it does");
    case Advice::SkipCall: return add(trust, "if the result does not depend on that call, and a hit may skip it");
    case Advice::TrustTargets:
      return add(trust, "if every function that it can point to is pure and reads no global that changes");
    case Advice::AssumePure: return add("assume_pure", "if the result does not depend on this, and a hit may skip it");
    case Advice::Ignore:
      return add("ignore(" + advice.name + ")", "if the result does not depend on " + quoted(advice.name));
    case Advice::Count: return add("counter(" + advice.name + ")", "to have a hit add what its miss added");
    case Advice::Replay: return add("inout(" + advice.name + ")", "to have a hit replay the write");
    case Advice::ReplayElements:
      return {.message = {},
              .remedy = "add " + quoted("inout(" + advice.name + "[COUNT])") +
                        ", with the number of elements in place of COUNT, to have a hit replay the write"};
    case Advice::Codec:
      return {.message = {}, .remedy = "a class can say how it is stored, with memoize_write and memoize_read"};
  }
  return {};
}

}  // namespace

std::string describe(const PlaceName& place) {
  const std::string behind = place.isBehindPointer ? "the memory behind " : "";
  switch (place.root) {
    case PlaceName::Parameter: return quoted(place.name);
    case PlaceName::Member:
      return place.name == "this" ? "its own object" : behind + "the member " + quoted(place.name);
    case PlaceName::Capture: return "the captured variable " + quoted(place.name);
    case PlaceName::Global: return behind + "the global " + quoted(place.name);
    case PlaceName::StaticLocal: return behind + "the static variable " + quoted(place.name);
  }
  return {};
}

Problem describe(const Obstacle& obstacle) {
  const Wording wording = std::visit([](const auto& cause) { return wordingOf(cause); }, obstacle.cause);
  const auto* mistake = std::get_if<Problem>(&obstacle.cause);
  Problem problem = mistake ? *mistake : Problem{{}, wording.message, {}, wording.clause, wording.when};
  for (const Obstacle::Step& step : obstacle.chain) {
    problem.notes.push_back(
        {step.site, step.callee.empty() ? wording.label : "through this call to " + quoted(step.callee)});
  }
  if (!wording.remedy.empty()) problem.notes.push_back({{}, wording.remedy});
  for (const Advice& advice : obstacle.advice) {
    Wording offer = wordingOf(advice);
    if (offer.clause.empty()) {
      problem.notes.push_back({{}, offer.remedy});
    } else if (problem.clause.empty()) {
      problem.clause = std::move(offer.clause);
      problem.when = std::move(offer.when);
    } else {
      // Only a write has two ways around it: to replay it, or to skip it.
      problem.notes.push_back({{}, "add " + quoted(offer.clause) + " only if no other code needs that write"});
    }
  }
  if (const auto& instance = obstacle.instantiation)
    problem.notes.push_back({instance->site, "in the instantiation " + quoted(instance->signature)});
  return problem;
}

const char* kindOf(const Obstacle& obstacle) {
  constexpr std::array kKinds = {"effect", "memory",   "count",       "clause", "clause", "result",
                                 "limit",  "template", "persistence", "form",   "clause"};
  static_assert(kKinds.size() == std::variant_size_v<Obstacle::Cause>);
  return kKinds[obstacle.cause.index()];
}

}  // namespace memoize
