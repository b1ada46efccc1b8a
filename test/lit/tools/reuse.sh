#!/bin/sh
# reuse.sh BUILD COMPILER ARGUMENTS...: a launcher that copies an object of a fetched memoize from BUILD if it is there.
build=$1
shift
for word; do
  [ "$previous" = -o ] && object=$word
  previous=$word
done
made=$build/${object#_deps/memoize-build/}
[ -f "$made" ] && exec cp "$made" "$object"
exec "$@"
