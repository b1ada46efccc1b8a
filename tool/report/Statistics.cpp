#include "report/Statistics.h"

#include <cmath>
#include <map>
#include <set>

#include "profile/sketch.h"
#include "support/Json.h"
#include "support/Text.h"

namespace memoize {
namespace {

using llvm::StringRef;
using runtime::Sketch;
namespace json = llvm::json;

constexpr std::size_t kMostFunctions = 1 << 16, kMostValues = 1 << 22, kLongestString = 1 << 20;
constexpr std::uint64_t kLargestCount = std::uint64_t{1} << 53;
constexpr double kLongestTime = 1e24;
constexpr std::size_t kShownOfAName = 60;

/// Takes fields out of one object, and keeps the first thing wrong with them.
class Fields {
 public:
  explicit Fields(const json::Object& object) : object_(object) {}

  void read(StringRef key, std::string& text) {
    if (const json::Value* value = find(key))
      value->getAsString() ? void(text = *value->getAsString()) : complain(key, "is not a string");
  }
  void read(StringRef key, bool& flag) {
    if (const json::Value* value = find(key))
      value->getAsBoolean() ? void(flag = *value->getAsBoolean()) : complain(key, "is not true or false");
  }
  void read(StringRef key, double& time) {
    const json::Value* value = find(key);
    const double number = value ? value->getAsNumber().value_or(-1) : time;
    !value || (number >= 0 && number <= kLongestTime) ? void(time = number)
                                                      : complain(key, "is not a time from 0 to 1e24");
  }
  void read(StringRef key, std::uint64_t& count) {
    const json::Value* value = find(key);
    const double number = value ? value->getAsNumber().value_or(-1) : static_cast<double>(count);
    const bool isCount = number >= 0 && number <= static_cast<double>(kLargestCount) && number == std::floor(number);
    isCount ? void(count = static_cast<std::uint64_t>(number)) : complain(key, "is not a whole number from 0 to 2^53");
  }

  void complain(StringRef key, StringRef what) {
    if (problem.empty()) problem = "'" + key.str() + "' " + what.str();
  }

  bool areRequired = true;
  std::string problem;

 private:
  const json::Value* find(StringRef key) {
    const json::Value* value = object_.get(key);
    if (!value && areRequired) complain(key, "is missing");
    return value;
  }

  const json::Object& object_;
};

void readProfile(Fields& fields, Measured& m) {
  const auto misses = static_cast<double>(m.misses), hits = static_cast<double>(m.hits);
  fields.read("own_ns", m.own = misses * m.tCompute);
  fields.read("avoided_ns", m.avoided = hits * m.tCompute);
  fields.read("hits_ns", m.inHits = hits * m.tHit);
  fields.read("misses_ns", m.inMisses = misses * (m.tMiss + m.tStore));
  fields.read("bypasses_ns", m.inBypasses);
  fields.read("hits_inside", m.hitsInside);
  fields.read("lasting", m.lasting);
  fields.read("restored", m.restored);
  std::string recursion = kRecursionNames[Measured::None];
  fields.read("recursion", recursion);
  const auto* known = llvm::find(kRecursionNames, recursion);
  if (known == std::end(kRecursionNames)) return fields.complain("recursion", "is not none, chain or tree");
  m.recursion = static_cast<Measured::Recursion>(known - kRecursionNames);
  fields.read("keys", m.keys);
  const auto isRank = [](char c) { return static_cast<unsigned>(c - Sketch::kFirstCharacter) <= Sketch::kMostRank; };
  if (!m.keys.empty() && (m.keys.size() != Sketch::kRegisters || !llvm::all_of(m.keys, isRank)))
    return fields.complain("keys", "is not a sketch");
  m.keysApart = std::min(distinctKeys(m.keys), misses);
}

Measured readFunction(Fields& fields) {
  Measured m;
  fields.read("name", m.name);
  for (const auto& [key, count] : {std::pair("hits", &m.hits), {"misses", &m.misses}}) fields.read(key, *count);
  for (const auto& [key, time] : {std::pair("t_hit_ns", &m.tHit),
                                  {"t_miss_ns", &m.tMiss},
                                  {"t_store_ns", &m.tStore},
                                  {"t_compute_ns", &m.tCompute}})
    fields.read(key, *time);
  fields.areRequired = false;
  fields.read("signature", m.signature);
  fields.read("file", m.file);
  for (const auto& [key, count] : {std::pair("line", &m.line),
                                   {"bypassed", &m.bypassed},
                                   {"entries", &m.entries},
                                   {"bytes", &m.bytes},
                                   {"evictions", &m.evictions}})
    fields.read(key, *count);
  const std::uint64_t sum = m.hits + m.misses + m.bypassed;
  fields.read("calls", m.calls = sum);
  if (m.calls != sum) fields.complain("calls", "is not the sum of hits, misses and bypassed");
  fields.read("off", m.off);
  fields.read("unstored", m.unstored);
  if (m.unstored > m.misses) fields.complain("unstored", "is more than the misses");
  fields.read("effect", m.effect);
  m.mostBytes = m.bytes;
  readProfile(fields, m);
  return m;
}

/// What is wrong with the brackets or the amounts, or nothing.
std::string problemWithShape(StringRef text) {
  const JsonShape shape(text);
  if (!shape.problem().empty()) return shape.problem();
  if (shape.longestString > kLongestString) return "has a string that is longer than the limit of 1 MB";
  if (shape.objects > kMostFunctions + 1) return "has more functions, or other objects, than the limit of 65,536";
  if (shape.values > kMostValues) return "has more values than the limit of 2^22";
  return shape.unclosed > 0 ? "is cut off: it ends in the middle, after " + std::to_string(text.size()) + " bytes" : "";
}

std::string problemWithStart(StringRef text) {
  text = text.ltrim();
  if (text.empty()) return "is empty: the program may have been killed as it wrote";
  if (text.starts_with("memoize: function"))
    return "is the table of MEMOIZE_STATS=1: run the program with MEMOIZE_STATS=FILE";
  if (text.starts_with("\x89MEM")) return "holds saved results or a trace, and not statistics";
  if (text.contains('\0')) return "has zero bytes, so it is not JSON in UTF-8";
  return text.starts_with('{') ? ""
                               : "is not a statistics file: expected the JSON object that MEMOIZE_STATS=FILE writes";
}

/// `name` is for messages.
llvm::Expected<std::vector<Measured>> parseStatistics(StringRef name, StringRef text, std::string& run) {
  const auto fail = [&](const llvm::Twine& problem) { return llvm::createStringError("'" + name + "' " + problem); };
  for (const auto check : {problemWithStart, problemWithShape}) {
    if (const std::string problem = check(text); !problem.empty()) return fail(problem);
  }
  llvm::Expected<json::Value> parsed = json::parse(text);
  if (!parsed) return fail("is not valid JSON: " + llvm::toString(parsed.takeError()));
  const json::Object& top = *parsed->getAsObject();
  const std::optional<std::int64_t> version = top.getInteger("version");
  if (!version) return fail("is not a statistics file: it has no 'version'");
  if (*version != 1) return fail("has version " + llvm::Twine(*version) + ", and this release reads version 1");
  const json::Array* functions = top.getArray("functions");
  if (!functions) return fail("is not a statistics file: it has no list of 'functions'");
  run = top.getString("run").value_or("");

  std::vector<Measured> all;
  for (const json::Value& value : *functions) {
    const std::string where = "has a mistake in function " + std::to_string(all.size() + 1);
    if (!value.getAsObject()) return fail(where + ": it is not an object");
    Fields fields(*value.getAsObject());
    const Measured& m = all.emplace_back(readFunction(fields));
    if (!fields.problem.empty())
      return fail(where + (m.name.empty() ? "" : " (" + m.name.substr(0, kShownOfAName) + ")") + ": " + fields.problem);
  }
  return all;
}

void blend(double& mean, std::uint64_t count, double other, std::uint64_t otherCount) {
  // A time of 0 means that there was no sample.
  const double weight = mean == 0 ? 0 : static_cast<double>(count),
               otherWeight = other == 0 ? 0 : static_cast<double>(otherCount);
  mean = weight + otherWeight == 0 ? std::max(mean, other)
                                   : (mean * weight + other * otherWeight) / (weight + otherWeight);
}

/// Returns whether the counts are still in their range.
bool merge(Measured& sum, const Measured& m, bool isSameProcess) {
  using M = Measured;
  blend(sum.tHit, sum.hits, m.tHit, m.hits);
  for (const auto time : {&M::tMiss, &M::tStore, &M::tCompute}) blend(sum.*time, sum.misses, m.*time, m.misses);
  for (const auto count : {&M::calls, &M::hits, &M::misses, &M::bypassed, &M::entries, &M::bytes, &M::evictions,
                           &M::restored, &M::unstored}) {
    sum.*count += m.*count;
    if (sum.*count > kLargestCount) return false;
  }
  for (const auto total : {&M::own, &M::avoided, &M::inHits, &M::inMisses, &M::inBypasses, &M::keysApart})
    sum.*total += m.*total;
  if (sum.effect.empty() || 2 * m.unstored > sum.unstored) sum.effect = m.effect;
  sum.off &= m.off;
  sum.recursion = std::max(sum.recursion, m.recursion);
  sum.hitsInside |= m.hitsInside;
  sum.lasting |= m.lasting;
  sum.processes += isSameProcess ? 0 : 1;
  sum.mostBytes = std::max(sum.mostBytes, m.mostBytes);
  if (m.keys.empty()) sum.keys.clear();
  for (std::size_t i = 0; i < sum.keys.size(); ++i) sum.keys[i] = std::max(sum.keys[i], m.keys[i]);
  return true;
}

}  // namespace

double distinctKeys(StringRef sketch) {
  const auto registers = static_cast<double>(sketch.size());
  double sum = 0;
  for (const char rank : sketch) sum += std::ldexp(1, Sketch::kFirstCharacter - rank);
  if (sum == 0) return 0;
  const double estimate = 0.7213 / (1 + 1.079 / registers) * registers * registers / sum;
  const auto empty = static_cast<double>(sketch.count(Sketch::kFirstCharacter));
  return estimate < 2.5 * registers && empty != 0 ? registers * std::log(registers / empty) : estimate;
}

llvm::Expected<Statistics> readStatistics(llvm::ArrayRef<std::string> paths) {
  struct Place {
    std::size_t index;
    const std::string* lastPath;
  };
  Statistics statistics;
  std::map<std::tuple<std::string, std::string, std::string, std::uint64_t>, Place> places;
  std::set<std::string> runs;
  for (const std::string& path : paths) {
    llvm::Expected<std::string> text = readText(path);
    if (!text) return text.takeError();
    std::string run;
    llvm::Expected<std::vector<Measured>> functions = parseStatistics(path, *text, run);
    if (!functions) return functions.takeError();
    if (!run.empty() && !runs.insert(run).second)
      statistics.warnings.push_back("'" + path + "' is of the same run as an earlier file, which so counts twice");
    for (Measured& m : *functions) {
      const auto [place, added] =
          places.try_emplace({m.name, m.signature, m.file, m.line}, statistics.functions.size(), &path);
      if (added) {
        statistics.functions.push_back(std::move(m));
      } else if (!merge(statistics.functions[place->second.index], m,
                        std::exchange(place->second.lastPath, &path) == &path)) {
        return llvm::createStringError("'" + path + "' takes a count of '" + m.name.substr(0, kShownOfAName) +
                                       "' past the limit of 2^53");
      }
    }
  }
  return statistics;
}

}  // namespace memoize
