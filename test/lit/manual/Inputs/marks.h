#include <cmath>
#include <cstdio>
#include <vector>
struct Option { double spot; };
struct Page { int number; };
struct Mesh { std::vector<double> points; };
