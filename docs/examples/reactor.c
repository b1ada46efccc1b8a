// A row of stirred tanks, without any mark. docs/profiling.md finds out which of its functions are worth one.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kTanks = 50 };

static long solves;

// By integration over the energies of collisions. The thermostats hold whole kelvins, so temperatures recur.
double rate_constant(int kelvin) {
  double sum = 0;
  for (int i = 0; i < 2000; ++i) {
    const double energy = 1500 + 5.0 * i;
    sum += sqrt(energy) * exp(-energy / kelvin);
  }
  return sum / (kelvin * sqrt(kelvin));
}

// As safe to memoize, but no concentration comes twice.
double react(double concentration, double rate) {
  for (int i = 0; i < 300; ++i) concentration -= 0.01 * rate * concentration * concentration;
  return concentration;
}

double mix(double inflow, double content) { return 0.1 * inflow + 0.9 * content; }

// It counts its calls, which a hit would not.
double acidity(double concentration) {
  ++solves;
  double ions = 1;
  for (int i = 0; i < 40; ++i) ions = (ions * ions + 1e-4 * concentration) / (2 * ions + 1e-4);
  return -log10(ions);
}

int main(int argc, char** argv) {
  const long steps = argc > 1 ? strtol(argv[1], NULL, 10) : 1000;
  double tanks[kTanks] = {0};
  double ph = 0;
  for (long step = 0; step < steps; ++step) {
    double inflow = 1 + 0.5 * sin((double)step);
    for (int tank = 0; tank < kTanks; ++tank) {
      const int kelvin = 330 + tank + (int)(step % 7);
      inflow = tanks[tank] = react(mix(inflow, tanks[tank]), rate_constant(kelvin));
      ph += acidity(inflow);
    }
  }
  printf("%.17g %.17g\n", tanks[kTanks - 1], ph / (double)solves);
  return 0;
}
