#include "step.h"

unsigned long step(unsigned long n) { return n % 2 ? 3 * n + 1 : n / 2; }
