#ifdef __cplusplus
#include <memoize/memoize.hpp>
#include <vector>
struct Item;
long original_fib(int n);
int original_weigh(const std::vector<Item>& items, double* weights, int n, double* total);
struct Node { int value; std::vector<Node> kids; };
struct Flags { unsigned low : 3, high : 5; double weight; };
struct Grid { Grid(int rows, int columns); int rows, columns; double* cells; };
#else
#include <memoize/memoize.h>
long original_paths(int r, int c);
void original_step(int* state, double* out);
struct item original_scale(const struct item* items, double* y, int n, const char* unit);
struct pair { const int low, high; } original_split(int x);
#endif
