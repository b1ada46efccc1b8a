// Writes a zlib stream for bytes that are mostly zeros, as the matrices of circuits and meshes are.
//
// zlib's quickest level visits every byte, which for an 805x805 matrix is a quarter of all that saving its inverse
// adds. This looks at whole words, and knows only runs of zeros.

#pragma once

#include "support/buffer.h"

namespace memoize::runtime {

// Replaces the contents of `stream`. Gives up, and returns false, as soon as the bytes turn out not to be sparse.
bool compressSparse(Bytes raw, Buffer& stream);

}  // namespace memoize::runtime
