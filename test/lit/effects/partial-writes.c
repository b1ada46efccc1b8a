// A hit leaves alone what the library function did not write.
// RUN: memoize-cc %gcc -O1 %s -lm -o %t && %t | FileCheck %s
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#pragma memoize always
static int parse(const char* text, int* number) { return sscanf(text, "%d", number); }

#pragma memoize always
static double reduce(double x, double y, int* quotient) { return remquo(x, y, quotient); }

#pragma memoize always
static char* firstWord(const char* text) {
  char* word = NULL;
  sscanf(text, "%ms", &word);
  return word;
}

// CHECK: 1 1 ab
// CHECK: 2 2 ab
int main(void) {
  for (int round = 1; round <= 2; ++round) {
    int number = round, quotient = round;
    parse("none", &number);
    reduce(1, 0, &quotient);
    char* word = firstWord("ab cd");
    printf("%d %d %s\n", number, quotient, word);
    free(word);
  }
}
