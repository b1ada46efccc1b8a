/* What Overlay.cpp writes and OverlayLibrary.c reads.
 *
 *   $MEMOIZE_OVERLAY/UNIT/        one for each source on the command line
 *   $MEMOIZE_OVERLAY/UNIT/FILE    the text to read in place of a file while that source is compiled
 *   $MEMOIZE_OVERLAY/UNIT/seen    made by the library when a program opens that source
 *   $MEMOIZE_OVERLAY/hidden/NAME  precompiled headers of this name seem not to exist
 *
 * UNIT and FILE are device and inode numbers, which are the same however a path is spelled or linked.
 */
#pragma once

#define MEMOIZE_OVERLAY_VARIABLE "MEMOIZE_OVERLAY"
#define MEMOIZE_OVERLAY_ENTRY "%s/%llx-%llx" /* directory, device, inode */
#define MEMOIZE_OVERLAY_SEEN "seen"
#define MEMOIZE_OVERLAY_HIDDEN "hidden"
