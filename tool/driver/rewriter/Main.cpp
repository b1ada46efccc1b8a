#include "support/Main.h"

#include "driver/rewriter/Rewriter.h"

int main(int argc, char** argv) {
  return memoize::runCommand(memoize::kRewriterName, memoize::parseRewriterOptions({argv + 1, argv + argc}),
                             memoize::rewriteSources);
}
