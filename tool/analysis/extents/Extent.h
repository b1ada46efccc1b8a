// What a footprint says about one place: how many elements are used, and whether they are written before they are read.
#pragma once

#include "analysis/extents/Footprint.h"

namespace memoize {

class Extent {
 public:
  /// The place is one object of `size` bytes at `location`, or if it `isArray` any number of them.
  Extent(const Footprint& footprint, const Location& location, std::optional<Polynomial> size, bool isArray);

  [[nodiscard]] const Footprint& footprint() const { return footprint_; }
  [[nodiscard]] std::optional<ObjectId> object() const { return object_; }
  /// Whether the bounds hold every access.
  [[nodiscard]] bool isUnderstood() const { return isUnderstood_; }
  /// In bytes from the start of the place.
  [[nodiscard]] const std::vector<Bound>& bounds() const { return bounds_; }
  [[nodiscard]] const std::vector<Evidence>& evidence() const { return evidence_; }

  /// The elements that a span of bytes lies in.
  [[nodiscard]] std::optional<Span> elementsOf(const std::optional<Span>& bytes) const;
  [[nodiscard]] std::optional<Span> bytesOf(const std::optional<Span>& elements) const;
  /// The guards that matter to the place. Its own pointer is taken not to be null, and an allocation to succeed.
  [[nodiscard]] Guards relevant(const Guards& guards) const;

  [[nodiscard]] bool staysInFirstElement() const;
  /// Whether some access happens in every call, so that the pointer leads to an object or is null.
  [[nodiscard]] bool isCertainlyThere() const;
  /// Whether it reads something that no write before it can have set.
  [[nodiscard]] bool readsFirst() const;
  // `elements` is all of the place, if that is known.
  [[nodiscard]] bool mayReadOld(const std::optional<Span>& elements) const;
  [[nodiscard]] bool writesAll(const std::optional<Span>& elements) const;

 private:
  [[nodiscard]] Span fromStart(const Span& span) const {
    return {span.start - location_.offset, span.end - location_.offset};
  }
  [[nodiscard]] bool isApart(const Span& span) const;
  [[nodiscard]] bool isLostBy(const Footprint::Escape& escape) const;
  [[nodiscard]] bool isCoveredBy(const std::vector<Span>& written, const std::optional<Span>& elements) const;

  const Footprint& footprint_;
  const Location location_;
  const std::optional<Polynomial> size_;
  const bool isArray_;
  const std::optional<ObjectId> object_;
  bool isUnderstood_;
  std::vector<Bound> bounds_;
  std::vector<Evidence> evidence_;
};

}  // namespace memoize
