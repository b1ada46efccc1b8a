#!/bin/sh
# exits.sh STATUS COMMAND...: runs the command with its two outputs joined, and succeeds if it exits with STATUS.
wanted=$1
shift
"$@" 2>&1
status=$?
if [ "$status" -ne "$wanted" ]; then
  echo "wanted exit status $wanted, got $status: $*" >&2
  exit 1
fi
