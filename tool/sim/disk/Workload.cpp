#include "sim/disk/Workload.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "llvm/Support/Format.h"

namespace memoize {
namespace {

constexpr unsigned kDisks = 24;
constexpr std::int64_t kBlocks = (std::int64_t{18} << 30) / 4096;
constexpr double kSequential = 0.1, kLocal = 0.2;
constexpr double kLocalDistance = 100, kMeanReuseDistance = 32000;
constexpr double kReuse = 0.5;  // of the random accesses
constexpr double kReuseSigma = 1;
constexpr std::size_t kRemembered = 1 << 21;

struct Place {
  unsigned disk = 0;
  std::int64_t block = 0;
};

/// The standard's distributions differ from one library to the next, and its engines do not.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) : engine_(seed) {
    for (unsigned disk = 0; disk < kDisks; ++disk)
      weightUpTo_.push_back((disk == 0 ? 0 : weightUpTo_.back()) + 1.0 / (disk + 1));
  }

  /// Above 0 and below 1.
  double uniform() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }

  double gap(Arrivals arrivals, double mean) {
    return arrivals == Arrivals::Exponential ? -mean * std::log(uniform()) : mean / 2 / std::sqrt(uniform());
  }

  Place next() {
    Place place = count_ == 0 ? popular() : past_[(count_ - 1) % kRemembered];
    if (const double kind = uniform(); kind < kSequential) {
      ++place.block;
    } else if (kind < kSequential + kLocal) {
      place.block += std::llround((2 * uniform() - 1) * kLocalDistance);
    } else {
      const double distance = uniform() < kReuse ? reuseDistance() : HUGE_VAL;
      place = distance <= static_cast<double>(past_.size())
                  ? past_[(count_ - static_cast<std::size_t>(distance)) % kRemembered]
                  : popular();
    }
    place.block = (place.block + kBlocks) % kBlocks;
    if (past_.size() < kRemembered) past_.emplace_back();
    return past_[count_++ % kRemembered] = place;
  }

 private:
  /// Zipf's law with exponent 1, among the disks and among the blocks of each.
  Place popular() {
    const auto disk = static_cast<unsigned>(std::ranges::lower_bound(weightUpTo_, uniform() * weightUpTo_.back()) -
                                            weightUpTo_.begin());
    return {disk, static_cast<std::int64_t>(std::pow(kBlocks + 1.0, uniform())) - 1};
  }

  double reuseDistance() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    const double normal = radius * std::cos(2 * std::numbers::pi * uniform());
    return std::ceil(kMeanReuseDistance * std::exp(kReuseSigma * normal - kReuseSigma * kReuseSigma / 2));
  }

  std::mt19937_64 engine_;
  std::vector<double> weightUpTo_;
  std::vector<Place> past_;
  std::size_t count_ = 0;
};

}  // namespace

void printWorkload(Arrivals arrivals, const WorkloadShape& shape, llvm::raw_ostream& out) {
  Generator generator(shape.seed);
  out << "time,device,key,op\n";
  double time = 0;
  for (unsigned left = shape.requests; left != 0; --left) {
    time += generator.gap(arrivals, shape.meanGap);
    const Place place = generator.next();
    out << llvm::format("%.6f,", time) << place.disk << ',' << place.disk * kBlocks + place.block
        << (generator.uniform() < shape.writeRatio ? ",write\n" : ",read\n");
  }
}

}  // namespace memoize
