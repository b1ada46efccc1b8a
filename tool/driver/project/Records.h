// What is known of each translation unit without parsing it, in memory and in a directory that outlives the run.
//
// A record holds as long as every file that the unit read is unchanged, and no file has appeared where it looked for
// one. Files are replaced atomically and carry a checksum, so builds may share the directory, and damage costs a parse.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <set>

#include "analysis/program/OtherUnits.h"
#include "driver/Source.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringMap.h"

namespace memoize {

/// The state of one path.
struct Stamp {
  std::string path;
  bool isOfText = false;  ///< Otherwise of the size and time, or of there being no file.
  std::uint64_t value = 0;

  auto operator<=>(const Stamp&) const = default;
  static Stamp ofText(std::string path, llvm::StringRef text);
  static Stamp ofStatus(std::string path, std::uint64_t size, std::int64_t modified);
};

/// An answer from OtherUnits that a finding was worked out from.
struct Reliance {
  Symbol symbol;
  bool isOnSummary = false;  ///< Otherwise on all of the units that define the symbol.
  std::uint64_t digest = 0;

  auto operator<=>(const Reliance&) const = default;
};

/// Something that was worked out from a unit: the summary of a function, the call graph, or an outcome.
struct Finding {
  std::optional<std::string> bytes;
  std::set<Reliance> reliances;
};

/// What other units need to know to look for a definition.
struct Exports {
  bool parsed = false;
  std::map<std::string, bool> symbols;  ///< See exportsOf().
  std::set<std::string> userFiles;      ///< Real paths.
  std::uint64_t digest = 0;             ///< Changes when the unit does.
};

struct UnitRecord {
  std::set<Stamp> stamps;
  std::optional<Exports> exports;
  std::map<std::string, Finding> findings;
};

/// Thread-safe.
class Records {
 public:
  /// With an empty `directory` nothing is read or written.
  Records(llvm::ArrayRef<Source> sources, std::string directory);

  [[nodiscard]] bool areSaved() const { return !directory_.empty(); }
  /// Null until they are set, and from then on valid as long as this object is.
  const Exports* exportsOf(std::size_t unit);
  std::optional<Finding> findingOf(std::size_t unit, const std::string& key);

  /// Notes a parse of the unit, before anything that is found in it.
  void addParse(std::size_t unit, std::set<Stamp> stamps, std::optional<Exports> exports);
  void addFinding(std::size_t unit, const std::string& key, Finding finding);
  /// The stamp of a path that is looked at and not read.
  Stamp statusOf(const std::string& path);

  /// Writes the records that changed. A failure only means that a later run does the work again.
  void save();

 private:
  UnitRecord& recordOf(std::size_t unit);
  [[nodiscard]] std::string pathFor(std::size_t unit) const;
  std::uint64_t valueNow(const std::string& path, bool isOfText);

  const llvm::ArrayRef<Source> sources_;
  const std::string directory_;
  std::mutex mutex_;
  std::map<std::size_t, UnitRecord> records_;
  std::set<std::size_t> changed_;
  llvm::StringMap<std::uint64_t> texts_, statuses_;  ///< Each path is looked at once in a run.
};

}  // namespace memoize
