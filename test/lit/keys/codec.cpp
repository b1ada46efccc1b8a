// Classes that hold raw pointers say how they are stored. A hit returns an allocation of its own.
// RUN: %same_cxx %s -std=c++14 -fsanitize=address | FileCheck %s
// RUN: not memoize-rewrite --check %s -- -DWITHOUT_CODEC 2>&1 | FileCheck %s --check-prefix=REFUSED
#include <algorithm>
#include <cstdio>

template <class T> class Array2D {
 public:
  explicit Array2D(unsigned side) : side_(side), cells_(new T[side * side]()) {}
  Array2D(const Array2D& other) : Array2D(other.side_) { std::copy_n(other.cells_, side_ * side_, cells_); }
  Array2D& operator=(const Array2D&) = delete;
  ~Array2D() { delete[] cells_; }
  T& operator()(unsigned i, unsigned j) const { return cells_[i * side_ + j]; }
  unsigned side() const { return side_; }
#ifndef WITHOUT_CODEC
  template <class W> friend void memoize_write(W& w, const Array2D& a) { w(a.side_); w.borrow(a.cells_, a.side_ * a.side_); }
  template <class R> friend Array2D memoize_read(R& r, Array2D*) {
    Array2D a(r.template read<unsigned>());
    r.array(a.cells_, a.side_ * a.side_);
    return a;
  }
#endif
 private:
  unsigned side_;
  T* cells_;
};
struct LUMatrix { Array2D<double>* factors; int label; };

// CHECK: Inv hits=2 misses=2
// REFUSED: error: cannot memoize 'Inv': its result cannot be stored: 'Array2D::cells_' is a pointer
// REFUSED: note: a class can say how it is stored, with memoize_write and memoize_read
[[memoize]] Array2D<double>* Inv(LUMatrix* lu) {
  auto* inverse = new Array2D<double>(lu->factors->side());
  for (unsigned i = 0; i < inverse->side(); ++i) (*inverse)(i, i) = 1 / (*lu->factors)(i, i);
  return inverse;
}

int main() {
  for (int i = 0; i < 4; ++i) {
    Array2D<double> factors(2);
    factors(0, 0) = 2, factors(1, 1) = 4 + i / 2;
    LUMatrix lu{&factors, i};
    Array2D<double>* inverse = Inv(&lu);
    std::printf("%g\n", (*inverse)(1, 1)++);
    delete inverse;
  }
}
