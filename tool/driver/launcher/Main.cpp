#include "support/Main.h"

#include "driver/launcher/Launcher.h"

int main(int argc, char** argv) {
  return memoize::runCommand(memoize::kLauncherName, memoize::parseLauncherOptions({argv + 1, argv + argc}),
                             memoize::launch);
}
