// The summaries of a whole program, computed on demand, callees first, and to a fixed point in recursion cycles.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "analysis/effects/Solver.h"

namespace memoize {

/// What the effect analysis needs to know about a program.
class BodySource {
 public:
  virtual ~BodySource() = default;
  /// Valid as long as the source is.
  virtual const Body& body(FunctionId function) = 0;
  /// A summary that was worked out elsewhere, with nothing trusted, or null. Valid as long as the source is.
  virtual const Summary* importedSummary(FunctionId function) = 0;
  virtual std::vector<Overrider> overriders(std::uint32_t dynamicType, FunctionId method) = 0;
  virtual const InitialPointers& initialPointers(std::uint32_t global) = 0;
  /// The names that the function's own mark trusts. They hold for all that it calls, and for nothing else.
  virtual std::vector<std::string> namesTrustedBy(FunctionId function) = 0;
  /// Whether the function is one of `names`, or is assumed to be pure.
  virtual bool isTrusted(FunctionId function, const std::vector<std::string>& names) = 0;
};

class Summaries {
 public:
  explicit Summaries(BodySource& source);
  ~Summaries();
  Summaries(const Summaries&) = delete;
  Summaries& operator=(const Summaries&) = delete;

  /// Valid as long as this object is.
  const Summary& of(FunctionId function);

  /// See Solver::sitesThatChange.
  std::vector<Site> sitesThatChange(FunctionId function, Object global);

 private:
  class Worklist;
  std::unique_ptr<Worklist> worklist_;
};

}  // namespace memoize
