#include "profile/profile.h"

#include <tuple>

#include "process/thread.h"

namespace memoize::runtime {
namespace {

constexpr auto kRelaxed = std::memory_order_relaxed;

uint64_t lookupsOf(const Ledger& ledger) { return ledger.ownCount(Outcome::Hit) + ledger.ownCount(Outcome::Miss); }

}  // namespace

double bypassPrice() { return Clock::cycles(8); }

void Profile::addMiss(uint64_t cost, uint64_t plain, uint64_t own, bool is_rounded, bool has_hits_inside) {
  misses_[classOfCost(plain)].fetch_add(1, kRelaxed);
  plain_[classOfCost(plain)].fetch_add(plain, kRelaxed);
  remembered_.fetch_add(is_rounded ? costOfClass(classOfCost(cost)) : cost, kRelaxed);
  own_.fetch_add(own, kRelaxed);
  if (has_hits_inside && !hasHitsInside()) has_hits_inside_.store(true, kRelaxed);
}

// One interrupted miss makes every hit on its entry look dear. So where nearly all results cost about the same, their
// mean is believed, unless the hits are too dear for that to explain.
double Profile::avoided(uint64_t hits, uint64_t remembered) const {
  constexpr size_t kWindow = 5;      // classes: a factor of about 6
  constexpr uint64_t kBlurred = 48;  // all times below this are alike to the clock
  constexpr double kLongestInterruption = 20e6;
  double misses = 0, plain = 0, usual_misses = 0, usual_plain = 0;
  for (size_t first = 0; first < misses_.size(); ++first) {
    misses += static_cast<double>(misses_[first].load(kRelaxed));
    plain += static_cast<double>(plain_[first].load(kRelaxed));
    double count = 0, sum = 0;
    for (size_t i = costOfClass(static_cast<unsigned>(first)) <= kBlurred ? 0 : first;
         i < std::min(first + kWindow, misses_.size()); ++i) {
      count += static_cast<double>(misses_[i].load(kRelaxed));
      sum += static_cast<double>(plain_[i].load(kRelaxed));
    }
    if (count > usual_misses) std::tie(usual_misses, usual_plain) = std::pair(count, sum);
  }
  if (misses == 0) return static_cast<double>(remembered);
  const double weighted = static_cast<double>(remembered) * plain / static_cast<double>(remembered_.load(kRelaxed));
  const double usual = static_cast<double>(hits) * usual_plain / usual_misses;
  const bool is_explained =
      weighted < 20 * usual || (misses - usual_misses <= 3 && plain - usual_plain < kLongestInterruption);
  return usual_misses >= 0.97 * misses && weighted > 1.15 * usual && is_explained ? usual : weighted;
}

MissStack::Counts MissStack::countOthers(const Caller& caller) {
  Counts counts;
  for (const Ledger& ledger : std::span(caller.thread->ledgers, caller.thread->ledger_count)) {
    if (&ledger == caller.ledger) continue;
    counts.hits += ledger.ownCount(Outcome::Hit);
    counts.bypassed += ledger.ownCount(Outcome::Bypass);
  }
  return counts;
}

void MissStack::push(const Caller& caller, uintptr_t frame) {
  constexpr size_t kFewFunctions = 32;
  constexpr uint64_t kPerFunction = 50;  // of a result's cost, for which it is worth reading one more ledger
  // An exception or a longjmp leaves frames behind.
  while (!frames_.empty() && frames_.back().address <= frame) frames_.pop();
  const size_t functions = caller.thread->ledger_count;
  const bool is_counted = functions <= kFewFunctions ||
                          caller.ledger->ownCount(Outcome::Miss) <= Thread::kAlwaysTimed ||
                          caller.ledger->mean_own_cost > kPerFunction * functions;
  frames_.push({caller.function, frame, 0, 0, 0, 0, lookupsOf(*caller.ledger), 0, is_counted,
                is_counted ? countOthers(caller) : Counts()});
}

void MissStack::setStamp(uint64_t stamp, uint64_t now) {
  if (frames_.failed()) return frames_.clear();
  frames_.back().stamp = stamp;
  frames_.back().started = now;
}

void MissStack::pop(const Caller& caller, uint64_t stamp, uint64_t now, uint64_t cost, double price) {
  constexpr double kOwnPrice = 60;
  constexpr uint64_t kClearlyNotCheap = 120;
  const std::span<Frame> frames = frames_.all();
  const auto found = std::find_if(frames.rbegin(), frames.rend(), [&](const Frame& one) {
    return one.function == caller.function && one.stamp == stamp;
  });
  if (found == frames.rend() || !caller.function->profile) return;
  const Frame frame = *found;
  frames_.truncate(static_cast<size_t>(frames.rend() - found) - 1);

  const Counts others = frame.is_counted ? countOthers(caller) : Counts();
  const auto bypassing =
      static_cast<uint64_t>(static_cast<double>(others.bypassed - frame.others.bypassed) * bypassPrice());
  const uint64_t elapsed = Clock::between(frame.started, now);
  const auto less = [](uint64_t time, uint64_t part) { return std::max<uint64_t>(time - std::min(time, part), 1); };
  caller.function->profile->addMiss(cost, less(cost, frame.ours + bypassing),
                                    std::min(cost == kDearestCost ? elapsed : cost, less(elapsed, frame.inner)),
                                    caller.function->inline_words.load(kRelaxed) != 0,
                                    others.hits != frame.others.hits);
  caller.function->profile->noteDelegation(frame.ours != 0 && frame.inner > frame.ours + kClearlyNotCheap);
  const uint64_t calls = lookupsOf(*caller.ledger) - frame.calls;
  if (calls != 0)
    caller.function->profile->noteRecursion(calls - frame.deeper_calls > 1 ? Profile::Recursion::Tree
                                                                           : Profile::Recursion::Chain);
  if (frames_.empty()) return;
  // Mutual recursion has the frames of other functions between.
  constexpr size_t kFarthest = 8;
  const std::span<Frame> near = frames_.all().last(std::min(frames_.size(), kFarthest));
  const auto same =
      std::find_if(near.rbegin(), near.rend(), [&](const Frame& one) { return one.function == frame.function; });
  if (same != near.rend()) same->deeper_calls += calls;
  const auto ours = static_cast<uint64_t>(price + kOwnPrice);
  Frame& outer = frames_.back();
  outer.inner += elapsed + ours;
  outer.ours += frame.ours + (outer.function != frame.function ? ours : 0);
}

}  // namespace memoize::runtime
