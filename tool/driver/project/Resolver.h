// Works findings out, or takes them from the records, and answers the questions about other units that come up. For one
// thread.
//
// A finding lists the answers that it used. It is still good if its unit is unchanged and they are too, so an edit that
// leaves a function's summary as it was ends there.
#pragma once

#include "driver/project/CallGraphs.h"
#include "driver/project/Units.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

class Resolver {
 public:
  using Work = llvm::function_ref<std::optional<std::string>(const ParsedUnit&, OtherUnits&)>;

  explicit Resolver(Project& project);
  Resolver(const Resolver&) = delete;
  Resolver& operator=(const Resolver&) = delete;

  /// What `work` makes of the unit, which the records know by `key`. For `isNeeded`, see Units::parse.
  Finding find(std::size_t unit, const std::string& key, bool isNeeded, Work work);

  /// The user's files, in units other than `home`, that a finding relies on, directly or not.
  std::vector<std::string> filesBehind(const Finding& finding, std::size_t home);

 private:
  class Session;

  Finding attempt(std::size_t unit, const std::string& key, bool isNeeded, Work work);
  /// The unit's record of the finding, if that is still good.
  std::optional<Finding> recall(std::size_t unit, const std::string& key);
  Finding workOut(std::size_t unit, const std::string& key, bool isNeeded, Work work);
  void catchUp();
  bool holds(const Reliance& reliance);
  const std::vector<std::size_t>& definersOf(const Symbol& symbol);
  std::vector<std::size_t> searchFor(const Symbol& symbol);
  std::uint64_t digestOfDefiners(const Symbol& symbol);
  std::optional<std::string> summaryOf(const Symbol& function);
  std::optional<Effect> effectInPlaceOfSummary(const Symbol& function);
  CallGraph callGraphOf(std::size_t unit);

  Project& project_;
  Units units_;
  CallGraphs graphs_;
  /// The functions whose summaries wait for one another. One that is asked for again is in a cycle, and has none.
  llvm::SetVector<Symbol, std::vector<Symbol>, std::set<Symbol>> waiting_;
  std::size_t depth_ = 0;  ///< The units that are being worked on, one within the other, and so stay in memory.
  /// What `waiting_` was when the depth ran out, and last the function asked for. While this is set, work is abandoned.
  std::vector<Symbol> postponed_;
  bool isMakingGraph_ = false;  ///< No summary is given meanwhile, since summaries rest on the call graphs.
};

}  // namespace memoize
