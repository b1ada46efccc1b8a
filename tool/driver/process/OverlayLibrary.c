/* Preloaded into the compiler, so that it reads rewritten text under the names of the user's own files.
 *
 * A process belongs to the first source of the command line that it touches, and sees that source's files from then on.
 * GCC and Clang compile each source in a process of its own, so two sources can see different text for one header.
 *
 * fopen() is left alone on purpose: GCC uses it only to quote lines in diagnostics, which should be the user's.
 */
#define _GNU_SOURCE
/* Both would rename the functions that are defined here. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "OverlayLayout.h"

typedef struct {
  char text[PATH_MAX];
} Path;

static bool findEntry(const char* directory, const struct stat64* file, Path* entry) {
  const int length = snprintf(entry->text, sizeof entry->text, MEMOIZE_OVERLAY_ENTRY, directory,
                              (unsigned long long)file->st_dev, (unsigned long long)file->st_ino);
  return length > 0 && length < PATH_MAX && access(entry->text, F_OK) == 0;
}

static void markSeen(const char* unit) {
  Path marker;
  if (snprintf(marker.text, sizeof marker.text, "%s/" MEMOIZE_OVERLAY_SEEN, unit) < PATH_MAX) mkdir(marker.text, 0700);
}

/* The directory of the source that this process belongs to, now that it touches `file`. Null if there is none yet. */
static const char* currentUnit(const struct stat64* file, bool opening) {
  static _Atomic(const char*) unit; /* Set once. The interposed functions have nowhere else to keep it. */
  const char* overlay = getenv(MEMOIZE_OVERLAY_VARIABLE);
  Path entry;
  if (overlay && findEntry(overlay, file, &entry)) {
    if (!unit) unit = strdup(entry.text);
    if (opening) markSeen(entry.text);
  }
  return unit;
}

static bool isHidden(const char* path) {
  const char* overlay = getenv(MEMOIZE_OVERLAY_VARIABLE);
  const char* extension = strrchr(path, '.');
  if (!overlay || !extension || (strcmp(extension, ".gch") != 0 && strcmp(extension, ".pch") != 0)) return false;
  Path marker;
  return snprintf(marker.text, sizeof marker.text, "%s/" MEMOIZE_OVERLAY_HIDDEN "/%s", overlay, basename(path)) <
             PATH_MAX &&
         access(marker.text, F_OK) == 0;
}

/* The path to use in place of `path`, which may be kept in `storage`. */
static const char* redirect(const char* path, int statFlags, bool opening, Path* storage) {
  const int savedErrno = errno;
  struct stat64 file;
  if (isHidden(path)) {
    path = "";
  } else if (fstatat64(AT_FDCWD, path, &file, statFlags) == 0 && S_ISREG(file.st_mode)) {
    const char* unit = currentUnit(&file, opening);
    if (unit && findEntry(unit, &file, storage)) path = storage->text;
  }
  errno = savedErrno;
  return path;
}

static int openFile(const char* path, int flags, va_list rest) {
  const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  const mode_t mode = creates ? va_arg(rest, mode_t) : 0;
  Path storage;
  if ((flags & O_ACCMODE) == O_RDONLY) path = redirect(path, 0, true, &storage);
  return openat(AT_FDCWD, path, flags, mode);
}

/* The parameters have the C library's names. */

int open(const char* file, int oflag, ...) {
  va_list rest;
  va_start(rest, oflag);
  const int descriptor = openFile(file, oflag, rest);
  va_end(rest);
  return descriptor;
}

int open64(const char* file, int oflag, ...) {
  va_list rest;
  va_start(rest, oflag);
  const int descriptor = openFile(file, oflag | O_LARGEFILE, rest);
  va_end(rest);
  return descriptor;
}

/* Clang and ccache trust the size and identity that these report, so they must agree with open(). */
#define DEFINE_STAT(name, type, statAt, flags)                                   \
  int name(const char* restrict file, struct type* restrict buf) {               \
    Path storage;                                                                \
    return statAt(AT_FDCWD, redirect(file, flags, false, &storage), buf, flags); \
  }

DEFINE_STAT(stat, stat, fstatat, 0)
DEFINE_STAT(stat64, stat64, fstatat64, 0)
DEFINE_STAT(lstat, stat, fstatat, AT_SYMLINK_NOFOLLOW)
DEFINE_STAT(lstat64, stat64, fstatat64, AT_SYMLINK_NOFOLLOW)
